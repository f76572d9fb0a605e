/** Which samples were measured, where no mask says so. */
import { broadcastOffsets } from "../../vector/arithmetic.ts"
import { sizeOf } from "../../vector/shape.ts"
import { allocate, Vec } from "../../vector/vec.ts"

/** Rounding lies this many decades below an image's largest sample, even in float32. */
const ROUNDING_DECADES = 6
const DECADES = 40
/** Fewer faint samples than this share are the tail of the noise. */
const LEAST_SHARE = 0.005

const raiseTo = (sizes: Float64Array, values: Float64Array, start: number): void => {
  for (let i = 0, count = sizes.length; i < count; i++) sizes[i] = Math.max(sizes[i], Math.abs(values[start + i]))
}

/** The largest part that any coil has at each place. */
const sizesOf = ({ shape, re, im }: Vec): Float64Array => {
  const sizes = allocate(re.length / shape[0])
  for (const plane of im ? [re, im] : [re])
    for (let coil = 0; coil < shape[0]; coil++) raiseTo(sizes, plane, coil * sizes.length)
  return sizes
}

const markNonZero = (sizes: Float64Array): Float64Array => {
  for (let i = 0; i < sizes.length; i++) if (sizes[i] !== 0) sizes[i] = 1
  return sizes
}

/** 1 where any coil has a value. */
export const anyCoil = (v: Vec): Vec => new Vec(v.shape.slice(1), markNonZero(sizesOf(v)))

const countFaint = (sizes: Float64Array): number => {
  let [largest, count] = [0, 0]
  for (let i = 0; i < sizes.length; i++) if (sizes[i] > largest) largest = sizes[i]
  const faint = largest * 10 ** -ROUNDING_DECADES
  for (let i = 0; i < sizes.length; i++) if (sizes[i] > 0 && sizes[i] < faint) count++
  return count
}

/** Clears the samples that an empty decade parts from the rest. Noise and decaying signal leave no such gap. */
const clearRounding = (sizes: Float64Array, imageOf: Int32Array, images: number): boolean => {
  const largest = new Float64Array(images)
  sizes.forEach((size, i) => (largest[imageOf[i]] = Math.max(largest[imageOf[i]], size)))
  const depthOf = (i: number): number => Math.min(DECADES, Math.floor(Math.log10(largest[imageOf[i]] / sizes[i])))
  const counts = Array<number>(DECADES + 1).fill(0)
  sizes.forEach((size, i) => size && counts[depthOf(i)]++)
  const below = (depth: number): number => counts.slice(depth).reduce((sum, count) => sum + count, 0)
  const gap = counts.findLastIndex(
    (count, depth) => !count && depth >= ROUNDING_DECADES - 1 && below(depth) >= LEAST_SHARE * sizes.length,
  )
  if (gap >= 0) sizes.forEach((size, i) => size && depthOf(i) > gap && (sizes[i] = 0))
  return gap >= 0
}

/** For k-space shaped [coils, …]. Zeros that went through a transform and back are `rounded`, and count as zeros. */
export const measuredIn = (data: Vec, axes: ReadonlyArray<number>): { mask: Vec; rounded: boolean } => {
  const [shape, sizes] = [data.shape.slice(1), sizesOf(data)]
  const images = shape.map((n, axis) => (axes.includes(axis) ? 1 : n))
  const rounded =
    countFaint(sizes) >= LEAST_SHARE * sizes.length &&
    clearRounding(sizes, broadcastOffsets(images, shape), sizeOf(images))
  return { mask: new Vec(shape, markNonZero(sizes)), rounded }
}
