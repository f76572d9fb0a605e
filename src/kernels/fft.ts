/** The forward FFT of many lines. Swapping the real and imaginary planes gives the inverse. */
import { set, transformTile } from "./butterflies"
import { clearTile, gather, scatter } from "./lines"
import { add, entry, get, integer, LANES, mul, SIZE, sub } from "./simd"

/** Bytes at the start of the scratch space for the largest odd butterfly. */
export const SPARE: i32 = 2048

function clearRows(tile: usize, rows: usize, from: i32, to: i32, rowBytes: i32): void {
  for (let k = from; k < to; k++) clearTile(tile + integer(rows, k) * rowBytes, rowBytes)
}

/** Row `targets[k]` of `out` becomes row k of `tile` times factor k; a table of 0 is the identity. */
function turnRows(
  tile: usize,
  out: usize,
  targets: usize,
  count: i32,
  rowBytes: i32,
  factors: usize,
  swap: bool,
): void {
  for (let k = 0; k < count; k++, factors += 2 * SIZE) {
    const from = tile + k * rowBytes,
      to = out + (targets ? integer(targets, k) : k) * rowBytes
    for (let at = 0; at < rowBytes; at += 32) {
      set(to + at + (swap ? 16 : 0), to + at + (swap ? 0 : 16), get(from + at), get(from + at + 16), factors, true)
    }
  }
}

/**
 * Bluestein's method: a convolution with a chirp, done by two transforms of a padded length.
 * `chirp` lists that length, its digit reversal, and the factors before, between and after the transforms.
 */
function transformByChirp(tile: usize, length: i32, rowBytes: i32, passes: usize, chirp: usize, spare: usize): void {
  const padded = integer(chirp, 0),
    reversal: usize = integer(chirp, 1),
    other = tile + padded * rowBytes
  clearTile(other, padded * rowBytes)
  turnRows(tile, other, reversal, length, rowBytes, integer(chirp, 2), false)
  transformTile(other, padded, rowBytes, passes, spare)
  turnRows(other, tile, reversal, padded, rowBytes, integer(chirp, 3), true)
  transformTile(tile, padded, rowBytes, passes, spare)
  turnRows(tile, tile, 0, length, rowBytes, integer(chirp, 4), true)
}

/**
 * An item is a bundle of `width` vectors of lines. The row tables hold the digit reversal and the centering shifts.
 * A line of x that is shorter than `length` is padded with zeros, and one of y takes only the first entries.
 */
export function fft(
  from: i32,
  to: i32,
  scratch: usize,
  startsIn: usize,
  lengthIn: i32,
  startsOut: usize,
  lengthOut: i32,
  lines: i32,
  length: i32,
  stride: i32,
  width: i32,
  passes: usize,
  chirp: usize,
  rowsIn: usize,
  rowsOut: usize,
  gain: f64,
  xRe: usize,
  xIm: usize,
  yRe: usize,
  yIm: usize,
): void {
  const tile = scratch + SPARE
  for (let item = from; item < to; item++) {
    const first = item * width * LANES,
      count = min(width * LANES, lines - first),
      rowBytes = ((count + LANES - 1) / LANES) * 32
    gather(xRe, xIm, startsIn, first, count, lengthIn, stride, rowsIn, tile, rowBytes)
    clearRows(tile, rowsIn, lengthIn, length, rowBytes)
    if (chirp) transformByChirp(tile, length, rowBytes, passes, chirp, scratch)
    else transformTile(tile, length, rowBytes, passes, scratch)
    scatter(yRe, yIm, startsOut, first, count, lengthOut, stride, rowsOut, tile, rowBytes, gain)
  }
}

/** Multiplies a spectrum into the rows where the next transform wants it, with the planes swapped. */
function weighRows(
  tile: usize,
  out: usize,
  length: i32,
  rowBytes: i32,
  rowsIn: usize,
  rowsOut: usize,
  factors: usize,
  toIm: usize,
  pitch: i32,
): void {
  for (let k = 0; k < length; k++, factors = entry(factors, pitch)) {
    let from = tile + integer(rowsOut, k) * rowBytes,
      to = out + integer(rowsIn, k) * rowBytes
    for (let at = factors, end = from + rowBytes; from < end; from += 32, to += 32, at += 16) {
      const c = get(at),
        re = get(from),
        im = v128.load(from, 16)
      if (toIm) {
        const s = get(at + toIm)
        v128.store(to, add(mul(im, c), mul(re, s)))
        v128.store(to, sub(mul(re, c), mul(im, s)), 16)
      } else {
        v128.store(to, mul(im, c))
        v128.store(to, mul(re, c), 16)
      }
    }
  }
}

/**
 * The transform, a product with factors, and the inverse transform, without leaving the cache. Items are as for `fft`.
 * Line l finds its factor k at entry `k·pitch + l % period`, and a row of factors goes on for a bundle past its period.
 */
export function fourierFilter(
  from: i32,
  to: i32,
  scratch: usize,
  startsIn: usize,
  lengthIn: i32,
  startsOut: usize,
  lengthOut: i32,
  lines: i32,
  length: i32,
  stride: i32,
  width: i32,
  passes: usize,
  rowsIn: usize,
  rowsOut: usize,
  factorsRe: usize,
  factorsIm: usize,
  period: i32,
  pitch: i32,
  xRe: usize,
  xIm: usize,
  yRe: usize,
  yIm: usize,
): void {
  const tile = scratch + SPARE,
    other = tile + 32 * width * length,
    toIm = factorsIm ? factorsIm - factorsRe : 0
  for (let item = from; item < to; item++) {
    const first = item * width * LANES,
      count = min(width * LANES, lines - first),
      rowBytes = ((count + LANES - 1) / LANES) * 32
    gather(xRe, xIm, startsIn, first, count, lengthIn, stride, rowsIn, tile, rowBytes)
    clearRows(tile, rowsIn, lengthIn, length, rowBytes)
    transformTile(tile, length, rowBytes, passes, scratch)
    weighRows(tile, other, length, rowBytes, rowsIn, rowsOut, entry(factorsRe, first % period), toIm, pitch)
    transformTile(other, length, rowBytes, passes, scratch)
    scatter(yIm, yRe, startsOut, first, count, lengthOut, stride, rowsOut, other, rowBytes, 1 / <f64>length)
  }
}
