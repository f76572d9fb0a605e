/**
 * Sums of exponentials at equally spaced times, by spreading frequencies onto a grid.
 *
 * A term lies in one bin of the grid, at an offset u in [−1, 1]. Each bin gathers the moments Σ z·uᵏ of its terms, eight at a time
 * and in registers; one FFT down the bins and a polynomial's coefficients turn them into samples. A term is four fields of
 * `field` bytes: its complex amplitude, u, and the byte offset of its pixel (an integer) in an image of float64 pairs.
 */
import { transformTile } from "./butterflies"
import { SPARE } from "./fft"
import { clearTile } from "./lines"
import { real } from "./precision"
import { BLOCK, entry, integer, LANES, SIZE } from "./simd"

const MOMENTS: i32 = 8
const ROW: i32 = MOMENTS * 2 * SIZE

/* inline */ function plus(a: v128, b: v128): v128 {
  return f64x2.add(a, b)
}
/* inline */ function times(a: v128, b: v128): v128 {
  return f64x2.mul(a, b)
}
/* inline */ function both(at: usize): v128 {
  return sizeof<real>() == 8 ? v128.load_splat<f64>(at) : f64x2.splat(load<real>(at))
}
/* inline */ function getPair(re: usize, im: usize): v128 {
  // V8 would move a pair that is built from scalars into the loop that uses it; loads stay where they are.
  if (sizeof<real>() == 8) return v128.load_lane<f64>(im, v128.load_zero<f64>(re), 1)
  return f64x2.promote_low_f32x4(v128.load_lane<f32>(im, v128.load_zero<f32>(re), 1))
}
/* inline */ function setPair(re: usize, im: usize, z: v128): void {
  store<real>(re, <real>f64x2.extract_lane(z, 0))
  store<real>(im, <real>f64x2.extract_lane(z, 1))
}
/* inline */ function momentAt(row: usize, k: i32): usize {
  return row + (k / LANES) * 32 + (k % LANES) * SIZE
}
/* inline */ function getMoment(row: usize, k: i32): v128 {
  return getPair(momentAt(row, k), momentAt(row, k) + 16)
}
/* inline */ function setMoment(row: usize, k: i32, z: v128): void {
  setPair(momentAt(row, k), momentAt(row, k) + 16, z)
}

/** z times the complex number at `factor`; `signs` is (−1, 1). */
/* inline */ function turn(z: v128, factor: usize, signs: v128): v128 {
  return plus(times(z, both(factor)), times(v128.shuffle<f64>(z, z, 1, 0), times(both(factor + SIZE), signs)))
}

/** z times a term's amplitude. */
/* inline */ function amplify(z: v128, term: usize, field: i32, signs: v128): v128 {
  const a = field == 8 ? v128.load(term) : f64x2.promote_low_f32x4(v128.load_zero<f64>(term))
  return plus(
    times(z, v128.shuffle<f64>(a, a, 0, 0)),
    times(v128.shuffle<f64>(z, z, 1, 0), times(v128.shuffle<f64>(a, a, 1, 1), signs)),
  )
}

/* inline */ function offsetOf(term: usize, field: i32): v128 {
  return field == 8 ? v128.load_splat<f64>(term, 16) : f64x2.promote_low_f32x4(v128.load_splat<f32>(term, 8))
}

/** The second of at most two rounds starts at the eighth power. */
/* inline */ function raise(z: v128, u: v128, round: i32): v128 {
  if (!round) return z
  const u2 = times(u, u),
    u4 = times(u2, u2)
  return times(z, times(u4, u4))
}

/** WebAssembly has no prefetch. A tight loop has many cache misses under way at once, which the long loops below cannot. */
export function prefetch(start: usize, end: usize, sink: usize): void {
  let bits = 0
  for (let at = start; at < end; at += 64) bits |= load<i32>(at)
  store<i32>(sink, bits)
}

/* inline */ function gatherMoments(
  terms: usize,
  bins: usize,
  grid: i32,
  reversal: usize,
  image: usize,
  tile: usize,
  field: i32,
  round: i32,
): void {
  const signs = f64x2(-1, 1)
  let term = terms + <usize>integer(bins, 0) * 4 * field
  for (let g = 0; g < grid; g++) {
    const end = terms + <usize>integer(bins, g + 1) * 4 * field,
      row = tile + integer(reversal, g) * ROW
    if (term == end) continue
    let m0 = getMoment(row, 0),
      m1 = getMoment(row, 1),
      m2 = getMoment(row, 2),
      m3 = getMoment(row, 3)
    let m4 = getMoment(row, 4),
      m5 = getMoment(row, 5),
      m6 = getMoment(row, 6),
      m7 = getMoment(row, 7)
    for (; term < end; term += 4 * field) {
      const u = offsetOf(term, field),
        u2 = times(u, u)
      let even = raise(amplify(v128.load(image + load<u32>(term + 3 * field)), term, field, signs), u, round),
        odd = times(even, u)
      m0 = plus(m0, even)
      m1 = plus(m1, odd)
      even = times(even, u2)
      odd = times(odd, u2)
      m2 = plus(m2, even)
      m3 = plus(m3, odd)
      even = times(even, u2)
      odd = times(odd, u2)
      m4 = plus(m4, even)
      m5 = plus(m5, odd)
      m6 = plus(m6, times(even, u2))
      m7 = plus(m7, times(odd, u2))
    }
    setMoment(row, 0, m0)
    setMoment(row, 1, m1)
    setMoment(row, 2, m2)
    setMoment(row, 3, m3)
    setMoment(row, 4, m4)
    setMoment(row, 5, m5)
    setMoment(row, 6, m6)
    setMoment(row, 7, m7)
  }
}

/* inline */ function evaluateMoments(
  terms: usize,
  bins: usize,
  grid: i32,
  image: usize,
  tile: usize,
  field: i32,
  round: i32,
): void {
  const signs = f64x2(-1, 1)
  let term = terms + <usize>integer(bins, 0) * 4 * field
  for (let g = 0, row = tile; g < grid; g++, row += ROW) {
    const end = terms + <usize>integer(bins, g + 1) * 4 * field
    if (term == end) continue
    const m0 = getMoment(row, 0),
      m1 = getMoment(row, 1),
      m2 = getMoment(row, 2),
      m3 = getMoment(row, 3)
    const m4 = getMoment(row, 4),
      m5 = getMoment(row, 5),
      m6 = getMoment(row, 6),
      m7 = getMoment(row, 7)
    for (; term < end; term += 4 * field) {
      const u = offsetOf(term, field),
        u2 = times(u, u),
        pixel = image + load<u32>(term + 3 * field)
      // Estrin's scheme: its chains are shorter than Horner's.
      const low = plus(plus(m0, times(u, m1)), times(u2, plus(m2, times(u, m3))))
      const high = plus(plus(m4, times(u, m5)), times(u2, plus(m6, times(u, m7))))
      const value = raise(plus(low, times(times(u2, u2), high)), u, round)
      v128.store(pixel, plus(v128.load(pixel), amplify(value, term, field, signs)))
    }
  }
}

/** An item is a readout. Its terms are sorted by segment of the image and then by bin, and `bins` lists where each bin starts. */
export function spread(
  from: i32,
  to: i32,
  scratch: usize,
  terms: usize,
  field: i32,
  bins: usize,
  segments: i32,
  grid: i32,
  passes: usize,
  reversal: usize,
  samples: i32,
  rounds: i32,
  polynomials: usize,
  starts: usize,
  stride: i32,
  image: usize,
  yRe: usize,
  yIm: usize,
): void {
  const tile = scratch + SPARE,
    signs = f64x2(-1, 1),
    zero = f64x2.splat(0)
  for (let readout = from; readout < to; readout++) {
    for (let round = 0; round < rounds; round++) {
      clearTile(tile, grid * ROW)
      for (let segment = 0; segment < segments; segment++) {
        const own = bins + 4 * (readout * segments + segment) * grid
        if (segments > 1)
          prefetch(terms + <usize>integer(own, 0) * 4 * field, terms + <usize>integer(own, grid) * 4 * field, scratch)
        if (field == 4 && rounds == 1) gatherMoments(terms, own, grid, reversal, image, tile, 4, 0)
        else gatherMoments(terms, own, grid, reversal, image, tile, field, round)
      }
      transformTile(tile, grid, ROW, passes, scratch)
      for (let l = 0; l < samples; l++) {
        const row = tile + ((l + grid - (samples >> 1)) % grid) * ROW,
          at = entry(0, integer(starts, readout) + l * stride)
        const coefficients = entry(polynomials, (l * rounds + round) * MOMENTS * 2)
        let sum = round ? getPair(yRe + at, yIm + at) : zero
        for (let k = 0; k < MOMENTS; k++) sum = plus(sum, turn(getMoment(row, k), entry(coefficients, 2 * k), signs))
        setPair(yRe + at, yIm + at, sum)
      }
    }
  }
}

/**
 * The transpose of `spread`, step for step, applied to the conjugate samples. An item is a group of readouts, which adds
 * to an image of its own, `imageBytes` after that of the group before.
 */
export function interpolate(
  from: i32,
  to: i32,
  scratch: usize,
  terms: usize,
  field: i32,
  bins: usize,
  segments: i32,
  grid: i32,
  passes: usize,
  reversal: usize,
  samples: i32,
  rounds: i32,
  polynomials: usize,
  starts: usize,
  stride: i32,
  readouts: i32,
  groupSize: i32,
  images: usize,
  imageBytes: i32,
  yRe: usize,
  yIm: usize,
): void {
  const tile = scratch + SPARE,
    signs = f64x2(-1, 1)
  for (let readout = from * groupSize; readout < min(readouts, to * groupSize); readout++) {
    const image = images + <usize>(readout / groupSize) * imageBytes
    for (let round = 0; round < rounds; round++) {
      clearTile(tile, grid * ROW)
      for (let l = 0; l < samples; l++) {
        const row = tile + integer(reversal, (l + grid - (samples >> 1)) % grid) * ROW,
          at = entry(0, integer(starts, readout) + l * stride)
        const coefficients = entry(polynomials, (l * rounds + round) * MOMENTS * 2),
          y = times(getPair(yRe + at, yIm + at), f64x2(1, -1))
        for (let k = 0; k < MOMENTS; k++) setMoment(row, k, turn(y, entry(coefficients, 2 * k), signs))
      }
      transformTile(tile, grid, ROW, passes, scratch)
      for (let segment = 0; segment < segments; segment++) {
        const own = bins + 4 * (readout * segments + segment) * grid
        if (segments > 1)
          prefetch(terms + <usize>integer(own, 0) * 4 * field, terms + <usize>integer(own, grid) * 4 * field, scratch)
        if (field == 4 && rounds == 1) evaluateMoments(terms, own, grid, image, tile, 4, 0)
        else evaluateMoments(terms, own, grid, image, tile, field, round)
      }
    }
  }
}

/** Packs two planes into float64 pairs. An item is a block. */
export function packPairs(from: i32, to: i32, _scratch: usize, count: i32, xRe: usize, xIm: usize, image: usize): void {
  for (let i = from * BLOCK; i < min(count, to * BLOCK); i++)
    v128.store(image + ((<usize>i) << 4), getPair(entry(xRe, i), entry(xIm, i)))
}

/** Unpacks the sum of several images of pairs, with `sign` on its imaginary part, and zeroes them for their next use. */
export function unpackPairs(
  from: i32,
  to: i32,
  _scratch: usize,
  count: i32,
  images: usize,
  copies: i32,
  sign: f64,
  xRe: usize,
  xIm: usize,
): void {
  const zero = f64x2.splat(0),
    signs = f64x2(1, sign)
  for (let i = from * BLOCK; i < min(count, to * BLOCK); i++) {
    let sum = zero
    for (let copy = 0, at = images + ((<usize>i) << 4); copy < copies; copy++, at += (<usize>count) << 4) {
      sum = plus(sum, v128.load(at))
      v128.store(at, zero)
    }
    setPair(entry(xRe, i), entry(xIm, i), times(sum, signs))
  }
}
