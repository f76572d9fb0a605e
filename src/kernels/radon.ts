/**
 * Parallel projections by Joseph's method. With c the larger of |cos| and |sin|, a pixel and a ray at the distance d
 * share the weight (1 − d/c)/c. Both directions gather, from a copy of one line with zeros around it, and sum in float64.
 * `angles` holds a cosine and a sine for each.
 */
import { real } from "./precision"
import { entry } from "./simd"

/** The angles or rows of one item, and the zeros on each side of a line. operator/kinds/radon.ts has the same numbers. */
const BUNDLE = 12
const MARGIN = 4
/** Adding this leaves the nearest whole number in the low bits. */
const ROUNDER: f64 = 6755399441055744

function copyLine(line: usize, from: usize, length: i32, stride: i32): void {
  memory.fill(line - 8 * MARGIN, 0, 8 * MARGIN)
  for (let i = 0; i < length; i++) store<f64>(line + 8 * i, <f64>load<real>(entry(from, i * stride)))
  memory.fill(line + 8 * length, 0, 8 * MARGIN)
}

/** Adds to each sum the line at start + index·step, under a triangle of that height and slope. It may touch one sum more. */
function gather(
  sums: usize,
  count: i32,
  line: usize,
  length: i32,
  start: f64,
  step: f64,
  height: f64,
  slope: f64,
): void {
  const divisor = abs(step) < 1e-30 ? 1e-30 : step
  const enters = (-1.25 - start) / divisor,
    leaves = (<f64>length + 0.25 - start) / divisor
  const first = max(0, ceil(min(enters, leaves))),
    last = min(<f64>(count - 1), floor(max(enters, leaves)))
  if (first > last) return
  const starts = f64x2.splat(start - 0.5),
    steps = f64x2.splat(step),
    rounder = f64x2.splat(ROUNDER),
    middle = f64x2.splat(height - 0.5 * slope),
    slopes = f64x2.splat(slope),
    two = f64x2.splat(2),
    zero = f64x2.splat(0)
  let indices = f64x2(first, first + 1)
  for (let at = sums + 8 * <i32>first, end = sums + 8 * <i32>last; at <= end; at += 16) {
    const places = f64x2.add(starts, f64x2.mul(indices, steps))
    const rounded = f64x2.add(places, rounder)
    const tilt = f64x2.mul(slopes, f64x2.sub(places, f64x2.sub(rounded, rounder)))
    const a = v128.load(line + (i32x4.extract_lane(rounded, 0) << 3)),
      b = v128.load(line + (i32x4.extract_lane(rounded, 2) << 3))
    const below = f64x2.mul(v128.shuffle<f64>(a, b, 0, 2), f64x2.pmax(f64x2.sub(middle, tilt), zero)),
      above = f64x2.mul(v128.shuffle<f64>(a, b, 1, 3), f64x2.pmax(f64x2.add(middle, tilt), zero))
    v128.store(at, f64x2.add(v128.load(at), f64x2.add(below, above)))
    indices = f64x2.add(indices, two)
  }
}

function putSums(to: usize, sums: usize, rows: i32, length: i32): void {
  for (let row = 0; row < rows; row++)
    for (let i = 0; i < length; i++)
      store<real>(entry(to, row * length + i), <real>load<f64>(sums + 8 * (row * (length + 1) + i)))
}

/** An item is a bundle of angles. Steep rays cross the rows, and flat ones the columns. */
export function project(
  from: i32,
  to: i32,
  scratch: usize,
  rows: i32,
  columns: i32,
  detectors: i32,
  count: i32,
  angles: usize,
  image: usize,
  lines: usize,
): void {
  const pitch = 8 * (detectors + 1),
    line = scratch + BUNDLE * pitch + 8 * MARGIN
  for (let item = from; item < to; item++) {
    const first = item * BUNDLE,
      size = min(BUNDLE, count - first)
    memory.fill(scratch, 0, size * pitch)
    for (let pass = 0; pass < 2; pass++) {
      const steep = pass == 0,
        crossed = steep ? rows : columns,
        length = steep ? columns : rows
      for (let k = 0; k < crossed; k++) {
        let copied = false
        for (let a = 0; a < size; a++) {
          const cosine = load<f64>(angles + 16 * (first + a)),
            sine = load<f64>(angles + 16 * (first + a), 8)
          if (abs(cosine) >= abs(sine) != steep) continue
          if (!copied) copyLine(line, entry(image, steep ? k * columns : k), length, steep ? 1 : columns)
          copied = true
          const step = 1 / (steep ? cosine : -sine),
            shift = <f64>(k - (crossed >> 1)) * (steep ? -sine : cosine)
          gather(
            scratch + a * pitch,
            detectors,
            line,
            length,
            <f64>(length >> 1) - (<f64>(detectors >> 1) + shift) * step,
            step,
            abs(step),
            abs(step),
          )
        }
      }
    }
    putSums(entry(lines, first * detectors), scratch, size, detectors)
  }
}

/** An item is a bundle of the image's rows. */
export function backProject(
  from: i32,
  to: i32,
  scratch: usize,
  rows: i32,
  columns: i32,
  detectors: i32,
  count: i32,
  angles: usize,
  image: usize,
  lines: usize,
): void {
  const pitch = 8 * (columns + 1),
    line = scratch + BUNDLE * pitch + 8 * MARGIN
  for (let item = from; item < to; item++) {
    const first = item * BUNDLE,
      size = min(BUNDLE, rows - first)
    memory.fill(scratch, 0, size * pitch)
    for (let angle = 0; angle < count; angle++) {
      const cosine = load<f64>(angles + 16 * angle),
        sine = load<f64>(angles + 16 * angle, 8),
        height = 1 / max(abs(cosine), abs(sine))
      copyLine(line, entry(lines, angle * detectors), detectors, 1)
      for (let row = 0; row < size; row++) {
        const start = <f64>(detectors >> 1) - <f64>(columns >> 1) * cosine - <f64>(first + row - (rows >> 1)) * sine
        gather(scratch + row * pitch, columns, line, detectors, start, cosine, height, height * height)
      }
    }
    putSums(entry(image, first * columns), scratch, size, columns)
  }
}
