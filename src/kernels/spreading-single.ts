/**
 * The kernels of spreading.ts for float32, with one round of moments. A vector holds two terms side by side,
 * and the image is of float32 pairs.
 */
import { transformTile } from "./butterflies"
import { SPARE } from "./fft"
import { clearTile } from "./lines"
import { BLOCK, integer, put, totalSingle } from "./simd"
import { prefetch } from "./spreading"

const TERM: i32 = 16
/** Four real parts, their imaginary parts, and the same for the higher moments. */
const ROW: i32 = 64

/* inline */ function plus(a: v128, b: v128): v128 {
  return f32x4.add(a, b)
}
/* inline */ function times(a: v128, b: v128): v128 {
  return f32x4.mul(a, b)
}
/* inline */ function pairsAt(first: usize, second: usize): v128 {
  return v128.load_lane<f64>(second, v128.load_zero<f64>(first), 1)
}

/** Two numbers times the amplitudes of the terms a and b. */
/* inline */ function amplify(z: v128, a: v128, b: v128, signs: v128): v128 {
  const turned = times(v128.shuffle<f32>(z, z, 1, 0, 3, 2), v128.xor(v128.shuffle<f32>(a, b, 1, 1, 5, 5), signs))
  return plus(times(z, v128.shuffle<f32>(a, b, 0, 0, 4, 4)), turned)
}

/** Adds both halves of four moments to a half of a row. */
/* inline */ function addMoments(at: usize, m0: v128, m1: v128, m2: v128, m3: v128): void {
  const low = plus(v128.shuffle<f32>(m0, m1, 0, 4, 1, 5), v128.shuffle<f32>(m0, m1, 2, 6, 3, 7)),
    high = plus(v128.shuffle<f32>(m2, m3, 0, 4, 1, 5), v128.shuffle<f32>(m2, m3, 2, 6, 3, 7))
  v128.store(at, plus(v128.load(at), v128.shuffle<f64>(low, high, 0, 2)))
  v128.store(at, plus(v128.load(at, 16), v128.shuffle<f64>(low, high, 1, 3)), 16)
}

// A bin with an odd count ends with a second term that is `none`: no amplitude, at pixel 0.

function gatherMoments(
  terms: usize,
  bins: usize,
  grid: i32,
  reversal: usize,
  image: usize,
  tile: usize,
  none: usize,
): void {
  const signs = f32x4(-0.0, 0, -0.0, 0)
  for (let g = 0; g < grid; g++) {
    let term = terms + <usize>integer(bins, g) * TERM
    const end = terms + <usize>integer(bins, g + 1) * TERM
    if (term == end) continue
    let m0 = f32x4.splat(0),
      m1 = m0,
      m2 = m0,
      m3 = m0,
      m4 = m0,
      m5 = m0,
      m6 = m0,
      m7 = m0
    for (; term < end; term += 2 * TERM) {
      const other = select<usize>(term + TERM, none, term + TERM < end)
      const a = v128.load(term),
        b = v128.load(other),
        u = v128.shuffle<f32>(a, b, 2, 2, 6, 6),
        u2 = times(u, u)
      let even = amplify(pairsAt(image + load<u32>(term, 12), image + load<u32>(other, 12)), a, b, signs),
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
    const row = tile + integer(reversal, g) * ROW
    addMoments(row, m0, m1, m2, m3)
    addMoments(row + 32, m4, m5, m6, m7)
  }
}

function evaluateMoments(terms: usize, bins: usize, grid: i32, image: usize, tile: usize, none: usize): void {
  const signs = f32x4(-0.0, 0, -0.0, 0)
  for (let g = 0, row = tile; g < grid; g++, row += ROW) {
    let term = terms + <usize>integer(bins, g) * TERM
    const end = terms + <usize>integer(bins, g + 1) * TERM
    if (term == end) continue
    const re = v128.load(row),
      im = v128.load(row, 16),
      highRe = v128.load(row, 32),
      highIm = v128.load(row, 48)
    const m0 = v128.shuffle<f32>(re, im, 0, 4, 0, 4),
      m1 = v128.shuffle<f32>(re, im, 1, 5, 1, 5),
      m2 = v128.shuffle<f32>(re, im, 2, 6, 2, 6),
      m3 = v128.shuffle<f32>(re, im, 3, 7, 3, 7)
    const m4 = v128.shuffle<f32>(highRe, highIm, 0, 4, 0, 4),
      m5 = v128.shuffle<f32>(highRe, highIm, 1, 5, 1, 5),
      m6 = v128.shuffle<f32>(highRe, highIm, 2, 6, 2, 6),
      m7 = v128.shuffle<f32>(highRe, highIm, 3, 7, 3, 7)
    for (; term < end; term += 2 * TERM) {
      const paired = term + TERM < end,
        other = select<usize>(term + TERM, none, paired)
      const a = v128.load(term),
        b = v128.load(other),
        u = v128.shuffle<f32>(a, b, 2, 2, 6, 6),
        u2 = times(u, u)
      // Pixel 0 may be another thread's, so a missing term adds its zero to `none`.
      const first = image + load<u32>(term, 12),
        second = select<usize>(image + load<u32>(other, 12), none + TERM, paired)
      const low = plus(plus(m0, times(u, m1)), times(u2, plus(m2, times(u, m3))))
      const high = plus(plus(m4, times(u, m5)), times(u2, plus(m6, times(u, m7))))
      const sum = plus(pairsAt(first, second), amplify(plus(low, times(times(u2, u2), high)), a, b, signs))
      v128.store_lane<f64>(first, sum, 0)
      v128.store_lane<f64>(second, sum, 1)
    }
  }
}

/** Space for the missing term, which no butterfly uses while the terms are read. */
/* inline */ function noTerm(scratch: usize): usize {
  clearTile(scratch + 64, 2 * TERM)
  return scratch + 64
}

/** As `spread`. The coefficients of the even moments are real and those of the odd ones imaginary, so each is one number. */
export function spreadSingle(
  from: i32,
  to: i32,
  scratch: usize,
  terms: usize,
  bins: usize,
  segments: i32,
  grid: i32,
  passes: usize,
  reversal: usize,
  samples: i32,
  polynomials: usize,
  starts: usize,
  stride: i32,
  image: usize,
  yRe: usize,
  yIm: usize,
): void {
  const tile = scratch + SPARE
  for (let readout = from; readout < to; readout++) {
    clearTile(tile, grid * ROW)
    for (let segment = 0; segment < segments; segment++) {
      const own = bins + 4 * (readout * segments + segment) * grid
      if (segments > 1)
        prefetch(terms + <usize>integer(own, 0) * TERM, terms + <usize>integer(own, grid) * TERM, scratch)
      gatherMoments(terms, own, grid, reversal, image, tile, noTerm(scratch))
    }
    transformTile(tile, grid, ROW, passes, scratch)
    for (let l = 0, c = polynomials; l < samples; l++, c += 32) {
      const row = tile + ((l + grid - (samples >> 1)) % grid) * ROW,
        at = <usize>(integer(starts, readout) + l * stride) * 4
      const re = plus(times(v128.load(row), v128.load(c)), times(v128.load(row, 32), v128.load(c, 16))),
        im = plus(times(v128.load(row, 16), v128.load(c)), times(v128.load(row, 48), v128.load(c, 16)))
      store<f32>(yRe + at, totalSingle(v128.shuffle<f32>(re, f32x4.neg(im), 0, 5, 2, 7)))
      store<f32>(yIm + at, totalSingle(v128.shuffle<f32>(im, re, 0, 5, 2, 7)))
    }
  }
}

/** As `interpolate`. */
export function interpolateSingle(
  from: i32,
  to: i32,
  scratch: usize,
  terms: usize,
  bins: usize,
  segments: i32,
  grid: i32,
  passes: usize,
  reversal: usize,
  samples: i32,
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
  const tile = scratch + SPARE
  for (let readout = from * groupSize; readout < min(readouts, to * groupSize); readout++) {
    clearTile(tile, grid * ROW)
    for (let l = 0, c = polynomials; l < samples; l++, c += 32) {
      const row = tile + integer(reversal, (l + grid - (samples >> 1)) % grid) * ROW,
        at = <usize>(integer(starts, readout) + l * stride) * 4
      const a = v128.load_splat<f32>(yRe + at),
        b = v128.load_splat<f32>(yIm + at)
      const re = v128.shuffle<f32>(a, b, 0, 4, 0, 4),
        im = v128.shuffle<f32>(f32x4.neg(b), a, 0, 4, 0, 4)
      v128.store(row, times(re, v128.load(c)))
      v128.store(row, times(im, v128.load(c)), 16)
      v128.store(row, times(re, v128.load(c, 16)), 32)
      v128.store(row, times(im, v128.load(c, 16)), 48)
    }
    transformTile(tile, grid, ROW, passes, scratch)
    for (let segment = 0; segment < segments; segment++) {
      const own = bins + 4 * (readout * segments + segment) * grid
      if (segments > 1)
        prefetch(terms + <usize>integer(own, 0) * TERM, terms + <usize>integer(own, grid) * TERM, scratch)
      evaluateMoments(terms, own, grid, images + <usize>(readout / groupSize) * imageBytes, tile, noTerm(scratch))
    }
  }
}

/** An item is a block. The image has room for a whole number of fours. */
export function packSingle(
  from: i32,
  to: i32,
  _scratch: usize,
  count: i32,
  xRe: usize,
  xIm: usize,
  image: usize,
): void {
  for (let at: usize = 4 * from * BLOCK; at < <usize>(4 * min(count, to * BLOCK)); at += 16) {
    v128.store(image + 2 * at, v128.shuffle<f32>(v128.load(xRe + at), v128.load(xIm + at), 0, 4, 1, 5))
    v128.store(image + 2 * at, v128.shuffle<f32>(v128.load(xRe + at), v128.load(xIm + at), 2, 6, 3, 7), 16)
  }
}

/** The conjugate of the sum of several images, `imageBytes` apart, which it zeroes for their next use. */
export function unpackSingle(
  from: i32,
  to: i32,
  _scratch: usize,
  count: i32,
  images: usize,
  copies: i32,
  imageBytes: i32,
  xRe: usize,
  xIm: usize,
): void {
  const zero = f32x4.splat(0),
    end = 4 * min(count, to * BLOCK)
  for (let at = 4 * from * BLOCK; at < end; at += 16) {
    let low = zero,
      high = zero
    for (let copy = 0, own = images + 2 * <usize>at; copy < copies; copy++, own += imageBytes) {
      low = plus(low, v128.load(own))
      high = plus(high, v128.load(own, 16))
      v128.store(own, zero)
      v128.store(own, zero, 16)
    }
    put(xRe + at, v128.shuffle<f32>(low, high, 0, 2, 4, 6), end - at)
    put(xIm + at, f32x4.neg(v128.shuffle<f32>(low, high, 1, 3, 5, 7)), end - at)
  }
}
