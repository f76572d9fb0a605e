/** Seeded sampling patterns for centered k-space: 1 where a sample is measured, 0 elsewhere. */
import { broadcast } from "../../vector/arithmetic.ts"
import * as check from "../../vector/check.ts"
import { uniformSource } from "../../vector/random.ts"
import { checkAxis, checkShape, type Shape, sizeOf, stridesOf } from "../../vector/shape.ts"
import { allocate, Vec } from "../../vector/vec.ts"

export interface LineMaskOptions {
  /** The phase-encode axis: each of its indices is kept or dropped as a whole. */
  readonly axis: number
  /** The share of lines to keep, rounded to a whole number of them. */
  readonly fraction: number
  /** Lines around k = 0 that are always kept. The default is a third of those kept. */
  readonly centerLines?: number
  readonly seed: number
}

export interface DensityMaskOptions {
  /** The expected share of samples. Without it, about a half per axis is kept. */
  readonly fraction?: number
  readonly seed: number
}

const checkFraction = (owner: string, value: number): number =>
  Number.isFinite(value) && value > 0 && value <= 1
    ? value
    : check.reject(`${owner}: fraction`, "above 0 and at most 1", value)

/** Keeps the central lines, and others drawn uniformly. */
export const lineMask = (shape: Shape, options: LineMaskOptions): Vec => {
  check.knownKeys("Mri.lineMask", options, ["axis", "fraction", "centerLines", "seed"])
  const axis = checkAxis("Mri.lineMask", checkShape("Mri.lineMask", shape), options.axis)
  const n = shape[axis]
  const kept = Math.max(1, Math.round(checkFraction("Mri.lineMask", options.fraction) * n))
  const central = check.integer("Mri.lineMask: centerLines", options.centerLines ?? Math.ceil(kept / 3), 0, kept)
  const first = Math.floor(n / 2) - Math.floor(central / 2)
  const uniform = uniformSource(options.seed)
  const ranks = allocate(n).map((_, i) => (i >= first && i < first + central ? 0 : uniform()))
  const lines = allocate(n)
  for (const i of [...ranks.keys()].sort((a, b) => ranks[a] - ranks[b]).slice(0, kept)) lines[i] = 1
  return broadcast(
    new Vec(
      shape.map((length, k) => (k === axis ? length : 1)),
      lines,
    ),
    shape,
  )
}

/** 1 − |k|/(n/2) along an axis of length n. */
const tent = (n: number): Float64Array => allocate(n).map((_, i) => 1 - Math.abs(i - Math.floor(n / 2)) / (n / 2))

/** The density is a product over axes, and so is its mean, which falls as the power grows. */
const powerFor = (tents: ReadonlyArray<Float64Array>, fraction: number): number => {
  const mean = (power: number): number =>
    tents.reduce(
      (product, values) => (product * values.reduce((sum, value) => sum + value ** power, 0)) / values.length,
      1,
    )
  let [low, high] = [0, 1e6]
  for (let step = 0; step < 60; step++) {
    const middle = (low + high) / 2
    if (mean(middle) > fraction) low = middle
    else high = middle
  }
  return low
}

/**
 * Keeps each sample with the probability Π (1 − |k|/(n/2)) over the axes, a quarter of a 2-D grid on average.
 * With `fraction`, that probability is raised to the power that gives this share. k = 0 is always kept.
 */
export const variableDensityMask = (shape: Shape, options: DensityMaskOptions): Vec => {
  const { fraction, seed } = check.knownKeys("Mri.variableDensityMask", options, ["fraction", "seed"])
  const tents = checkShape("Mri.variableDensityMask", shape).map(tent)
  const power = fraction === undefined ? 1 : powerFor(tents, checkFraction("Mri.variableDensityMask", fraction))
  const [strides, uniform] = [stridesOf(shape), uniformSource(seed)]
  const density = (i: number): number =>
    tents.reduce((product, values, axis) => product * values[Math.floor(i / strides[axis]) % values.length], 1)
  return new Vec(
    shape,
    allocate(sizeOf(shape)).map((_, i) => (uniform() < density(i) ** power ? 1 : 0)),
  )
}
