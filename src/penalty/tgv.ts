/**
 * Total generalized variation of second order: the least over a field w of Σ‖∇x − w‖ + ratio·Σ‖Ew‖, where Ew is the
 * symmetric part of w's gradient. Reference: Bredies, Kunisch and Pock, SIAM Journal on Imaging Sciences 3, 2010.
 */
import { identity } from "../operator/algebra/identity.ts"
import { type StencilBlock, StencilBlocks } from "../operator/kinds/stacked.ts"
import { Stencil } from "../operator/kinds/stencil.ts"
import * as check from "../vector/check.ts"
import { checkAxes, checkShape, type Shape } from "../vector/shape.ts"
import { showNumber } from "../vector/summary.ts"
import { checkCommon, Penalty, type QuadraticOptions } from "./penalty.ts"
import { power } from "./potential.ts"
import type { Term } from "./stored-term.ts"

export interface TgvOptions extends QuadraticOptions {
  /** The weight of the second order against the first; 2 by default. */
  readonly ratio?: number
  /** The axes to differentiate; all by default. */
  readonly axes?: ReadonlyArray<number>
}

type Row = ReadonlyArray<Omit<StencilBlock, "row">>

/** No difference reaches past an end, so that every affine image costs nothing. */
const rowsOf = (shape: Shape, axes: ReadonlyArray<number>, first: number): [Array<Row>, Array<Row>] => {
  const forward = (axis: number): Stencil => new Stencil(shape, axis, { lower: 0, center: -1, upper: 1, last: 1 })
  const allButLast = (axis: number): Stencil => new Stencil(shape, axis, { lower: 0, center: -1, upper: 0, last: 1 })
  const backward = (axis: number, gain: number): Stencil =>
    new Stencil(shape, axis, { lower: -gain, center: gain, upper: 0, first: -gain })
  const misfit = axes.map((axis, a) => [
    { column: 0, stencil: forward(axis) },
    { column: first + a, stencil: allButLast(axis) },
  ])
  // A mixed derivative stands for two entries of the symmetric matrix.
  const strain = axes.flatMap((axis, a) => [
    [{ column: first + a, stencil: backward(axis, 1) }],
    ...axes.slice(0, a).map((other, b) => [
      { column: first + a, stencil: backward(other, Math.SQRT1_2) },
      { column: first + b, stencil: backward(axis, Math.SQRT1_2) },
    ]),
  ])
  return [misfit, strain]
}

const sumOfNorms = (shape: Shape, count: number, rows: ReadonlyArray<Row>, tau: number): Term => ({
  _tag: "potential",
  F: new StencilBlocks(
    rows.length,
    count,
    shape,
    rows.flatMap((blocks, row) => blocks.map((block) => ({ ...block, row }))),
  ),
  potential: power(1),
  tau,
  grouping: { _tag: "axis", axis: 0, shape },
})

/**
 * Total generalized variation, which keeps edges as total variation does, and slopes too, without a staircase.
 *
 * @example
 * ```ts
 * import { Effect } from "effect"
 * import { Op, Penalty, Solver, Vec } from "schur"
 *
 * const problem = { A: Op.identity([4]), b: Vec.real([1, 2, 3, 4]), penalty: Penalty.tgv([4], { tau: 10 }) }
 * const { x } = await Effect.runPromise(Solver.solve(problem))
 * console.log(Array.from(Vec.toArrays(x).re, (v) => v.toFixed(2)).join(" ")) // => 1.00 2.00 3.00 4.00
 * ```
 */
export const tgv = (given: Shape, options: TgvOptions): Penalty => {
  const owner = "Penalty.tgv"
  const { ratio = 2 } = check.knownKeys(owner, options, ["tau", "ratio", "axes", "prior"])
  const F = identity(checkShape(owner, given))
  const [shape, axes] = [F.domain, Object.freeze([...checkAxes(owner, F.domain, options.axes)])]
  check.positive(`${owner}: ratio`, ratio)
  check.integer(`${owner}: the number of axes`, axes.length, 1)
  const x = options.prior ? "x - prior" : "x"
  return new Penalty([
    {
      _tag: "nested",
      F,
      ...checkCommon(owner, F, options),
      kind: {
        listed: { _tag: "tgv", shape, ratio, axes },
        formula: () => `TGV(${x}; ratio ${showNumber(ratio)}${axes.length < shape.length ? `, axes ${axes}` : ""})`,
        hidden: axes.length,
        terms(count, first) {
          const [misfit, strain] = rowsOf(shape, axes, first)
          return [sumOfNorms(shape, count, misfit, 1), sumOfNorms(shape, count, strain, ratio)]
        },
      },
    },
  ])
}
