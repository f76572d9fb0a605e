/**
 * An in-place decimation-in-time FFT down the rows of a tile, whose vectors alternate real and imaginary parts.
 *
 * A butterfly's legs are `step` bytes apart. If `turned`, it multiplies its outputs by the twiddles at `w`, which are those
 * of the next pass. V8 does all loads before the first store, so twiddles on the inputs would not fit the registers.
 */
import { real } from "./precision"
import { add, get, getSplat, integer, mul, SIZE, splat, sub } from "./simd"

/** Stores a complex vector, times the number at `w` if `turned`. */
/* inline */ export function set(reAt: usize, imAt: usize, re: v128, im: v128, w: usize, turned: bool): void {
  if (turned) {
    const c = getSplat(w),
      s = getSine(w)
    v128.store(reAt, sub(mul(re, c), mul(im, s)))
    v128.store(imAt, add(mul(im, c), mul(re, s)))
  } else {
    v128.store(reAt, re)
    v128.store(imAt, im)
  }
}

/* inline */ function getSine(root: usize): v128 {
  return v128.load_splat<real>(root, sizeof<real>())
}

/* inline */ function getIm(at: usize): v128 {
  return v128.load(at, 16)
}

/* inline */ function output(p: usize, step: usize, leg: i32, re: v128, im: v128, w: usize, turned: bool): void {
  const at = p + leg * step
  set(at, at + 16, re, im, w + leg * 2 * SIZE, turned)
}

/** Outputs a + b and a − b. */
/* inline */ function pair(
  p: usize,
  step: usize,
  plus: i32,
  minus: i32,
  aRe: v128,
  aIm: v128,
  bRe: v128,
  bIm: v128,
  w: usize,
  turned: bool,
): void {
  output(p, step, plus, add(aRe, bRe), add(aIm, bIm), w, turned)
  output(p, step, minus, sub(aRe, bRe), sub(aIm, bIm), w, turned)
}

/** Outputs a − ib and a + ib. */
/* inline */ function quarterPair(
  p: usize,
  step: usize,
  minus: i32,
  plus: i32,
  aRe: v128,
  aIm: v128,
  bRe: v128,
  bIm: v128,
  w: usize,
  turned: bool,
): void {
  output(p, step, minus, add(aRe, bIm), sub(aIm, bRe), w, turned)
  output(p, step, plus, sub(aRe, bIm), add(aIm, bRe), w, turned)
}

/* inline */ function radix2(p: usize, step: usize, w: usize, turned: bool): void {
  pair(p, step, 0, 1, get(p), getIm(p), get(p + step), getIm(p + step), w, turned)
}

/* inline */ function radix3(p: usize, step: usize, w: usize, turned: bool, half: v128, sine: v128): void {
  const r0 = get(p),
    i0 = getIm(p),
    r1 = get(p + step),
    i1 = getIm(p + step),
    r2 = get(p + 2 * step),
    i2 = getIm(p + 2 * step)
  const sr = add(r1, r2),
    si = add(i1, i2)
  output(p, step, 0, add(r0, sr), add(i0, si), w, turned)
  quarterPair(
    p,
    step,
    1,
    2,
    sub(r0, mul(half, sr)),
    sub(i0, mul(half, si)),
    mul(sine, sub(r1, r2)),
    mul(sine, sub(i1, i2)),
    w,
    turned,
  )
}

/* inline */ function radix4(p: usize, step: usize, w: usize, turned: bool): void {
  const r0 = get(p),
    i0 = getIm(p),
    r1 = get(p + step),
    i1 = getIm(p + step)
  const r2 = get(p + 2 * step),
    i2 = getIm(p + 2 * step),
    r3 = get(p + 3 * step),
    i3 = getIm(p + 3 * step)
  pair(p, step, 0, 2, add(r0, r2), add(i0, i2), add(r1, r3), add(i1, i3), w, turned)
  quarterPair(p, step, 1, 3, sub(r0, r2), sub(i0, i2), sub(r1, r3), sub(i1, i3), w, turned)
}

/* inline */ function radix5(p: usize, step: usize, w: usize, turned: bool, roots: usize): void {
  const r0 = get(p),
    i0 = getIm(p),
    r1 = get(p + step),
    i1 = getIm(p + step),
    r2 = get(p + 2 * step),
    i2 = getIm(p + 2 * step)
  const r3 = get(p + 3 * step),
    i3 = getIm(p + 3 * step),
    r4 = get(p + 4 * step),
    i4 = getIm(p + 4 * step)
  const ar = add(r1, r4),
    ai = add(i1, i4),
    br = add(r2, r3),
    bi = add(i2, i3)
  const cr = sub(r1, r4),
    ci = sub(i1, i4),
    dr = sub(r2, r3),
    di = sub(i2, i3)
  output(p, step, 0, add(r0, add(ar, br)), add(i0, add(ai, bi)), w, turned)
  const c1 = getSplat(roots),
    s1 = getSine(roots),
    c2 = getSplat(roots + 2 * SIZE),
    s2 = getSplat(roots + 3 * SIZE)
  quarterPair(
    p,
    step,
    1,
    4,
    add(r0, add(mul(c1, ar), mul(c2, br))),
    add(i0, add(mul(c1, ai), mul(c2, bi))),
    add(mul(s1, cr), mul(s2, dr)),
    add(mul(s1, ci), mul(s2, di)),
    w,
    turned,
  )
  quarterPair(
    p,
    step,
    2,
    3,
    add(r0, add(mul(c2, ar), mul(c1, br))),
    add(i0, add(mul(c2, ai), mul(c1, bi))),
    sub(mul(s2, cr), mul(s1, dr)),
    sub(mul(s2, ci), mul(s1, di)),
    w,
    turned,
  )
}

/* inline */ function radix8(p: usize, step: usize, w: usize, turned: bool, roots: usize): void {
  const r0 = get(p),
    i0 = getIm(p),
    r1 = get(p + step),
    i1 = getIm(p + step)
  const r2 = get(p + 2 * step),
    i2 = getIm(p + 2 * step),
    r3 = get(p + 3 * step),
    i3 = getIm(p + 3 * step)
  const r4 = get(p + 4 * step),
    i4 = getIm(p + 4 * step),
    r5 = get(p + 5 * step),
    i5 = getIm(p + 5 * step)
  const r6 = get(p + 6 * step),
    i6 = getIm(p + 6 * step),
    r7 = get(p + 7 * step),
    i7 = getIm(p + 7 * step)
  const ar = add(r1, r5),
    ai = add(i1, i5),
    br = sub(r1, r5),
    bi = sub(i1, i5)
  const cr = add(r3, r7),
    ci = add(i3, i7),
    dr = sub(r3, r7),
    di = sub(i3, i7)
  const er = add(r0, r4),
    ei = add(i0, i4),
    fr = sub(r0, r4),
    fi = sub(i0, i4)
  const gr = add(r2, r6),
    gi = add(i2, i6),
    hr = sub(r2, r6),
    hi = sub(i2, i6)
  pair(p, step, 0, 4, add(er, gr), add(ei, gi), add(ar, cr), add(ai, ci), w, turned)
  quarterPair(p, step, 2, 6, sub(er, gr), sub(ei, gi), sub(ar, cr), sub(ai, ci), w, turned)
  const root = getSplat(roots),
    ur = mul(root, sub(br, dr)),
    ui = mul(root, sub(bi, di)),
    vr = mul(root, add(br, dr)),
    vi = mul(root, add(bi, di))
  quarterPair(p, step, 1, 7, add(fr, ur), add(fi, ui), add(vr, hr), add(vi, hi), w, turned)
  quarterPair(p, step, 3, 5, sub(fr, ur), sub(fi, ui), sub(vr, hr), sub(vi, hi), w, turned)
}

/**
 * Any odd radix, from the sums and differences of opposite legs.
 * `roots` holds the cosine and sine of 2πjk/radix for k and j from 1 to radix/2.
 */
/* inline */ function oddRadix(
  p: usize,
  step: usize,
  w: usize,
  turned: bool,
  radix: i32,
  roots: usize,
  spare: usize,
): void {
  const half = radix >> 1,
    r0 = get(p),
    i0 = getIm(p),
    end = spare + half * 64
  let sumRe = r0,
    sumIm = i0
  for (let at = spare, low = p + step, high = p + (radix - 1) * step; at < end; at += 64, low += step, high -= step) {
    const pr = get(low),
      pi = getIm(low),
      qr = get(high),
      qi = getIm(high),
      re = add(pr, qr),
      im = add(pi, qi)
    set(at, at + 16, re, im, 0, false)
    set(at + 32, at + 48, sub(pr, qr), sub(pi, qi), 0, false)
    sumRe = add(sumRe, re)
    sumIm = add(sumIm, im)
  }
  output(p, step, 0, sumRe, sumIm, w, turned)
  for (let k = 1; k <= half; k++) {
    let c = getSplat(roots),
      s = getSine(roots)
    let ar = add(r0, mul(c, get(spare))),
      ai = add(i0, mul(c, getIm(spare))),
      br = mul(s, get(spare + 32)),
      bi = mul(s, getIm(spare + 32))
    roots += 2 * SIZE
    for (let at = spare + 64; at < end; at += 64, roots += 2 * SIZE) {
      c = getSplat(roots)
      s = getSine(roots)
      ar = add(ar, mul(c, get(at)))
      ai = add(ai, mul(c, getIm(at)))
      br = add(br, mul(s, get(at + 32)))
      bi = add(bi, mul(s, getIm(at + 32)))
    }
    quarterPair(p, step, k, radix - k, ar, ai, br, bi, w, turned)
  }
}

/* inline */ function butterfly(
  kind: i32,
  at: usize,
  step: usize,
  w: usize,
  turned: bool,
  radix: i32,
  roots: usize,
  spare: usize,
): void {
  if (kind == 2) radix2(at, step, w, turned)
  else if (kind == 3) radix3(at, step, w, turned, splat(0.5), getSine(roots))
  else if (kind == 4) radix4(at, step, w, turned)
  else if (kind == 5) radix5(at, step, w, turned, roots)
  else if (kind == 8) radix8(at, step, w, turned, roots)
  else oddRadix(at, step, w, turned, radix, roots, spare)
}

/** Of each `next` groups in a row, the first needs no twiddles. */
/* inline */ function pass(
  kind: i32,
  tile: usize,
  end: usize,
  step: usize,
  rowBytes: i32,
  radix: i32,
  next: i32,
  twiddles: usize,
  roots: usize,
  spare: usize,
): void {
  for (let group = tile; group < end;) {
    for (let at = group; at < group + step; at += 32) butterfly(kind, at, step, 0, false, radix, roots, spare)
    group += radix * step
    for (let leg = 1, w = twiddles; leg < next; leg++, group += radix * step) {
      for (let at = group; at < group + step; w += radix * 2 * SIZE) {
        for (const rowEnd = at + rowBytes; at < rowEnd; at += 32)
          butterfly(kind, at, step, w, true, radix, roots, spare)
      }
    }
  }
}

/**
 * `passes` lists for each pass its radix, the next one's, its twiddles, its roots, and how many neighboring rows share a
 * twiddle; it ends with 0. The input is in digit-reversed order.
 */
export function transformTile(tile: usize, length: i32, tileRow: i32, passes: usize, spare: usize): void {
  const end = tile + length * tileRow
  for (let step: usize = tileRow; integer(passes, 0); passes += 20) {
    const radix = integer(passes, 0),
      next = integer(passes, 1),
      twiddles: usize = integer(passes, 2),
      roots: usize = integer(passes, 3),
      row = tileRow * integer(passes, 4)
    if (radix == 2) pass(2, tile, end, step, row, 2, next, twiddles, roots, spare)
    else if (radix == 3) pass(3, tile, end, step, row, 3, next, twiddles, roots, spare)
    else if (radix == 4) pass(4, tile, end, step, row, 4, next, twiddles, roots, spare)
    else if (radix == 5) pass(5, tile, end, step, row, 5, next, twiddles, roots, spare)
    else if (radix == 8) pass(8, tile, end, step, row, 8, next, twiddles, roots, spare)
    else pass(0, tile, end, step, row, radix, next, twiddles, roots, spare)
    step *= radix
  }
}
