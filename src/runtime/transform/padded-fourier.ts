import { allAxes, axisView, type Shape, sizeOf } from "../../vector/shape.ts"
import type { Buffer, Plan, Run } from "../machine/plan.ts"
import { axisTransform } from "./fft.ts"

/** The centered unitary transform of an image amid the zeros of a larger grid, or its adjoint. No line of zeros is transformed. */
export const paddedFourier = (plan: Plan, shape: Shape, grid: Shape, adjoint: boolean): Run => {
  const paddedFrom = (axis: number): Shape => shape.map((n, k) => (k < axis ? n : grid[k]))
  const passes = (adjoint ? allAxes(shape) : allAxes(shape).toReversed()).map((axis) => ({
    run: axisTransform(plan, axisView(paddedFrom(axis), axis), {
      centered: true,
      inverse: adjoint,
      gain: grid[axis] ** -0.5,
      held: adjoint ? [grid[axis], shape[axis]] : [shape[axis], grid[axis]],
    }),
    size: sizeOf(paddedFrom(adjoint ? axis + 1 : axis)),
  }))
  const from = (k: number, x: Buffer, y: Buffer): void =>
    k === passes.length - 1
      ? passes[k].run(x, y)
      : plan.borrow(passes[k].size, (next) => (passes[k].run(x, next), from(k + 1, next, y)))
  return (x, y) => from(0, x, y)
}
