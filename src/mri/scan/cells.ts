import { type Shape, sizeOf } from "../../vector/shape.ts"
import { allocate, Vec } from "../../vector/vec.ts"

/** For each entry of an array, the cell that it lies in when each axis is rolled by `shifts` and cut into `counts` nearly equal parts. */
export const cellsOf = (shape: Shape, counts: Shape, shifts: Shape = []): Int32Array =>
  shape.reduce((outer, n, axis) => {
    const cells = new Int32Array(outer.length * n)
    const own = new Int32Array(n).map((_, i) => (((i + (shifts[axis] ?? 0)) % n) * counts[axis]) / n)
    for (let k = 0, at = 0; k < outer.length; k++)
      for (let i = 0; i < n; i++) cells[at++] = outer[k] * counts[axis] + own[i]
    return cells
  }, Int32Array.of(0))

export const powersOf = ({ re, im }: Vec): Float64Array => {
  const powers = allocate(re.length)
  for (let i = 0; i < re.length; i++) powers[i] = re[i] * re[i] + (im ? im[i] * im[i] : 0)
  return powers
}

/** Σ over the coils of conj(a)·b, for two arrays of one shape [coils, …]. */
export const dotOverCoils = (a: Vec, b: Vec): Vec => {
  const [aRe, aIm, bRe, bIm, size] = [a.re, a.im, b.re, b.im, a.re.length / a.shape[0]]
  const [re, im] = [allocate(size), allocate(size)]
  for (let at = 0; at < aRe.length;) {
    for (let k = 0; k < size; k++, at++) {
      const ai = aIm ? aIm[at] : 0
      const bi = bIm ? bIm[at] : 0
      re[k] += aRe[at] * bRe[at] + ai * bi
      im[k] += aRe[at] * bi - ai * bRe[at]
    }
  }
  return new Vec(a.shape.slice(1), re, im)
}

/** The mean in each cell. */
export const cellMeans = (values: Float64Array, shape: Shape, counts: Shape, shifts?: Shape): Float64Array => {
  const [cells, sums, sizes] = [cellsOf(shape, counts, shifts), allocate(sizeOf(counts)), allocate(sizeOf(counts))]
  for (let at = 0; at < cells.length; at++) {
    sums[cells[at]] += values[at]
    sizes[cells[at]]++
  }
  return sums.map((sum, cell) => sum / sizes[cell])
}

/** The mean over the neighbors within `reach` along each of some axes, as far as the array goes. */
export const localMeans = (
  values: Float64Array,
  shape: Shape,
  axes: ReadonlyArray<number>,
  reach: number,
): Float64Array =>
  axes.reduce((from, axis) => {
    const [n, inner, out] = [shape[axis], sizeOf(shape.slice(axis + 1)), allocate(values.length)]
    for (let row = 0; row < values.length / inner; row++) {
      const [before, after] = [Math.min(reach, row % n), Math.min(reach, n - 1 - (row % n))]
      for (let at = row * inner, end = at + inner; at < end; at++) {
        let sum = 0
        for (let k = -before; k <= after; k++) sum += from[at + k * inner]
        out[at] = sum / (before + after + 1)
      }
    }
    return out
  }, values)
