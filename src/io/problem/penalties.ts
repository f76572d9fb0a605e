/** The terms of a penalty in a document. A new form needs one entry in `forms`, under a key that only it has. */
import * as Either from "fp-ts/lib/Either.js"
import { type Operator, rowsOf } from "../../operator/core/operator.ts"
import { formulaOf } from "../../penalty/formula.ts"
import { type Groups, groupsOf } from "../../penalty/grouping.ts"
import * as Penalty from "../../penalty/index.ts"
import { listed } from "../../penalty/listed-term.ts"
import type { AnyTerm } from "../../penalty/penalty.ts"
import { parametersOf } from "../../penalty/potential.ts"
import { isObject, type Json, type JsonObject } from "../json/json.ts"
import { vector } from "./arrays.ts"
import { building, choice, type Codec, type Form, form, member, struct, Unwritable } from "./codec.ts"
import type { Scope } from "./draft.ts"
import { operator } from "./operators.ts"
import { axes, integer, listOf, nonNegative, numberThat, oneOf, positive, shape, whole } from "./scalars.ts"

const p = numberThat("a number above 0 and at most 2", (value) => value > 0 && value <= 2)
const overlap = oneOf(["repeat", "share"])
const potential = struct({ name: oneOf(["huber", "log"]), delta: positive }, {})

const lists = listOf("lists of indices", listOf("a list of flat indices", whole(0)))
const alongAxis = struct({ axis: integer }, {})
const groups = choice<Groups>(
  'lists of flat indices, or { "axis" }',
  (input) => (Array.isArray(input) ? lists : isObject(input) ? alongAxis : undefined),
  (value) => ("axis" in value ? alongAxis.encode(value) : value.map((group) => Int32Array.from(group))),
)

const required = { F: operator, tau: nonNegative }
const optional = { weights: vector, prior: vector, parts: oneOf(["separate"]) }

const quadratic = struct({ R: operator, tau: nonNegative }, { prior: vector })
const withPotential = struct({ ...required, potential }, { groups, overlap, ...optional })
const grouped = struct({ ...required, groups }, { p, overlap, ...optional })
const tree = struct({ ...required, groups: oneOf(["tree"]) }, { p, overlap, ...optional })
const lp = struct({ ...required, p }, optional)

const lengths = listOf("a list of lengths", whole(1))
const block = choice<number | ReadonlyArray<number>>(
  "a length, or a list of lengths",
  (input) => (Array.isArray(input) ? lengths : whole(1)),
  (value) => (typeof value === "number" ? value : [...value]),
)
const nuclear = struct({ kind: oneOf(["nuclear"]), ...required, axis: integer }, { block, prior: vector })
const tgv = struct({ kind: oneOf(["tgv"]), shape, tau: nonNegative }, { ratio: positive, axes, prior: vector })

/** Weights and lists of groups become tables as long as Fx, however short their text is. */
const tabulated = <Options extends Partial<Penalty.GroupOptions>>(
  make: (F: Operator, options: Options) => Penalty.Penalty,
  F: Operator,
  options: Options,
  scope: Scope,
): Penalty.Penalty => {
  const build = (): Penalty.Penalty => make(F, options)
  if (!options.weights && !Array.isArray(options.groups)) return build()
  return scope.costly({ bytes: 8 * rowsOf(F), standIn: () => Penalty.lp(F, { p: 1, tau: 0 }), build })
}

/** A tree is made as one short list for each coefficient, which takes about this much memory. */
const TREE_BYTES = 96

const inGroups = building(grouped, ({ F, ...options }, scope) => tabulated(Penalty.group, F, options, scope))

const inTree = building(tree, ({ F, groups, ...options }, scope) =>
  scope.costly({
    bytes: TREE_BYTES * rowsOf(F),
    standIn: () => Penalty.lp(F, { p: 1, tau: 0 }),
    build: () => Penalty.tree(F, options),
  }),
)

const potentials = { huber: Penalty.huber, log: Penalty.log }

const kinds = {
  nuclear: building(nuclear, ({ kind, F, ...options }) => Penalty.nuclear(F, options)),
  tgv: building(tgv, ({ kind, shape, ...options }) => Penalty.tgv(shape, options)),
}

/** The first of these keys that a term has decides its form. */
const forms: Readonly<Record<string, Form<Penalty.Penalty>>> = {
  kind: form("a penalty with a kind", (input, context) =>
    Either.flatMap(member(oneOf(["nuclear", "tgv"]), "kind", (input as JsonObject).kind, context), (kind) =>
      kinds[kind].validate(input, context),
    ),
  ),
  R: building(quadratic, ({ R, ...options }) => Penalty.quadratic(R, options)),
  potential: building(withPotential, ({ F, potential: { name, delta }, ...options }, scope) =>
    tabulated(Penalty.make, F, { ...options, potential: potentials[name](delta) }, scope),
  ),
  groups: form(grouped.name, (input, context) =>
    (isObject(input) && typeof input.groups === "string" ? inTree : inGroups).validate(input, context),
  ),
  F: building(lp, ({ F, ...options }, scope) => tabulated(Penalty.lp, F, options, scope)),
}

const named = <A extends Penalty.Term>({ _tag, ...members }: A): Omit<A, "_tag"> & { kind: A["_tag"] } => ({
  kind: _tag,
  ...members,
})

const encode = (term: AnyTerm): Json => {
  if (term._tag === "quadratic") {
    const { _tag, ...members } = term
    return quadratic.encode(members)
  }
  if (term._tag !== "potential") {
    const own = listed(term)
    if (own._tag === "nuclear") return nuclear.encode(named(own))
    if (own._tag === "tgv") return tgv.encode(named(own))
    throw new Unwritable(`the term ${formulaOf(term)} is given by functions, which cannot be written as data.`)
  }
  const { _tag, potential, grouping, ...members } = term
  const parameters = parametersOf(potential)
  if (!parameters)
    throw new Unwritable(
      `the potential "${potential.name}" is given by functions, which cannot be written as data. Use an exponent p, Penalty.huber or Penalty.log.`,
    )
  const [groups, overlap] = [groupsOf(grouping), grouping._tag === "lists" ? grouping.overlap : undefined]
  if (parameters.name !== "power") return withPotential.encode({ ...members, potential: parameters, groups, overlap })
  return groups
    ? grouped.encode({ ...members, p: parameters.p, groups, overlap })
    : lp.encode({ ...members, p: parameters.p })
}

/** A penalty of one term. */
export const term: Codec<Penalty.Penalty> = choice(
  'a penalty, with "F" or "R"',
  (input) => (isObject(input) ? Object.entries(forms).find(([key]) => key in input)?.[1] : undefined),
  ({ terms: [only] }) => encode(only),
)
