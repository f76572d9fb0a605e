/** The sum of singular values, which favors low rank. */
import { checkOperator, type Operator } from "../operator/core/operator.ts"
import * as blas from "../runtime/machine/blas.ts"
import type { Buffer, Plan } from "../runtime/machine/plan.ts"
import * as check from "../vector/check.ts"
import { checkAxis, offsetsOf, type Shape, sizeOf, stridesOf } from "../vector/shape.ts"
import { checkCommon, Penalty, type QuadraticOptions } from "./penalty.ts"
import type { Offers } from "./stored-term.ts"

export interface NuclearOptions extends QuadraticOptions {
  /** The matrix has a column for each index of this axis of Fx, and a row for each position along the others. */
  readonly axis: number
  /** Cuts the other axes into blocks of this length, or of one length for each, with a matrix for every block. */
  readonly block?: number | ReadonlyArray<number>
}

/** Where the rows of each block's matrix begin. The blocks at the end of an axis may be shorter. */
const rowsOfBlocks = (lengths: Shape, strides: Shape, block: Shape): Array<Int32Array> => {
  const counts = lengths.map((n, axis) => Math.ceil(n / block[axis]))
  const steps = stridesOf(counts)
  return Array.from({ length: sizeOf(counts) }, (_, flat) => {
    const corner = counts.map((count, axis) => (Math.floor(flat / steps[axis]) % count) * block[axis])
    const first = corner.reduce((sum, index, axis) => sum + index * strides[axis], 0)
    const own = corner.map((index, axis) => Math.min(block[axis], lengths[axis] - index))
    return offsetsOf(own, strides).map((offset) => first + offset)
  })
}

const offersOf = (plan: Plan, shape: Shape, axis: number, block: Shape): Offers => {
  const [columns, strides] = [shape[axis], stridesOf(shape)]
  const blocks = rowsOfBlocks(shape.toSpliced(axis, 1), strides.toSpliced(axis, 1), block)
  const [starts, all] = [new Int32Array(blocks.length + 1), new Int32Array(sizeOf(shape) / columns)]
  blocks.forEach((rows, k) => {
    all.set(rows, starts[k])
    starts[k + 1] = starts[k] + rows.length
  })
  const [tables, rows] = [[plan.storeIntegers(starts), plan.storeIntegers(all)] as const, blocks[0].length]
  const [short, long] = [Math.min(rows, columns), Math.max(rows, columns)]
  const job = {
    items: blocks.length,
    cost: 16 * blocks.length * short * short * (long + 6 * short),
    scratch: 16 * ((2 * short + 1) * (long + 1) + (short + 1) * (short + 2)),
  }
  const run = (z: Buffer, threshold: number): number =>
    plan.sum(job.items, (sums) =>
      plan.call("singularShrinkage", job, ...tables, columns, strides[axis], sums, threshold, z.re, z.im),
    )
  return {
    shrink: run,
    value: (z) => run(z, 0),
    curvature(z, level) {
      // Σσ² / Σσ is the size of the singular values that make up the norm, however few they are.
      const squares = blas.squaredNorm(plan, z)
      return 1 / Math.max(squares && squares / run(z, 0), level / (short * blocks.length))
    },
  }
}

export const nuclear = (F: Operator, options: NuclearOptions): Penalty => {
  const owner = "Penalty.nuclear"
  const { block: given } = check.knownKeys(owner, options, ["tau", "axis", "block", "prior"])
  const shape = checkOperator(`${owner}: F`, F).codomain
  const axis = checkAxis(`${owner}: axis`, shape, options.axis)
  const others = shape.toSpliced(axis, 1)
  if (given !== undefined && typeof given !== "number" && !(Array.isArray(given) && given.length === others.length))
    check.reject(`${owner}: block`, `a whole number, or one for each of the ${others.length} other axes`, given)
  const block = Object.freeze(
    others.map((n, k) => check.integer(`${owner}: block`, typeof given === "object" ? given[k] : (given ?? n), 1)),
  )
  const detail = given === undefined ? "" : `, blocks of ${block.join("×")}`
  return new Penalty([
    {
      _tag: "proximal",
      F,
      ...checkCommon(owner, F, options),
      kind: {
        listed: { _tag: "nuclear", axis, ...(given !== undefined && { block }) },
        formula: (Fx) => `‖${Fx}‖_(nuclear, axis ${axis}${detail})`,
        convex: true,
        valued: true,
        least: 0,
        *compile(plan) {
          return offersOf(plan, shape, axis, block)
        },
      },
    },
  ])
}
