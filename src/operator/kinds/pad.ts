import * as check from "../../vector/check.ts"
import { checkShape, type Shape } from "../../vector/shape.ts"
import { type Formula, leaf } from "../core/formula.ts"
import type { Operator } from "../core/operator.ts"
import { sealed } from "../core/sealed.ts"
import { Gathering, perAxis } from "./gathering.ts"

/** What lies outside an array: zeros, the array again, or its mirror image, which repeats the edge (c b a | a b c | c b a). */
export type Outside = "zero" | "periodic" | "reflect"

export const OUTSIDES: ReadonlyArray<Outside> = ["periodic", "zero", "reflect"]

export interface PadOptions {
  /** The entries to add at the start of each axis, or of all. */
  readonly before: number | ReadonlyArray<number>
  /** Those at the end; as many by default. */
  readonly after?: number | ReadonlyArray<number>
  /** "zero" by default. */
  readonly boundary?: Outside
}

const sourceOf = (index: number, n: number, boundary: Outside): number => {
  if (boundary === "zero") return index >= 0 && index < n ? index : -1
  const period = boundary === "periodic" ? n : 2 * n
  const place = ((index % period) + period) % period
  return place < n ? place : period - 1 - place
}

class Pad extends Gathering {
  readonly _tag = "pad"
  constructor(
    shape: Shape,
    readonly before: Shape,
    readonly after: Shape,
    readonly boundary: Outside,
  ) {
    super(
      shape,
      checkShape(
        "Op.pad",
        shape.map((n, axis) => before[axis] + n + after[axis]),
      ),
    )
  }
  get parameters(): { shape: Shape } & PadOptions {
    return { shape: this.domain, before: this.before, after: this.after, boundary: this.boundary }
  }
  formula(): Formula {
    return leaf("pad", this.domain, `to ${this.codomain.join("×")}`, this.boundary !== "zero" && this.boundary)
  }
  protected sources(): Int32Array {
    return this.domain.reduce((outer, n, axis) => {
      const line = new Int32Array(this.codomain[axis]).map((_, i) => sourceOf(i - this.before[axis], n, this.boundary))
      return new Int32Array(outer.length * line.length).map((_, at) => {
        const [start, index] = [outer[Math.floor(at / line.length)], line[at % line.length]]
        return start < 0 || index < 0 ? -1 : start * n + index
      })
    }, Int32Array.of(0))
  }
}

/**
 * Lengthens the axes. With zeros it is an isometry, and its adjoint crops.
 *
 * @example
 * ```ts
 * import { Op, Vec } from "schur"
 *
 * const A = Op.pad([3], { before: 2, after: 1, boundary: "reflect" })
 * console.log(Op.apply(A, Vec.real([1, 2, 3]))) // => Vec[6] real (2, 1, 1, 2, 3, 3)
 * ```
 */
export const pad = (shape: Shape, options: PadOptions): Operator => {
  const {
    before,
    after = before,
    boundary = "zero",
  } = check.knownKeys("Op.pad", options, ["before", "after", "boundary"])
  checkShape("Op.pad", shape)
  return sealed(
    new Pad(
      shape,
      perAxis("Op.pad: before", before, shape, 0),
      perAxis("Op.pad: after", after, shape, 0),
      check.oneOf("Op.pad: boundary", boundary, OUTSIDES),
    ),
  )
}
