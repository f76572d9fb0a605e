/** Trajectories as people store them, in cycles per field of view. */
import { multiply } from "../../vector/arithmetic.ts"
import { stack, transpose } from "../../vector/axes.ts"
import * as check from "../../vector/check.ts"
import { InputError } from "../../vector/errors.ts"
import { allAxes, checkShape, type Shape, stridesOf } from "../../vector/shape.ts"
import { median } from "../../vector/statistics.ts"
import { checkFinite, Vec } from "../../vector/vec.ts"
import { type Warning, warnIf } from "./warning.ts"

/** Cycles per field of view; k-space ends at ±0.5; it ends at ±π; cycles per meter. */
export type TrajectoryUnit = "cycles" | "normalized" | "radians" | "per-meter"

const TRAJECTORY_UNITS: ReadonlyArray<TrajectoryUnit> = ["cycles", "normalized", "radians", "per-meter"]

export interface TrajectoryOptions {
  readonly trajectory?: Vec
  /** "cycles" by default. "normalized" and "radians" need `imageShape`, and "per-meter" needs `fieldOfViewMm`. */
  readonly trajectoryUnit?: TrajectoryUnit
  /** The image's width along each coordinate of the trajectory, or one for all. */
  readonly fieldOfViewMm?: ReadonlyArray<number>
  readonly imageShape?: Shape
}

/** With the coordinates on a last axis, also where they come as kx + i·ky. */
export const coordinatesOf = (trajectory: Vec): Vec => {
  const { shape, re, im } = checkFinite("The trajectory", trajectory)
  if (!im?.some(Boolean)) return new Vec(shape, re)
  return transpose(stack([new Vec(shape, re), new Vec(shape, im)]), [...allAxes(shape).map((axis) => axis + 1), 0])
}

/** The distance of each sample from the center of k-space. */
export const radiiOf = ({ shape, re }: Vec): Vec => {
  const rank = shape.at(-1)!
  const radii = new Float64Array(re.length / rank).map((_, at) =>
    Math.hypot(...re.subarray(at * rank, (at + 1) * rank)),
  )
  return new Vec(shape.slice(0, -1), radii)
}

/** The largest size of each coordinate. */
export const reachOf = ({ shape, re }: Vec): ReadonlyArray<number> =>
  Array.from({ length: shape.at(-1)! }, (_, axis) => {
    let reach = 0
    for (let at = axis; at < re.length; at += shape.at(-1)!) reach = Math.max(reach, Math.abs(re[at]))
    return reach
  })

/** The usual distance from a sample to the next, along the axis where that is least. */
const stepOf = ({ shape, re }: Vec): number => {
  const [rank, strides] = [shape.at(-1)!, stridesOf(shape)]
  const every = rank * Math.ceil(re.length / rank / 997)
  const steps = allAxes(shape.slice(0, -1)).map((axis) => {
    const distances: Array<number> = []
    for (let at = 0; at + strides[axis] < re.length; at += every)
      distances.push(Math.hypot(...re.slice(at, at + rank).map((k, d) => re[at + strides[axis] + d] - k)))
    return shape[axis] > 1 && distances.length ? median(distances) : 0
  })
  return Math.min(...steps.filter(Boolean))
}

const needs = (unit: string, what: string): never => {
  throw new InputError({
    message: `A trajectory in the unit ${unit} needs ${what}.`,
    argument: "The trajectory",
    expected: `given with ${what}`,
  })
}

const factorsOf = (
  { trajectoryUnit = "cycles", fieldOfViewMm, imageShape }: TrajectoryOptions,
  rank: number,
): ReadonlyArray<number> => {
  const unit = check.oneOf("The trajectory's unit", trajectoryUnit, TRAJECTORY_UNITS)
  const each = (factor: (axis: number) => number): ReadonlyArray<number> =>
    Array.from({ length: rank }, (_, axis) => factor(axis))
  if (unit === "cycles") return each(() => 1)
  if (unit === "per-meter") {
    const widths = fieldOfViewMm ?? needs(unit, "the field of view (--fov-mm)")
    if (!Array.isArray(widths) || (widths.length !== 1 && widths.length < rank))
      check.reject("The field of view", `a list of 1 or ${rank} widths`, widths)
    return each((axis) => check.positive("The field of view", widths[axis] ?? widths[0]) / 1000)
  }
  const lengths =
    imageShape?.length === rank
      ? checkShape("The image's shape", imageShape)
      : needs(unit, `an image size of ${rank} lengths (--image-size)`)
  return each((axis) => lengths[axis] / (unit === "radians" ? 2 * Math.PI : 1))
}

const likelyUnit = (reach: number, length: number | undefined): string => {
  if (reach <= 0.55)
    return "It may be normalized, with its edge at 0.5: give --trajectory-unit normalized and --image-size."
  if (reach <= 1.05) return "If its edge is at 1, halve it, and give --trajectory-unit normalized and --image-size."
  if (reach <= 3.3) return "It may be in radians: give --trajectory-unit radians and --image-size."
  if (length && Math.abs((2 * reach) / length - 1) < 0.25)
    return "It may be in cycles per field of view: give --trajectory-unit cycles."
  const width = length ? `, which would be about ${Math.round((500 * length) / reach)}` : ""
  return `It may be in cycles per meter: give --trajectory-unit per-meter and --fov-mm${width}.`
}

/** An image may be four times finer than its scan, and a little coarser. */
const EXTENT = { least: 0.24, most: 1.3 }

/**
 * A reach that misses the edge of the image's k-space is refused if the spacing of the samples is wrong too:
 * a readout steps by about one cycle per field of view. Otherwise the image may be meant to be coarser or finer than the scan.
 */
export const inCycles = (options: TrajectoryOptions): { trajectory: Vec; warnings: ReadonlyArray<Warning> } => {
  const { imageShape, trajectoryUnit } = options
  const stored = coordinatesOf(options.trajectory!)
  const rank = stored.shape.at(-1) ?? 0
  // The scan reports a wrong shape.
  if (rank < 1 || rank > 3 || !stored.re.length) return { trajectory: stored, warnings: [] }
  const trajectory = multiply(stored, new Vec([rank], Float64Array.from(factorsOf(options, rank))))
  const reach = reachOf(trajectory)
  const farthest = Math.max(...reach)
  const extent =
    imageShape?.length === rank ? Math.max(...reach.map((k, axis) => (2 * k) / imageShape[axis])) : undefined
  const step = stepOf(trajectory)
  const longest = Math.max(...stored.shape.slice(0, -1))
  const cramped =
    farthest <= 1.001 ? longest > 8 : farthest <= 3.3 && (extent ? extent < 0.5 : step < 0.12 && farthest > 3)
  // Points in no order have no spacing to judge by.
  const coarse = step > (extent ? 1.3 : 2.4) && step < farthest / 6
  const misses = extent !== undefined && (extent < EXTENT.least || extent > EXTENT.most)

  const fact = `The trajectory reaches ${Number(farthest.toPrecision(4))} cycles per field of view, ${
    extent === undefined
      ? `in steps of ${Number(step.toPrecision(2))}`
      : `but the image's k-space ends at ${Number((farthest / extent).toPrecision(4))}`
  }.`
  const message = `${fact} ${likelyUnit(Math.max(...reachOf(stored)), imageShape && Math.max(...imageShape))}`
  if (trajectoryUnit === "cycles" && farthest > 1.001) return { trajectory, warnings: [] }
  if (cramped || (misses && (coarse || trajectoryUnit)))
    throw new InputError({
      message,
      argument: "The trajectory",
      expected: "in cycles per field of view",
      found: options.trajectory,
    })
  const advice = " If it is meant so, give --trajectory-unit cycles."
  return {
    trajectory,
    warnings: warnIf(misses || (coarse && !extent && !trajectoryUnit), "trajectory-reach", message + advice),
  }
}
