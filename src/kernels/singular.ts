/** Singular values of small matrices, in float64. A column is two planes of an even length, `plane` bytes apart. */
import { real } from "./precision"
import { entry, integer, total } from "./simd"

const SWEEPS = 40

/** aᴴb, as its real and imaginary part. */
/* inline */ function product(a: usize, b: usize, plane: usize, complex: bool): v128 {
  let re = f64x2.splat(0),
    im = re
  for (let at: usize = 0; at < plane; at += 16) {
    const aRe = v128.load(a + at),
      bRe = v128.load(b + at)
    re = f64x2.add(re, f64x2.mul(aRe, bRe))
    if (!complex) continue
    const aIm = v128.load(a + plane + at),
      bIm = v128.load(b + plane + at)
    re = f64x2.add(re, f64x2.mul(aIm, bIm))
    im = f64x2.add(im, f64x2.sub(f64x2.mul(aRe, bIm), f64x2.mul(aIm, bRe)))
  }
  return f64x2(total(re), total(im))
}

/** a, b = c·a − s̄·b, s·a + c·b */
/* inline */ function rotate(a: usize, b: usize, plane: usize, complex: bool, cos: f64, sinRe: f64, sinIm: f64): void {
  const c = f64x2.splat(cos),
    p = f64x2.splat(sinRe),
    q = f64x2.splat(sinIm)
  for (let at: usize = 0; at < plane; at += 16) {
    const aRe = v128.load(a + at),
      bRe = v128.load(b + at)
    let first = f64x2.sub(f64x2.mul(c, aRe), f64x2.mul(p, bRe)),
      second = f64x2.add(f64x2.mul(c, bRe), f64x2.mul(p, aRe))
    if (complex) {
      const aIm = v128.load(a + plane + at),
        bIm = v128.load(b + plane + at)
      first = f64x2.sub(first, f64x2.mul(q, bIm))
      second = f64x2.sub(second, f64x2.mul(q, aIm))
      v128.store(a + plane + at, f64x2.add(f64x2.sub(f64x2.mul(c, aIm), f64x2.mul(p, bIm)), f64x2.mul(q, bRe)))
      v128.store(b + plane + at, f64x2.add(f64x2.add(f64x2.mul(c, bIm), f64x2.mul(p, aIm)), f64x2.mul(q, aRe)))
    }
    v128.store(a + at, first)
    v128.store(b + at, second)
  }
}

/** y += factor·x */
/* inline */ function addMultiple(y: usize, x: usize, plane: usize, complex: bool, re: f64, im: f64): void {
  const p = f64x2.splat(re),
    q = f64x2.splat(im)
  for (let at: usize = 0; at < plane; at += 16) {
    const xRe = v128.load(x + at)
    let sum = f64x2.add(v128.load(y + at), f64x2.mul(p, xRe))
    if (complex) {
      const xIm = v128.load(x + plane + at)
      sum = f64x2.sub(sum, f64x2.mul(q, xIm))
      v128.store(y + plane + at, f64x2.add(v128.load(y + plane + at), f64x2.add(f64x2.mul(p, xIm), f64x2.mul(q, xRe))))
    }
    v128.store(y + at, sum)
  }
}

/** Rotates pairs of columns until all are orthogonal (Hestenes). `squares` has room for their squared lengths. */
function orthogonalize(matrix: usize, count: i32, plane: usize, complex: bool, squares: usize): void {
  for (let sweep = 0, largest = 1.0; sweep < SWEEPS && largest > 1e-16; sweep++) {
    let sum = 0.0
    for (let j = 0; j < count; j++) {
      const column = matrix + 2 * plane * j
      store<f64>(squares + 8 * j, f64x2.extract_lane(product(column, column, plane, complex), 0))
      sum += load<f64>(squares + 8 * j)
    }
    largest = 0
    for (let i = 0; i < count; i++) {
      for (let j = i + 1; j < count; j++) {
        const a = matrix + 2 * plane * i,
          b = matrix + 2 * plane * j,
          alpha = load<f64>(squares + 8 * i),
          beta = load<f64>(squares + 8 * j)
        if (min(alpha, beta) <= 1e-32 * sum) continue
        const overlap = product(a, b, plane, complex),
          re = f64x2.extract_lane(overlap, 0),
          im = f64x2.extract_lane(overlap, 1),
          squared = re * re + im * im
        if (squared <= 1e-30 * alpha * beta) continue
        largest = max(largest, squared / (alpha * beta))
        const half = (beta - alpha) / 2,
          tangent = 1 / (half + copysign(sqrt(half * half + squared), half)),
          cos = 1 / sqrt(1 + tangent * tangent * squared)
        rotate(a, b, plane, complex, cos, cos * tangent * re, cos * tangent * im)
        store<f64>(squares + 8 * i, alpha - tangent * squared)
        store<f64>(squares + 8 * j, beta + tangent * squared)
      }
    }
  }
}

/** Moves a block between the array and the columns of a tall matrix: its own, or those of its transpose. */
function transfer(
  back: bool,
  rowOffsets: usize,
  rows: i32,
  columns: i32,
  stride: i32,
  array: usize,
  matrix: usize,
  plane: usize,
  factor: f64,
): f64 {
  const rowStep: usize = rows < columns ? 2 * plane : 8,
    columnStep: usize = rows < columns ? 8 : 2 * plane
  let largest = 0.0
  for (let j = 0; j < columns; j++) {
    for (let i = 0; i < rows; i++) {
      const from = entry(array, integer(rowOffsets, i) + j * stride),
        to = matrix + rowStep * i + columnStep * j
      if (back) store<real>(from, <real>(factor * load<f64>(to)))
      else {
        store<f64>(to, factor * <f64>load<real>(from))
        largest = max(largest, abs(<f64>load<real>(from)))
      }
    }
  }
  return largest
}

/**
 * Lowers the singular values of each block by `threshold`, in place, and sums those that remain. An item is a block.
 * The right singular vectors V come from the small matrix ZᴴZ, and the values from the lengths of ZV.
 */
export function singularShrinkage(
  from: i32,
  to: i32,
  scratch: usize,
  starts: usize,
  offsets: usize,
  columns: i32,
  stride: i32,
  sums: usize,
  threshold: f64,
  re: usize,
  im: usize,
): void {
  const complex = im != 0
  for (let block = from; block < to; block++) {
    const rows = integer(starts, block + 1) - integer(starts, block),
      rowOffsets = offsets + 4 * integer(starts, block),
      count = min(rows, columns),
      tall = <usize>(8 * ((max(rows, columns) + 1) & ~1)),
      small = <usize>(8 * ((count + 1) & ~1))
    const Z = scratch,
      image = Z + 2 * tall * count,
      V = image + 2 * tall,
      squares = V + 2 * small * count
    memory.fill(scratch, 0, squares - scratch)
    let size = transfer(false, rowOffsets, rows, columns, stride, re, Z, tall, 1)
    if (complex) size = max(size, transfer(false, rowOffsets, rows, columns, stride, im, Z + tall, tall, 1))
    store<f64>(sums + 8 * block, size)
    if (size == 0) continue
    // The rotations meet eighth powers of the entries.
    for (let at = Z; at < image; at += 16) v128.store(at, f64x2.div(v128.load(at), f64x2.splat(size)))

    for (let j = 0; j < count; j++) {
      for (let i = 0; i <= j; i++) {
        const overlap = product(Z + 2 * tall * i, Z + 2 * tall * j, tall, complex)
        v128.store_lane<f64>(V + 2 * small * j + 8 * i, overlap, 0)
        v128.store_lane<f64>(V + 2 * small * i + 8 * j, overlap, 0)
        store<f64>(V + 2 * small * i + small + 8 * j, -f64x2.extract_lane(overlap, 1))
        v128.store_lane<f64>(V + 2 * small * j + small + 8 * i, overlap, 1)
      }
    }
    orthogonalize(V, count, small, complex, squares)

    // Each direction is taken out of Z in turn, the strongest first, so that what is left of Z keeps its own digits.
    let sum = 0.0
    for (let j = 0; j < count; j++) {
      const v = V + 2 * small * j
      store<f64>(squares + 8 * j, f64x2.extract_lane(product(v, v, small, complex), 0))
    }
    const result = squares + 8 * count + 8 * (count & 1)
    if (threshold > 0) memory.fill(result, 0, image - Z)
    for (let turn = 0; turn < count; turn++) {
      let k = 0
      for (let j = 1; j < count; j++) if (load<f64>(squares + 8 * j) > load<f64>(squares + 8 * k)) k = j
      const v = V + 2 * small * k,
        length = sqrt(load<f64>(squares + 8 * k))
      if (!(length > 0) || length < 0.5 * (threshold / size) * (threshold / size)) break
      store<f64>(squares + 8 * k, 0)
      memory.fill(image, 0, 2 * tall)
      for (let j = 0; j < count; j++)
        addMultiple(
          image,
          Z + 2 * tall * j,
          tall,
          complex,
          load<f64>(v + 8 * j) / length,
          load<f64>(v + small + 8 * j) / length,
        )
      const sigma = sqrt(f64x2.extract_lane(product(image, image, tall, complex), 0)),
        rest = max(0, sigma - threshold / size)
      sum += rest
      for (let j = 0; j < count; j++) {
        const vRe = load<f64>(v + 8 * j) / length,
          vIm = -load<f64>(v + small + 8 * j) / length
        addMultiple(Z + 2 * tall * j, image, tall, complex, -vRe, -vIm)
        if (threshold > 0 && rest > 0)
          addMultiple(result + 2 * tall * j, image, tall, complex, (vRe * rest) / sigma, (vIm * rest) / sigma)
      }
    }
    store<f64>(sums + 8 * block, size * sum)
    if (threshold == 0) continue
    transfer(true, rowOffsets, rows, columns, stride, re, result, tall, size)
    if (complex) transfer(true, rowOffsets, rows, columns, stride, im, result + tall, tall, size)
  }
}
