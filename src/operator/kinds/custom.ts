import type { Plan, Run } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import * as check from "../../vector/check.ts"
import { ShapeError } from "../../vector/errors.ts"
import { checkShape, type Shape, showShape, sizeOf } from "../../vector/shape.ts"
import type { Vec } from "../../vector/vec.ts"
import { type Formula, leaf } from "../core/formula.ts"
import { Operator, type Use } from "../core/operator.ts"
import { complete, PROPERTIES, type Structure } from "../core/structure.ts"
import { sealed } from "../core/sealed.ts"
import { blaming, vectorFrom } from "../core/user-function.ts"

/** A linear operator given by pure functions. `Laws.operator` checks all that is declared here. */
export interface Definition {
  readonly domain: Shape
  readonly codomain: Shape
  readonly apply: (x: Vec) => Vec
  readonly adjoint: (y: Vec) => Vec
  /** Shown in formulas and errors. */
  readonly name?: string
  /** What the algebra and the solvers may rely on. */
  readonly structure?: Partial<Structure>
  /** The exact inverse. Its `adjoint` may be left out if the operator is declared Hermitian. */
  readonly inverse?: { readonly apply: (y: Vec) => Vec; readonly adjoint?: (x: Vec) => Vec }
}

class Custom extends Operator {
  readonly _tag = "custom"
  constructor(readonly definition: Definition & { readonly name: string }) {
    super(definition.domain, definition.codomain)
  }
  get parameters(): Record<string, unknown> {
    return { ...this.definition }
  }
  formula(): Formula {
    return leaf(this.definition.name, this.domain)
  }
  protected infer(): Partial<Structure> {
    const { structure, inverse } = this.definition
    return inverse ? { ...structure, injective: true } : { ...structure }
  }
  override *invert(): Work<Operator | undefined> {
    const { inverse, apply, adjoint, name, structure } = this.definition
    if (!inverse) return undefined
    const functions = { apply: inverse.apply, adjoint: inverse.adjoint ?? inverse.apply, inverse: { apply, adjoint } }
    return new Custom({ ...functions, domain: this.codomain, codomain: this.domain, name: `${name}⁻¹`, structure })
  }
  /** Calls one of the user's functions, and checks what comes back. */
  call(which: "apply" | "adjoint", x: Vec): Vec {
    const fail = blaming(which, "operator", this.definition.name)
    const y = vectorFrom(fail, (v) => this.definition[which](v), x, which === "apply" ? this.codomain : this.domain)
    if (this.structure.real && !x.im && y.im?.some((im) => im !== 0))
      fail("returned a complex vector for a real one, but is declared real")
    return y
  }
  override *compile(plan: Plan, { adjoint }: Use): Work<Run> {
    return (x, y) =>
      plan.write(y, this.call(adjoint ? "adjoint" : "apply", plan.read(x, adjoint ? this.codomain : this.domain)))
  }
}

/** Refuses declarations that no operator of these shapes could satisfy. */
const checkDeclared = ({ domain, codomain, structure = {}, inverse }: Definition): void => {
  const [columns, rows] = [sizeOf(domain), sizeOf(codomain)]
  const granted = complete(check.knownKeys("Op.make: structure", structure, PROPERTIES), domain, codomain)
  const impossible =
    PROPERTIES.find((property) => structure[property] && !granted[property]) ??
    (granted.injective && rows < columns
      ? "injective"
      : granted.surjective && rows > columns
        ? "surjective"
        : inverse && rows !== columns
          ? "invertible"
          : undefined)
  if (impossible)
    throw new ShapeError({
      message: `Op.make: an operator from ${showShape(domain)} to ${showShape(codomain)} cannot be ${impossible}.`,
      expected: [...domain],
      found: [...codomain],
    })
}

/**
 * An operator from the user's own functions. It works in every combinator and solver.
 *
 * @example
 * ```ts
 * import { Op, Vec } from "schur"
 *
 * const twice = (x: Vec.Vec) => Vec.scale(x, 2)
 * const A = Op.make({ domain: [2], codomain: [2], apply: twice, adjoint: twice, structure: { real: true } })
 * console.log(Op.apply(A, Vec.real([1, 2]))) // => Vec[2] real (2, 4)
 * ```
 */
export const make = (definition: Definition): Operator => {
  check.knownKeys("Op.make", definition, ["domain", "codomain", "apply", "adjoint", "name", "structure", "inverse"])
  const { apply, adjoint, name = "custom", structure, inverse } = definition
  const [domain, codomain] = [checkShape("Op.make", definition.domain), checkShape("Op.make", definition.codomain)]
  checkDeclared(definition)
  const inverseAdjoint =
    inverse?.adjoint ?? (complete(structure ?? {}, domain, codomain).hermitian ? inverse?.apply : undefined)
  const functions = {
    apply,
    adjoint,
    ...(inverse && { "inverse.apply": inverse.apply, "inverse.adjoint": inverseAdjoint }),
  }
  for (const [key, value] of Object.entries(functions))
    if (typeof value !== "function") check.reject(`Op.make: ${key}`, "a function", value)
  return sealed(
    new Custom({
      domain,
      codomain,
      apply,
      adjoint,
      name: String(name),
      structure: { ...structure },
      inverse: inverse && { ...inverse },
    }),
  )
}
