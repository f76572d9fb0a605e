/**
 * ESPIRiT: the patches of fully sampled central k-space span a subspace, and at each pixel the coil sensitivities are the
 * leading eigenvector of the projection onto it. Reference: Uecker and others, Magnetic Resonance in Medicine 71, 2014.
 */
import type { Work } from "../../runtime/machine/work.ts"
import { gramMatrix } from "../../runtime/matrix/gram.ts"
import { InputError } from "../../vector/errors.ts"
import { offsetsOf, type Shape, sizeOf, stridesOf } from "../../vector/shape.ts"
import { allocate, Vec } from "../../vector/vec.ts"
import type { CalibrationRegion } from "./calibration-region.ts"
import { addMultiple, addOuter, inner, leadingEigenpairs, product, rowOf } from "./hermitian.ts"
import type { Eigenmap } from "./refine.ts"
import { projectionAbove } from "./subspace.ts"

/** Eigenvalues of the patches' covariance below this share of the largest are taken for noise. */
const THRESHOLD = 1e-3
/** The most entries in a patch, over all coils. */
const MAX_PATCH = 600
/** Many coils exceed that with even the smallest patch. Past this, its covariance would take hours. */
const PATCH_LIMIT = 2048

export interface Correlations {
  readonly lags: Shape
  readonly table: Float64Array
  /** The strongest mix of the coils. */
  readonly reference: Float64Array
}

/** The projection onto the patches' subspace, summed along its diagonals: a coils × coils matrix for each lag. */
export function* correlations({ kspace, lengths, corner }: CalibrationRegion, noise: number): Work<Correlations> {
  const [coils, ...shape] = kspace.shape
  const side = [6, 5, 4, 3].find((n) => coils * n ** shape.filter((length) => length > 1).length <= MAX_PATCH) ?? 3
  const patch = lengths.map((n) => Math.min(side, Math.ceil(n / 2)))
  const [members, places] = [
    offsetsOf([coils, ...patch], stridesOf(kspace.shape)),
    offsetsOf(
      lengths.map((n, axis) => n - patch[axis] + 1),
      stridesOf(shape),
    ),
  ]
  const size = members.length
  if (size > PATCH_LIMIT)
    throw new InputError({
      message: `ESPIRiT cannot take ${coils} coils. Check the coil axis, or compress the coils first.`,
      argument: "The number of coils",
      expected: "few enough for ESPIRiT",
      found: coils,
    })
  const covariance = yield* gramMatrix(
    kspace,
    members,
    places.map((place) => corner + place),
  )
  const meanDiagonal = Array.from(members).reduce((sum, _, i) => sum + covariance[2 * i * (size + 1)] / size, 0)
  // Pure noise gives eigenvalues up to the Marchenko-Pastur edge.
  const cutoffFor = (first: number): number =>
    Math.max(THRESHOLD * first, Math.min(first / 30, (noise * (Math.sqrt(size) + Math.sqrt(places.length))) ** 2))
  const projection = yield* projectionAbove(covariance, size, cutoffFor)

  const lags = patch.map((n) => 2 * n - 1)
  const [steps, volume] = [offsetsOf(patch, stridesOf(lags)), sizeOf(patch)]
  const [table, overall] = [new Float64Array(2 * sizeOf(lags) * coils ** 2), new Float64Array(2 * coils ** 2)]
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      const lag = steps[i % volume] - steps[j % volume] + steps[volume - 1]
      const pair = Math.floor(i / volume) * coils + Math.floor(j / volume)
      for (let part = 0; part < 2; part++) {
        table[2 * (lag * coils ** 2 + pair) + part] += projection[2 * (i * size + j) + part] / volume
        if (i % volume === j % volume) overall[2 * pair + part] += covariance[2 * (i * size + j) + part]
      }
    }
  }
  const [{ vector: reference }] = yield* leadingEigenpairs(overall, coils, 1e-9 * meanDiagonal)
  return { lags, table, reference }
}

/** Turns v into the leading eigenvector by power iteration, which takes few steps from a neighbor's. Gives the eigenvalue. */
const iterate = (matrix: Float64Array, v: Float64Array, next: Float64Array): number => {
  let value = 0
  for (let step = 0, change = 1; step < 40 && change > 1e-7; step++) {
    product(matrix, v, next)
    value = 0
    for (let k = 0; k < v.length; k++) value += next[k] * next[k]
    value = Math.sqrt(value)
    if (value === 0) return 0
    change = 0
    for (let k = 0; k < v.length; k++) {
      change += (next[k] / value - v[k]) ** 2
      v[k] = next[k] / value
    }
  }
  return value
}

/** The first `count` eigenvectors at each pixel of a grid. */
export function* eigenmaps(
  whole: Shape,
  { lags, table, reference }: Correlations,
  count: number,
): Work<Array<Eigenmap>> {
  const [coils, ...shape] = whole
  const size = sizeOf(shape)
  const sets = Array.from({ length: count }, (_, k) => ({
    values: allocate(size),
    re: allocate(coils * size),
    im: allocate(coils * size),
    v: reference.map((value, at) => (k ? Math.cos(1 + at * at) : value)),
  }))
  const spare = reference.slice()
  const last = Math.max(
    0,
    shape.findLastIndex((n) => n > 1),
  )
  let pixel = 0
  /** Transforms the lags to the image one axis at a time, so that only one pixel's matrix exists at once. */
  function* visit(partial: Float64Array, axis: number): Work<void> {
    const reduced = new Float64Array(partial.length / lags[axis])
    const layers = Array.from({ length: lags[axis] }, (_, lag) => rowOf(partial, lag, reduced.length / 2))
    for (let i = 0; i < shape[axis]; i++) {
      reduced.fill(0)
      for (let lag = 0; lag < lags[axis]; lag++) {
        const angle = (2 * Math.PI * (lag - (lags[axis] >> 1)) * (i - (shape[axis] >> 1))) / shape[axis]
        addMultiple(reduced, Math.cos(angle), Math.sin(angle), layers[lag])
      }
      if (axis < last) yield* visit(reduced, axis + 1)
      else store(reduced)
    }
    yield
  }
  // An eigenvector's phase is free. That of the strongest mix of coils keeps it smooth.
  const store = (matrix: Float64Array): void => {
    for (let k = 0; k < sets.length; k++) {
      const { re, im, v, values } = sets[k]
      const value = (values[pixel] = iterate(matrix, v, spare))
      const [a, b] = inner(v, reference)
      const gain = 1 / (Math.sqrt(a * a + b * b) || 1)
      for (let coil = 0; coil < coils; coil++) {
        re[coil * size + pixel] = gain * (a * v[2 * coil] - b * v[2 * coil + 1])
        im[coil * size + pixel] = gain * (a * v[2 * coil + 1] + b * v[2 * coil])
      }
      if (k + 1 < sets.length) addOuter(matrix, v, -value)
    }
    pixel++
  }
  yield* visit(table, 0)
  return sets.map(({ re, im, values }) => ({ vectors: new Vec(whole, re, im), values }))
}
