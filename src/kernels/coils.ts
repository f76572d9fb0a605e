/** The hot loops of scans with several coils. */
import { fft, fourierFilter } from "./fft"
import { add, entry, get, integer, mul, put, SIZE, splat, sub, total } from "./simd"

/** The `fft` of one plane, whose item count and arguments up to the row tables are listed at `list`. */
function alongColumns(scratch: usize, list: usize, gain: f64, xRe: usize, xIm: usize, yRe: usize, yIm: usize): void {
  // prettier-ignore
  fft(0, integer(list, 0), scratch, integer(list, 1), integer(list, 2), integer(list, 3), integer(list, 4),
    integer(list, 5), integer(list, 6), integer(list, 7), integer(list, 8), integer(list, 9), 0,
    integer(list, 10), integer(list, 11), gain, xRe, xIm, yRe, yIm)
}

function alongRows(scratch: usize, list: usize, toFactors: usize, re: usize, im: usize): void {
  const factorsIm: usize = integer(list, 13)
  // prettier-ignore
  fourierFilter(0, integer(list, 0), scratch, integer(list, 1), integer(list, 2), integer(list, 3), integer(list, 4),
    integer(list, 5), integer(list, 6), integer(list, 7), integer(list, 8), integer(list, 9),
    integer(list, 10), integer(list, 11), integer(list, 12) + toFactors, factorsIm ? factorsIm + toFactors : 0,
    integer(list, 14), integer(list, 15), re, im, re, im)
}

/**
 * Σ conj(map)·filter(map·x) over the coils, for a filter along the last two axes, so that a plane never leaves the cache.
 * An item is one of `groups` shares of the coils for one plane of `size` entries, and each share has its own image in y.
 * The scratch space holds tiles, then a plane, then one of `rows` lines that is `padded` entries large.
 */
export function coilFilter(
  from: i32,
  to: i32,
  scratch: usize,
  planes: i32,
  groups: i32,
  coils: i32,
  size: i32,
  rows: i32,
  padded: i32,
  tileBytes: i32,
  down: usize,
  across: usize,
  up: usize,
  mapsRe: usize,
  mapsIm: usize,
  xRe: usize,
  xIm: usize,
  yRe: usize,
  yIm: usize,
): void {
  const bytes = size * SIZE,
    re = scratch + tileBytes,
    im = re + ((bytes + 255) & ~63),
    wideRe = im + (im - re),
    wideIm = wideRe + ((padded * SIZE + 255) & ~63)
  for (let item = from; item < to; item++) {
    const plane = item / groups,
      group = item % groups,
      first = (group * coils) / groups
    const source = entry(0, plane * size),
      target = entry(source, group * planes * size)
    for (let coil = first; coil < ((group + 1) * coils) / groups; coil++) {
      const map = entry(source, coil * planes * size)
      for (let at = 0; at < bytes; at += 16) {
        const a = get(mapsRe + map + at),
          b = get(mapsIm + map + at),
          u = get(xRe + source + at),
          v = get(xIm + source + at)
        v128.store(re + at, sub(mul(a, u), mul(b, v)))
        v128.store(im + at, add(mul(a, v), mul(b, u)))
      }
      alongColumns(scratch, down, 1, re, im, wideRe, wideIm)
      alongRows(scratch, across, entry(0, (plane * rows) % integer(across, 14)), wideRe, wideIm)
      alongColumns(scratch, up, 1 / <f64>rows, wideIm, wideRe, im, re)
      for (let at = 0; at < bytes; at += 16) {
        const a = get(mapsRe + map + at),
          b = get(mapsIm + map + at),
          u = get(re + at),
          v = get(im + at)
        const sumRe = coil > first ? get(yRe + target + at) : splat(0),
          sumIm = coil > first ? get(yIm + target + at) : splat(0)
        put(yRe + target + at, add(sumRe, add(mul(a, u), mul(b, v))), bytes - at)
        put(yIm + target + at, add(sumIm, sub(mul(a, v), mul(b, u))), bytes - at)
      }
    }
  }
}

/* inline */ function addTo(at: usize, re: v128, im: v128): void {
  v128.store(at, f64x2.add(v128.load(at), f64x2(total(re), total(im))))
}

/**
 * Adds X·Xᴴ to the lower triangle of a matrix of pairs. For float64 only; X has an even count of rows, and of columns.
 * An item is two rows from the top or from the bottom in turn, so that equal ranges cost the same.
 */
export function addGram(
  from: i32,
  to: i32,
  _scratch: usize,
  rows: i32,
  columns: i32,
  re: usize,
  im: usize,
  sums: usize,
): void {
  const line = columns * 8
  for (let item = from; item < to; item++) {
    const i = item & 1 ? rows - 1 - item : item
    for (let j = 0; j <= i + 1; j++) {
      let re0 = f64x2.splat(0),
        im0 = re0,
        re1 = re0,
        im1 = re0
      for (let at: usize = i * line, other: usize = j * line, end = at + line; at < end; at += 16, other += 16) {
        const c = get(re + other),
          d = get(im + other)
        re0 = add(re0, add(mul(get(re + at), c), mul(get(im + at), d)))
        im0 = add(im0, sub(mul(get(im + at), c), mul(get(re + at), d)))
        re1 = add(re1, add(mul(get(re + at + line), c), mul(get(im + at + line), d)))
        im1 = add(im1, sub(mul(get(im + at + line), c), mul(get(re + at + line), d)))
      }
      addTo(sums + 16 * (i * rows + j), re0, im0)
      addTo(sums + 16 * ((i + 1) * rows + j), re1, im1)
    }
  }
}
