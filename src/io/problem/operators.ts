/** Operators in a document. A new kind needs one entry in `kinds`; an entry that was released never changes its meaning. */
import * as Option from "fp-ts/lib/Option.js"
import { waveletFamilies } from "../../operator/kinds/daubechies.ts"
import { OUTSIDES } from "../../operator/kinds/pad.ts"
import * as Op from "../../operator/index.ts"
import { columnsOf, type Operator, rowsOf, signature } from "../../operator/core/operator.ts"
import { InputError } from "../../vector/errors.ts"
import type { Complex } from "../../vector/vec.ts"
import { isObject } from "../json/json.ts"
import { indices, matrixReference, vector } from "./arrays.ts"
import { building, choice, type Codec, list, struct, tagged, Unwritable } from "./codec.ts"
import type { Scope } from "./draft.ts"
import { checkLimits, countOf, kind } from "./kind.ts"
import { JSON_LIMITS, MAX_OPERATORS } from "./limits.ts"
import { axes, finite, flag, integer, listOf, matrixShape, oneOf, positive, shape, whole } from "./scalars.ts"
import { scannerModels } from "./scanner-models.ts"

export const operator: Codec<Operator> = choice(
  'an operator, such as { "op": "identity", "shape": [8] }',
  () => anyKind,
  (A) => anyKind.encode(A),
)

const boundary = oneOf(["dirichlet", "neumann", "periodic"])

const outside = oneOf(OUTSIDES)

const lengths = listOf("a list with a whole number for each axis", integer)

const complex = struct({ re: finite, im: finite }, {})

const factor = choice<number | Complex>(
  'a number or { "re", "im" }',
  (input) => (isObject(input) ? complex : finite),
  (value) => (typeof value === "number" ? value : complex.encode(value)),
)

const combinator = (combine: (...parts: ReadonlyArray<Operator>) => Operator): Codec<Operator> =>
  kind({ of: list("a list of one or more operators", operator, 1) }, {}, ({ of }) => combine(...of))

const inverse = ({ of }: { readonly of: Operator }, scope: Scope): Operator => {
  const fail = (found: string): never => {
    throw new InputError({ message: `expected an operator with an exact inverse, but ${found}.` })
  }
  if (rowsOf(of) !== columnsOf(of)) fail(signature(of))
  return scope.costly({
    standIn: () => Op.adjoint(of),
    build: () => Option.toUndefined(Op.inverse(of)) ?? fail(`${of} is singular, or no direct method is known for it`),
  })
}

const sparseInline = kind({ shape: matrixShape, rows: indices, columns: indices, values: vector }, {}, Op.sparse)

const sparseInFile = building(matrixReference, (matrix) => checkLimits(Op.sparse(matrix)))

const sparse = choice<Operator>(
  sparseInline.name,
  (input) => (isObject(input) && ("file" in input || "variable" in input) ? sparseInFile : sparseInline),
  (A) => sparseInline.encode(A),
)

export const kinds: Readonly<Record<string, Codec<Operator>>> = {
  identity: kind({ shape }, {}, ({ shape }) => Op.identity(shape)),
  zero: kind({ domain: shape }, { codomain: shape }, ({ domain, codomain }) => Op.zero(domain, codomain)),
  reshape: kind({ from: shape, to: shape }, {}, ({ from, to }) => Op.reshape(from, to)),
  diag: kind({ values: vector }, { shape }, ({ values, shape }) => Op.diag(values, shape)),
  mask: kind({ values: vector }, { shape }, ({ values, shape }) => Op.mask(values, shape)),
  select: kind({ shape, indices }, {}, ({ shape, indices }) => Op.select(shape, indices)),
  dense: kind({ values: vector }, {}, ({ values }) => Op.dense(values)),
  sparse,
  fourier: kind({ shape }, { axes, centered: flag }, ({ shape, ...rest }) => Op.fourier(shape, rest)),
  wavelet: kind({ shape, family: oneOf(waveletFamilies) }, { levels: whole(0, 32), axes }, ({ shape, ...rest }) =>
    Op.wavelet(shape, rest),
  ),
  difference: kind({ shape }, { axis: integer, boundary }, ({ shape, ...rest }) => Op.difference(shape, rest)),
  gradient: kind({ shape }, { axes, boundary }, ({ shape, ...rest }) => Op.gradient(shape, rest)),
  laplacian: kind({ shape }, {}, ({ shape }) => Op.laplacian(shape)),
  convolution: kind({ shape, kernel: vector }, { boundary: outside }, ({ shape, kernel, ...rest }) =>
    Op.convolution(shape, kernel, rest),
  ),
  pad: kind({ shape, before: lengths }, { after: lengths, boundary: outside }, ({ shape, ...rest }) =>
    Op.pad(shape, rest),
  ),
  patches: kind(
    { shape, size: lengths },
    { stride: lengths, positions: listOf("a list of positions", lengths) },
    ({ shape, ...rest }) => Op.patches(shape, rest),
  ),
  dct: kind({ shape }, { axes }, ({ shape, ...rest }) => Op.dct(shape, rest)),
  radon: kind(
    { shape, anglesDegrees: listOf("a list of angles", finite) },
    { detectors: whole(1) },
    ({ shape, ...rest }) => Op.radon(shape, rest),
  ),
  haarFrame: kind({ shape }, { axes }, ({ shape, ...rest }) => Op.haarFrame(shape, rest)),
  nufft: kind({ shape, trajectory: vector }, { accuracy: positive }, ({ shape, ...rest }) => Op.nufft(shape, rest)),
  ...scannerModels,
  compose: combinator(Op.compose),
  add: combinator(Op.add),
  kron: combinator(Op.kron),
  vstack: combinator(Op.vstack),
  hstack: combinator(Op.hstack),
  blockDiag: combinator(Op.blockDiag),
  scale: kind({ by: factor, of: operator }, {}, ({ of, by }) => Op.scale(of, by)),
  adjoint: kind({ of: operator }, {}, ({ of }) => Op.adjoint(of)),
  gram: kind({ of: operator }, {}, ({ of }) => Op.gram(of)),
  inverse: kind({ of: operator }, {}, inverse),
}

const tagOf = (A: Operator): string => {
  if (countOf(A) > MAX_OPERATORS)
    throw new Unwritable(
      `the expression is past the limit of ${MAX_OPERATORS} operators or ${JSON_LIMITS.depth} levels.`,
    )
  if (Object.hasOwn(kinds, A._tag)) return A._tag
  throw new Unwritable(
    A._tag === "custom"
      ? `${A} comes from Op.make, and functions cannot be written as data. Build it from the built-in operators, or from its matrix with Op.dense(Op.toDense(…)).`
      : `the format has no operator of the kind "${A._tag}".`,
  )
}

const anyKind: Codec<Operator> = tagged(operator.name, "op", oneOf(Object.keys(kinds)), (tag) => kinds[tag], tagOf)
