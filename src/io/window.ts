/** Boxes of an array, by which one that is too large for memory is read. */
import { type Shape, sizeOf, stridesOf } from "../vector/shape.ts"
import type { Vec } from "../vector/vec.ts"
import { attempt } from "./error.ts"
import type { Description, Entry, Limits, Span, Window } from "./format.ts"
import { readNumbers, vecOf, widthOf } from "./numbers.ts"
import { checkFits } from "./sizes.ts"
import { bytesOf, inMemory, type Source } from "./source.ts"

/** Gaps within this many bytes are read too, which takes less than a call for each run. */
const BLOCK_BYTES = 2 ** 20

export const wholeOf = (shape: Shape): Window => shape.map((count) => ({ start: 0, count, step: 1 }))

export const shapeOf = (window: Window): Shape => window.map(({ count }) => count)

/** The middle of each axis, as much of it as `lengths` says. */
export const middleOf = (shape: Shape, lengths: Shape): Window =>
  shape.map((n, axis) => ({ start: (n >> 1) - (lengths[axis] >> 1), count: lengths[axis], step: 1 }))

/** Windows of at most `size` entries that follow each other in a row-major array, or in a column-major one. */
export function* tilesOf(shape: Shape, size: number, columnMajor: boolean): Generator<Window> {
  if (columnMajor) {
    for (const tile of tilesOf(shape.toReversed(), size, false)) yield tile.toReversed()
    return
  }
  if (sizeOf(shape) <= size) return yield wholeOf(shape)
  const [length, ...rest] = shape
  const count = Math.max(1, Math.floor(size / sizeOf(rest)))
  for (let start = 0; start < length; start += count)
    for (const tile of tilesOf(rest, size, false))
      yield [{ start, count: Math.min(count, length - start), step: 1 }, ...tile]
}

/** Copies a window of a row-major array whose first axis has the `strides`, in bytes, and whose last is one entry. */
const gather = (
  source: Source,
  at: number,
  window: Window,
  strides: ReadonlyArray<number>,
  target: Uint8Array,
  buffered: boolean,
): void => {
  const [{ start, count, step }, ...rest]: ReadonlyArray<Span> = window
  const [first, each, extent] = [at + start * strides[0], target.length / count, ((count - 1) * step + 1) * strides[0]]
  if (extent === target.length) return source.copy(target, first)
  const buffers = !buffered && extent <= BLOCK_BYTES
  const [from, offset] = buffers ? [inMemory(bytesOf(source, first, extent)), 0] : [source, first]
  for (let k = 0; k < count; k++) {
    const [place, part] = [offset + k * step * strides[0], target.subarray(k * each, (k + 1) * each)]
    if (each === strides[0]) from.copy(part, place)
    else gather(from, place, rest, strides.slice(1), part, buffered || buffers)
  }
}

export interface Raw extends Pick<Description, "shape" | "complex" | "precision"> {
  readonly offset: number
  readonly littleEndian: boolean
  readonly columnMajor: boolean
}

/** The loaders of an array that lies in a file as it would in memory. */
export const rawLoaders = (source: Source, raw: Raw, limits: Limits): Pick<Entry, "load" | "windows"> => {
  const { shape, complex, precision, columnMajor } = raw
  const [step, stored] = [
    complex ? 2 : 1,
    <A>(list: ReadonlyArray<A>) => (columnMajor ? list.toReversed() : list),
  ] as const
  const width = step * widthOf(precision)
  const read = (window: Window): Vec => {
    const own = shapeOf(window)
    checkFits({ shape: own, complex }, limits)
    const bytes = new Uint8Array(own.includes(0) ? 0 : width * sizeOf(own))
    const strides = stridesOf([1, ...stored(shape), width]).slice(0, -1)
    if (bytes.length) gather(source, raw.offset, [...wholeOf([1]), ...stored(window)], strides, bytes, false)
    return vecOf(readNumbers(bytes, precision, raw.littleEndian, true), { shape: own, columnMajor, step })
  }
  return {
    load: () => attempt(() => read(wholeOf(shape))),
    windows: { columnMajor, load: (window) => attempt(() => read(window)) },
  }
}
