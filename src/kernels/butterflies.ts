/**
 * An in-place decimation-in-time FFT down the rows of a tile, whose vectors alternate real and imaginary parts.
 * A butterfly's legs are `step` bytes apart, and `w` points at their twiddle factors, or is 0 where all are 1.
 */
import { add, get, getSplat, integer, mul, SIZE, splat, sub } from "./simd"

/* inline */ export function turnRe(re: v128, im: v128, w: usize): v128 {
  return sub(mul(re, getSplat(w)), mul(im, getSplat(w + SIZE)))
}
/* inline */ export function turnIm(re: v128, im: v128, w: usize): v128 {
  return add(mul(im, getSplat(w)), mul(re, getSplat(w + SIZE)))
}

/* inline */ function legRe(at: usize, w: usize, leg: i32, turned: bool): v128 {
  return turned ? turnRe(get(at), v128.load(at, 16), w + (leg - 1) * 2 * SIZE) : get(at)
}
/* inline */ function legIm(at: usize, w: usize, leg: i32, turned: bool): v128 {
  return turned ? turnIm(get(at), v128.load(at, 16), w + (leg - 1) * 2 * SIZE) : v128.load(at, 16)
}
/* inline */ function set(at: usize, re: v128, im: v128): void {
  v128.store(at, re)
  v128.store(at, im, 16)
}
/** Writes a + b and a − b. */
/* inline */ function setPair(plus: usize, minus: usize, aRe: v128, aIm: v128, bRe: v128, bIm: v128): void {
  set(plus, add(aRe, bRe), add(aIm, bIm))
  set(minus, sub(aRe, bRe), sub(aIm, bIm))
}
/** Writes a − ib and a + ib. */
/* inline */ function setQuarterPair(minus: usize, plus: usize, aRe: v128, aIm: v128, bRe: v128, bIm: v128): void {
  set(minus, add(aRe, bIm), sub(aIm, bRe))
  set(plus, sub(aRe, bIm), add(aIm, bRe))
}

/* inline */ function radix2(p0: usize, step: usize, w: usize, turned: bool): void {
  const p1 = p0 + step
  setPair(p0, p1, get(p0), v128.load(p0, 16), legRe(p1, w, 1, turned), legIm(p1, w, 1, turned))
}

/* inline */ function radix3(p0: usize, step: usize, w: usize, turned: bool, half: v128, sine: v128): void {
  const p1 = p0 + step,
    p2 = p1 + step
  const r1 = legRe(p1, w, 1, turned),
    i1 = legIm(p1, w, 1, turned),
    r2 = legRe(p2, w, 2, turned),
    i2 = legIm(p2, w, 2, turned)
  const r0 = get(p0),
    i0 = v128.load(p0, 16),
    sr = add(r1, r2),
    si = add(i1, i2)
  set(p0, add(r0, sr), add(i0, si))
  setQuarterPair(p1, p2, sub(r0, mul(half, sr)), sub(i0, mul(half, si)), mul(sine, sub(r1, r2)), mul(sine, sub(i1, i2)))
}

/* inline */ function radix4(p0: usize, step: usize, w: usize, turned: bool): void {
  const p1 = p0 + step,
    p2 = p1 + step,
    p3 = p2 + step
  const r1 = legRe(p1, w, 1, turned),
    i1 = legIm(p1, w, 1, turned),
    r3 = legRe(p3, w, 3, turned),
    i3 = legIm(p3, w, 3, turned)
  const sr = add(r1, r3),
    si = add(i1, i3),
    dr = sub(r1, r3),
    di = sub(i1, i3)
  const r2 = legRe(p2, w, 2, turned),
    i2 = legIm(p2, w, 2, turned),
    r0 = get(p0),
    i0 = v128.load(p0, 16)
  setPair(p0, p2, add(r0, r2), add(i0, i2), sr, si)
  setQuarterPair(p1, p3, sub(r0, r2), sub(i0, i2), dr, di)
}

/* inline */ function radix5(p0: usize, step: usize, w: usize, turned: bool, roots: usize): void {
  const p1 = p0 + step,
    p2 = p1 + step,
    p3 = p2 + step,
    p4 = p3 + step
  const r1 = legRe(p1, w, 1, turned),
    i1 = legIm(p1, w, 1, turned),
    r4 = legRe(p4, w, 4, turned),
    i4 = legIm(p4, w, 4, turned)
  const ar = add(r1, r4),
    ai = add(i1, i4),
    cr = sub(r1, r4),
    ci = sub(i1, i4)
  const r2 = legRe(p2, w, 2, turned),
    i2 = legIm(p2, w, 2, turned),
    r3 = legRe(p3, w, 3, turned),
    i3 = legIm(p3, w, 3, turned)
  const br = add(r2, r3),
    bi = add(i2, i3),
    dr = sub(r2, r3),
    di = sub(i2, i3)
  const r0 = get(p0),
    i0 = v128.load(p0, 16)
  set(p0, add(r0, add(ar, br)), add(i0, add(ai, bi)))
  const c1 = getSplat(roots),
    s1 = getSplat(roots + SIZE),
    c2 = getSplat(roots + 2 * SIZE),
    s2 = getSplat(roots + 3 * SIZE)
  setQuarterPair(
    p1,
    p4,
    add(r0, add(mul(c1, ar), mul(c2, br))),
    add(i0, add(mul(c1, ai), mul(c2, bi))),
    add(mul(s1, cr), mul(s2, dr)),
    add(mul(s1, ci), mul(s2, di)),
  )
  setQuarterPair(
    p2,
    p3,
    add(r0, add(mul(c2, ar), mul(c1, br))),
    add(i0, add(mul(c2, ai), mul(c1, bi))),
    sub(mul(s2, cr), mul(s1, dr)),
    sub(mul(s2, ci), mul(s1, di)),
  )
}

/* inline */ function radix8(p0: usize, step: usize, w: usize, turned: bool, root: v128): void {
  const p1 = p0 + step,
    p2 = p1 + step,
    p3 = p2 + step,
    p4 = p3 + step,
    p5 = p4 + step,
    p6 = p5 + step,
    p7 = p6 + step
  const r1 = legRe(p1, w, 1, turned),
    i1 = legIm(p1, w, 1, turned),
    r5 = legRe(p5, w, 5, turned),
    i5 = legIm(p5, w, 5, turned)
  const ar = add(r1, r5),
    ai = add(i1, i5),
    br = sub(r1, r5),
    bi = sub(i1, i5)
  const r3 = legRe(p3, w, 3, turned),
    i3 = legIm(p3, w, 3, turned),
    r7 = legRe(p7, w, 7, turned),
    i7 = legIm(p7, w, 7, turned)
  const cr = add(r3, r7),
    ci = add(i3, i7),
    dr = sub(r3, r7),
    di = sub(i3, i7)
  const r4 = legRe(p4, w, 4, turned),
    i4 = legIm(p4, w, 4, turned),
    r0 = get(p0),
    i0 = v128.load(p0, 16)
  const er = add(r0, r4),
    ei = add(i0, i4),
    fr = sub(r0, r4),
    fi = sub(i0, i4)
  const r2 = legRe(p2, w, 2, turned),
    i2 = legIm(p2, w, 2, turned),
    r6 = legRe(p6, w, 6, turned),
    i6 = legIm(p6, w, 6, turned)
  const gr = add(r2, r6),
    gi = add(i2, i6),
    hr = sub(r2, r6),
    hi = sub(i2, i6)
  setPair(p0, p4, add(er, gr), add(ei, gi), add(ar, cr), add(ai, ci))
  setQuarterPair(p2, p6, sub(er, gr), sub(ei, gi), sub(ar, cr), sub(ai, ci))
  const ur = mul(root, sub(br, dr)),
    ui = mul(root, sub(bi, di)),
    vr = mul(root, add(br, dr)),
    vi = mul(root, add(bi, di))
  setQuarterPair(p1, p7, add(fr, ur), add(fi, ui), add(vr, hr), add(vi, hi))
  setQuarterPair(p3, p5, sub(fr, ur), sub(fi, ui), sub(vr, hr), sub(vi, hi))
}

/**
 * Any odd radix, from the sums and differences of opposite legs, two outputs at a time.
 * `roots` holds the cosine and sine of 2πjk/radix for k and j from 1 to radix/2, with one row to spare.
 */
function oddRadix(p0: usize, step: usize, w: usize, radix: i32, roots: usize, spare: usize): void {
  const half = radix >> 1,
    r0 = get(p0),
    i0 = v128.load(p0, 16),
    end = spare + half * 64,
    row = half * 2 * SIZE
  let sumRe = r0,
    sumIm = i0
  for (let j = 1, at = spare; j <= half; j++, at += 64) {
    const p = p0 + j * step,
      q = p0 + (radix - j) * step
    const pr = legRe(p, w, j, w != 0),
      pi = legIm(p, w, j, w != 0),
      qr = legRe(q, w, radix - j, w != 0),
      qi = legIm(q, w, radix - j, w != 0)
    const re = add(pr, qr),
      im = add(pi, qi)
    set(at, re, im)
    set(at + 32, sub(pr, qr), sub(pi, qi))
    sumRe = add(sumRe, re)
    sumIm = add(sumIm, im)
  }
  for (let k = 1; k <= half; k += 2, roots += row) {
    let ar = get(p0),
      ai = v128.load(p0, 16),
      br = splat(0),
      bi = br,
      cr = ar,
      ci = ai,
      dr = br,
      di = br
    for (let at = spare; at < end; at += 64, roots += 2 * SIZE) {
      const sr = get(at),
        si = v128.load(at, 16),
        c = getSplat(roots),
        nextC = getSplat(roots + row)
      ar = add(ar, mul(c, sr))
      ai = add(ai, mul(c, si))
      cr = add(cr, mul(nextC, sr))
      ci = add(ci, mul(nextC, si))
      const tr = v128.load(at, 32),
        ti = v128.load(at, 48),
        s = getSplat(roots + SIZE),
        nextS = getSplat(roots + row + SIZE)
      br = add(br, mul(s, tr))
      bi = add(bi, mul(s, ti))
      dr = add(dr, mul(nextS, tr))
      di = add(di, mul(nextS, ti))
    }
    setQuarterPair(p0 + k * step, p0 + (radix - k) * step, ar, ai, br, bi)
    if (k < half) setQuarterPair(p0 + (k + 1) * step, p0 + (radix - k - 1) * step, cr, ci, dr, di)
  }
  set(p0, sumRe, sumIm)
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
  else if (kind == 3) radix3(at, step, w, turned, splat(0.5), getSplat(roots + SIZE))
  else if (kind == 4) radix4(at, step, w, turned)
  else if (kind == 5) radix5(at, step, w, turned, roots)
  else if (kind == 8) radix8(at, step, w, turned, getSplat(roots))
  else oddRadix(at, step, w, radix, roots, spare)
}

/* inline */ function pass(
  kind: i32,
  tile: usize,
  end: usize,
  step: usize,
  rowBytes: i32,
  radix: i32,
  twiddles: usize,
  roots: usize,
  spare: usize,
): void {
  for (let group = tile; group < end; group += radix * step) {
    let at = group
    for (; at < group + rowBytes; at += 32) butterfly(kind, at, step, 0, false, radix, roots, spare)
    for (let w = twiddles; at < group + step; w += (radix - 1) * 2 * SIZE) {
      for (const rowEnd = at + rowBytes; at < rowEnd; at += 32) butterfly(kind, at, step, w, true, radix, roots, spare)
    }
  }
}

/** `passes` lists a radix, its twiddles and its roots for each pass, and ends with 0. The input is in digit-reversed order. */
export function transformTile(tile: usize, length: i32, rowBytes: i32, passes: usize, spare: usize): void {
  const end = tile + length * rowBytes
  for (let step: usize = rowBytes; integer(passes, 0); passes += 12) {
    const radix = integer(passes, 0),
      twiddles: usize = integer(passes, 1),
      roots: usize = integer(passes, 2)
    if (radix == 2) pass(2, tile, end, step, rowBytes, 2, twiddles, roots, spare)
    else if (radix == 3) pass(3, tile, end, step, rowBytes, 3, twiddles, roots, spare)
    else if (radix == 4) pass(4, tile, end, step, rowBytes, 4, twiddles, roots, spare)
    else if (radix == 5) pass(5, tile, end, step, rowBytes, 5, twiddles, roots, spare)
    else if (radix == 8) pass(8, tile, end, step, rowBytes, 8, twiddles, roots, spare)
    else pass(0, tile, end, step, rowBytes, radix, twiddles, roots, spare)
    step *= radix
  }
}
