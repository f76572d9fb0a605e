import { dual } from "effect/Function"
import * as check from "../vector/check.ts"
import type { Shape } from "../vector/shape.ts"
import type { Complex, Vec } from "../vector/vec.ts"
import { checkOperator, type Operator } from "./core/operator.ts"
import { fieldsOf } from "./core/sealed.ts"
import type { Definition } from "./kinds/custom.ts"
import type { WaveletFamily } from "./kinds/daubechies.ts"
import type { Boundary } from "./kinds/difference.ts"
import type { Outside } from "./kinds/pad.ts"

/** The fields of each kind, under the keys of the problem file. Later versions add kinds. */
export interface Kinds {
  identity: { shape: Shape }
  zero: { domain: Shape; codomain: Shape }
  reshape: { from: Shape; to: Shape }
  diag: { values: Vec; shape?: Shape }
  mask: { values: Vec; shape?: Shape }
  select: { shape: Shape; indices: Int32Array }
  dense: { values: Vec }
  sparse: { shape: Shape; rows: Int32Array; columns: Int32Array; values: Vec }
  fourier: { shape: Shape; axes: ReadonlyArray<number>; centered: boolean }
  wavelet: { shape: Shape; family: WaveletFamily; levels: number; axes: ReadonlyArray<number> }
  difference: { shape: Shape; axis: number; boundary: Boundary }
  gradient: { shape: Shape; axes: ReadonlyArray<number>; boundary: Boundary }
  laplacian: { shape: Shape }
  convolution: { shape: Shape; kernel: Vec; boundary: Outside }
  pad: { shape: Shape; before: Shape; after: Shape; boundary: Outside }
  patches: { shape: Shape; size: Shape; stride?: Shape; positions?: ReadonlyArray<Shape> }
  dct: { shape: Shape; axes: ReadonlyArray<number> }
  radon: { shape: Shape; anglesDegrees: ReadonlyArray<number>; detectors: number }
  haarFrame: { shape: Shape; axes: ReadonlyArray<number> }
  nufft: { shape: Shape; trajectory: Vec; accuracy: number }
  coils: { maps: Vec }
  offResonance: {
    frequenciesHz: Vec
    readoutAxis: number
    dwellSeconds: number
    shiftSeconds: number
    axes: ReadonlyArray<number>
    accuracy: number
  }
  fieldEncoding: {
    fields: Vec
    centerField: number
    samples: number
    dwell: number
    startTime: number
    sensitivity?: Vec
    t2?: number | Vec
    gamma: number
    accuracy: number
  }
  /** Made with `make`, and so in no file. */
  custom: Definition & { name: string }
  compose: { of: ReadonlyArray<Operator> }
  add: { of: ReadonlyArray<Operator> }
  kron: { of: ReadonlyArray<Operator> }
  vstack: { of: ReadonlyArray<Operator> }
  hstack: { of: ReadonlyArray<Operator> }
  blockDiag: { of: ReadonlyArray<Operator> }
  scale: { of: Operator; by: number | Complex }
  adjoint: { of: Operator }
  gram: { of: Operator }
  inverse: { of: Operator }
}

/** A case for any of the kinds, and `orElse` for the rest. */
export type Cases<R> = {
  readonly [Kind in keyof Kinds]?: (fields: Readonly<Kinds[Kind]>, node: Operator) => R
} & { readonly orElse: (node: Operator) => R }

/**
 * Calls the case for the outermost kind of A with a copy of its fields, or `orElse` with A.
 *
 * @example
 * ```ts
 * import { Op } from "schur"
 *
 * const A = Op.scale(Op.fourier([4]), 2)
 * console.log(Op.match(A, { scale: ({ of }) => of, orElse: (node) => node })) // => fourier[4]
 * ```
 */
export const match: {
  <R>(cases: Cases<R>): (A: Operator) => R
  <R>(A: Operator, cases: Cases<R>): R
} = /* @__PURE__ */ dual(2, <R>(A: Operator, cases: Cases<R>): R => {
  checkOperator("Op.match: the operand", A)
  if (typeof cases?.orElse !== "function") check.reject("Op.match: orElse", "a function", cases?.orElse)
  const own: unknown = Reflect.get(cases, A._tag)
  if (own === undefined) return cases.orElse(A)
  return typeof own === "function" ? own(fieldsOf(A), A) : check.reject(`Op.match: ${A._tag}`, "a function", own)
})
