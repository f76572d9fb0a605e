import { Effect, Stream } from "effect"
import { Solver, Vec } from "schur"

export const relativeError = (x: Vec.Vec, truth: Vec.Vec): number => Vec.norm(Vec.subtract(x, truth)) / Vec.norm(truth)

/** A number for the image after each step. */
export const trace = (
  problem: Solver.Problem,
  options: Solver.SolveOptions,
  measure: (x: Vec.Vec) => number,
): Effect.Effect<ReadonlyArray<number>, Solver.SolverError> =>
  Solver.iterate(problem, options).pipe(
    Stream.map(({ x }) => measure(x)),
    Stream.runCollect,
  )

/** How far each value is above the least, relatively. The floor keeps rounding off a logarithmic axis. */
export const excess = (values: ReadonlyArray<number>, least: number, floor = 1e-10): ReadonlyArray<number> =>
  values.map((value) => Math.max(floor, value / least - 1))

/** The first step whose value is within a relative distance of the least; Infinity if there is none. */
export const stepsToReach = (values: ReadonlyArray<number>, least: number, within: number): number =>
  values.findIndex((value) => value <= least * (1 + within)) + 1 || Infinity

export const last = (values: ReadonlyArray<number>): number => values[values.length - 1]
