/** Coil maps vary slowly, so they are computed on a coarse grid and interpolated. */
import type { Work } from "../../runtime/machine/work.ts"
import { multiply } from "../../vector/arithmetic.ts"
import { sameShape, type Shape, sizeOf } from "../../vector/shape.ts"
import { allocate, Vec } from "../../vector/vec.ts"

/** A vector of norm 1 for each pixel, shaped [coils, …], and how well it fits there. */
export interface Eigenmap {
  readonly vectors: Vec
  readonly values: Float64Array
}

/** Pixels for each lag of the patches' correlation, which bounds how fast the maps can vary. */
const PIXELS_PER_LAG = 6
/** No calibration region is larger. */
const LEAST_LENGTH = 32

export const coarseShape = (shape: Shape, lags: Shape): Shape =>
  shape.map((n, axis) => {
    const enough = Math.max(LEAST_LENGTH, PIXELS_PER_LAG * lags[axis] - 2)
    return n > 1.5 * enough ? enough : n
  })

export const cropped = ({ vectors, values }: Eigenmap, crop: number): Vec =>
  multiply(
    vectors,
    new Vec(
      vectors.shape.slice(1),
      values.map((value) => Number(value >= crop)),
    ),
  )

/** Turns the record at `at` to the phase of the one at `like`. A record holds the coils' pairs, and then the value. */
const align = (records: Float64Array, at: number, like: number, pairs: number): void => {
  let a = 0
  let b = 0
  for (let k = 0; k < pairs; k += 2) {
    a += records[at + k] * records[like + k] + records[at + k + 1] * records[like + k + 1]
    b += records[at + k] * records[like + k + 1] - records[at + k + 1] * records[like + k]
  }
  const size = Math.sqrt(a * a + b * b)
  for (let k = at; size > 0 && k < at + pairs; k += 2) {
    const re = records[k]
    records[k] = (a * re - b * records[k + 1]) / size
    records[k + 1] = (a * records[k + 1] + b * re) / size
  }
}

/** The periodic layers from −2 to `length` + 1. An eigenvector's phase is free, so each is turned to match the one before. */
const inStep = (block: Float64Array, length: number, pairs: number): Float64Array => {
  const layer = block.length / length
  const padded = allocate((length + 4) * layer)
  padded.set(block.subarray((length - 2) * layer))
  padded.set(block, 2 * layer)
  padded.set(block.subarray(0, 2 * layer), (length + 2) * layer)
  for (let at = layer; at < padded.length; at += pairs + 1) align(padded, at, at - layer, pairs)
  return padded
}

/** Catmull and Rom's cubic at a place among the layers. */
const blend = (padded: Float64Array, place: number, out: Float64Array): void => {
  const t = place - Math.floor(place)
  const layer = out.length
  const w0 = (t * ((2 - t) * t - 1)) / 2
  const w2 = (t * ((4 - 3 * t) * t + 1)) / 2
  const w3 = ((t - 1) * t * t) / 2
  const w1 = 1 - w0 - w2 - w3
  for (let k = 0, at = Math.floor(place + 1) * layer; k < layer; k++, at++)
    out[k] = w0 * padded[at] + w1 * padded[at + layer] + w2 * padded[at + 2 * layer] + w3 * padded[at + 3 * layer]
}

/** Maps shaped `whole`, in the phase of the `reference` mix of coils, and zero where the value is below `crop`. */
export function* refined(coarse: Eigenmap, whole: Shape, reference: Float64Array, crop: number): Work<Vec> {
  const { vectors, values } = coarse
  if (sameShape(vectors.shape, whole)) return cropped(coarse, crop)
  const [[coils, ...shape], lengths] = [whole, vectors.shape.slice(1)]
  const [size, pairs, fromRe, fromIm] = [sizeOf(shape), 2 * coils, vectors.re, vectors.im!]
  const [re, im, records] = [allocate(coils * size), allocate(coils * size), allocate(values.length * (pairs + 1))]
  for (let pixel = 0, at = 0; pixel < values.length; records[at++] = values[pixel++]) {
    for (let from = pixel; from < fromRe.length; from += values.length) {
      records[at++] = fromRe[from]
      records[at++] = fromIm[from]
    }
  }
  const store = (block: Float64Array, pixel: number): void => {
    if (crop && block[pairs] < crop) return
    let a = 0
    let b = 0
    let squares = 0
    for (let k = 0; k < pairs; k += 2) {
      a += block[k] * reference[k] + block[k + 1] * reference[k + 1]
      b += block[k] * reference[k + 1] - block[k + 1] * reference[k]
      squares += block[k] ** 2 + block[k + 1] ** 2
    }
    const gain = 1 / (Math.sqrt((a * a + b * b) * squares) || 1)
    for (let k = 0, to = pixel; k < pairs; k += 2, to += size) {
      re[to] = gain * (a * block[k] - b * block[k + 1])
      im[to] = gain * (a * block[k + 1] + b * block[k])
    }
  }
  const last = shape.findLastIndex((n) => n > 1)
  let pixel = 0
  function* visit(block: Float64Array, axis: number): Work<void> {
    const [n, length] = [shape[axis], lengths[axis]]
    const padded = n > length ? inStep(block, length, pairs) : undefined
    const layer = allocate(block.length / length)
    for (let i = 0; i < n; i++) {
      if (padded) blend(padded, ((i - (n >> 1)) * length) / n + (length >> 1), layer)
      else layer.set(block.subarray(i * layer.length, (i + 1) * layer.length))
      if (axis < last) yield* visit(layer, axis + 1)
      else store(layer, pixel++)
    }
    yield
  }
  yield* visit(records, 0)
  return new Vec(whole, re, im)
}
