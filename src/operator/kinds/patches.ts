import * as check from "../../vector/check.ts"
import { checkShape, offsetsOf, type Shape, showShape, sizeOf, stridesOf } from "../../vector/shape.ts"
import { type Formula, leaf } from "../core/formula.ts"
import type { Operator } from "../core/operator.ts"
import { sealed } from "../core/sealed.ts"
import { Gathering, perAxis } from "./gathering.ts"

export interface PatchesOptions {
  /** A patch's length along each axis, or along all. */
  readonly size: number | ReadonlyArray<number>
  /** From one patch of a grid to the next; 1 by default. Where the grid misses the end of an axis, one more patch lies flush with it. */
  readonly stride?: number | ReadonlyArray<number>
  /** In place of a grid: the first index of each patch. They may repeat. */
  readonly positions?: ReadonlyArray<ReadonlyArray<number>>
}

type Places = { readonly stride: Shape } | { readonly positions: ReadonlyArray<Shape> }

const gridLengths = (shape: Shape, size: Shape, stride: Shape): Shape =>
  shape.map((n, axis) => Math.ceil((n - size[axis]) / stride[axis]) + 1)

class Patches extends Gathering {
  readonly _tag = "patches"
  readonly #places: Places
  constructor(
    shape: Shape,
    readonly size: Shape,
    places: Places,
  ) {
    const count = "stride" in places ? sizeOf(gridLengths(shape, size, places.stride)) : places.positions.length
    super(shape, checkShape("Op.patches", [count, ...size]))
    this.#places = places
  }
  get parameters(): { shape: Shape } & PatchesOptions {
    return { shape: this.domain, size: this.size, ...this.#places }
  }
  formula(): Formula {
    return leaf("patches", this.domain, `${this.codomain[0]} of ${this.size.join("×")}`)
  }
  protected sources(): Int32Array {
    const [{ domain, size }, places, strides] = [this, this.#places, stridesOf(this.domain)]
    const starts =
      "positions" in places
        ? places.positions.map((position) => position.reduce((sum, index, axis) => sum + index * strides[axis], 0))
        : gridLengths(domain, size, places.stride).reduce(
            (outer, count, axis) =>
              outer.flatMap((start) =>
                Array.from(
                  { length: count },
                  (_, k) => start + strides[axis] * Math.min(k * places.stride[axis], domain[axis] - size[axis]),
                ),
              ),
            [0],
          )
    const within = offsetsOf(size, strides)
    return new Int32Array(starts.length * within.length).map(
      (_, at) => starts[Math.floor(at / within.length)] + within[at % within.length],
    )
  }
}

const checkPositions = (positions: ReadonlyArray<Shape>, shape: Shape, size: Shape): ReadonlyArray<Shape> => {
  if (!Array.isArray(positions) || !positions.length)
    check.reject("Op.patches: positions", "a list of one or more lists", positions)
  const last = shape.map((n, axis) => n - size[axis])
  const fits = (position: Shape): boolean =>
    Array.isArray(position) &&
    position.length === shape.length &&
    last.every((most, axis) => Number.isInteger(position[axis]) && position[axis] >= 0 && position[axis] <= most)
  return Object.freeze(
    Array.from(positions, (position, k) =>
      fits(position)
        ? Object.freeze([...position])
        : check.reject(`Op.patches: position ${k}`, `whole numbers from 0 to ${showShape(last)}`, position),
    ),
  )
}

/**
 * Cuts patches out of an array, shaped [patches, …size]. Those of a grid come in row-major order. AᴴA is a diagonal.
 *
 * @example
 * ```ts
 * import { Op, Vec } from "schur"
 *
 * const A = Op.patches([5], { size: 2, stride: 2 })
 * console.log(Op.apply(A, Vec.real([1, 2, 3, 4, 5]))) // => Vec[3×2] real (1, 2, 3, 4, 4, 5)
 * ```
 */
export const patches = (shape: Shape, options: PatchesOptions): Operator => {
  const { stride, positions, ...given } = check.knownKeys("Op.patches", options, ["size", "stride", "positions"])
  const size = perAxis("Op.patches: size", given.size, checkShape("Op.patches", shape), 1)
  if (size.some((length, axis) => length > shape[axis]))
    check.reject("Op.patches: size", `at most ${showShape(shape)}`, given.size)
  if (positions !== undefined && stride !== undefined)
    check.reject("Op.patches: stride", "left out with positions", stride)
  const places =
    positions === undefined
      ? { stride: perAxis("Op.patches: stride", stride ?? 1, shape, 1) }
      : { positions: checkPositions(positions, shape, size) }
  return sealed(new Patches(shape, size, places))
}
