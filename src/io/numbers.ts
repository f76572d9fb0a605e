/** Stored numbers of any type, byte order and axis order, as row-major float64. */
import type { Shape } from "../vector/shape.ts"
import { allocate, Vec } from "../vector/vec.ts"
import { fromHalf, fromLongDoubles } from "./floats.ts"
import type { Precision } from "./format.ts"
import { reverseAxes } from "./reverse-axes.ts"

const readers: Record<Precision, readonly [width: number, read: (buffer: ArrayBuffer) => ArrayLike<number>]> = {
  bool: [1, (buffer) => new Uint8Array(buffer).map((byte) => (byte ? 1 : 0))],
  int8: [1, (buffer) => new Int8Array(buffer)],
  uint8: [1, (buffer) => new Uint8Array(buffer)],
  int16: [2, (buffer) => new Int16Array(buffer)],
  uint16: [2, (buffer) => new Uint16Array(buffer)],
  int32: [4, (buffer) => new Int32Array(buffer)],
  uint32: [4, (buffer) => new Uint32Array(buffer)],
  int64: [8, (buffer) => Float64Array.from(new BigInt64Array(buffer), Number)],
  uint64: [8, (buffer) => Float64Array.from(new BigUint64Array(buffer), Number)],
  float16: [2, (buffer) => Float32Array.from(new Uint16Array(buffer), fromHalf)],
  float32: [4, (buffer) => new Float32Array(buffer)],
  float64: [8, (buffer) => new Float64Array(buffer)],
  float128: [16, fromLongDoubles],
}

export const widthOf = (precision: Precision): number => readers[precision][0]

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length)

const swapBytes = (bytes: Uint8Array, width: number): void => {
  for (let start = 0; start < bytes.length; start += width) {
    for (let low = start, high = start + width - 1; low < high; low++, high--) {
      const byte = bytes[low]
      bytes[low] = bytes[high]
      bytes[high] = byte
    }
  }
}

/** The length of `bytes` must be a multiple of the width. Typed arrays are little-endian wherever WebAssembly runs. */
export const readNumbers = (
  bytes: Uint8Array,
  precision: Precision,
  littleEndian: boolean,
  owned = false,
): ArrayLike<number> => {
  const [width, read] = readers[precision]
  // A copy is aligned, and ours to swap, as a whole buffer is that the caller `owned` and gives up.
  const copy = owned ? bytes : new Uint8Array(bytes)
  if (!littleEndian) swapBytes(copy, width)
  return read(copy.buffer as ArrayBuffer)
}

export interface Layout {
  readonly shape: Shape
  /** Whether the first axis varies fastest, as in Fortran and MATLAB. */
  readonly columnMajor: boolean
  /** 2 where real and imaginary parts alternate. */
  readonly step: 1 | 2
}

/** Every `step`-th number from `start`, in row-major order. */
export const arrange = (stored: ArrayLike<number>, { shape, columnMajor, step }: Layout, start = 0): Float64Array => {
  const values = allocate(stored.length / step)
  if (columnMajor) reverseAxes(shape, { numbers: stored, start, step }, { numbers: values, start: 0, step: 1 })
  else if (step === 1) values.set(stored)
  else for (let i = 0; i < values.length; i++) values[i] = stored[start + step * i]
  return values
}

/** The vector in `stored`, whose real and imaginary parts alternate if the step is 2. */
export const vecOf = (stored: ArrayLike<number>, layout: Layout): Vec =>
  new Vec(layout.shape, arrange(stored, layout), layout.step === 2 ? arrange(stored, layout, 1) : undefined)

/** Fills `numbers` in column-major order, with the parts alternating. A missing part stays zero. */
export const storeColumnMajor = (
  numbers: Float32Array | Float64Array,
  shape: Shape,
  parts: ReadonlyArray<Float64Array | undefined>,
): void =>
  parts.forEach((part, start) => {
    if (!part) return
    reverseAxes(shape.toReversed(), { numbers: part, start: 0, step: 1 }, { numbers, start, step: parts.length })
  })

/** Without the axes of length 1 at its end, by which formats of fixed rank pad a shape. */
export const unpadded = (shape: Shape, leastRank = 1): Shape =>
  shape.slice(0, Math.max(leastRank, shape.findLastIndex((length) => length !== 1) + 1))
