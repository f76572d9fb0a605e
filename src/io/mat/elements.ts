/** The tagged elements of which a MAT v5 file is made. */
import { refuse } from "../error.ts"
import type { Precision } from "../format.ts"
import { readNumbers, viewOf, widthOf } from "../numbers.ts"
import { checkLength } from "../sizes.ts"

export const TAG = 8
export const MATRIX = 14
export const COMPRESSED = 15

// prettier-ignore
const precisions: Partial<Record<number, Precision>> = {
  1: "int8", 2: "uint8", 3: "int16", 4: "uint16", 5: "int32", 6: "uint32",
  7: "float32", 9: "float64", 12: "int64", 13: "uint64",
}

export interface Element {
  readonly type: number
  readonly data: Uint8Array
  readonly littleEndian: boolean
}

export const damaged = (cause: string): never => refuse(`The file is damaged: ${cause}.`)

/** Steps through consecutive elements, never past the end of its bytes. */
export class Cursor {
  constructor(
    private readonly within: Pick<Element, "data" | "littleEndian">,
    private readonly what = "A variable",
    private at = 0,
  ) {}

  get done(): boolean {
    return this.at >= this.within.data.length
  }

  /** The type of the next element, whose content may be cut off. */
  get nextType(): number | undefined {
    const { data, littleEndian } = this.within
    return this.at + TAG <= data.length ? viewOf(data).getUint32(this.at, littleEndian) & 0xffff : undefined
  }

  next(): Element {
    const { data, littleEndian } = this.within
    const { at } = this
    checkLength(this.what, at + TAG, data.length)
    const word = viewOf(data).getUint32(at, littleEndian)
    // Up to four bytes of data fit inside the tag, whose first word then holds the length too.
    const small = word >>> 16
    if (small > 4) damaged(`an element has the unknown type ${word}`)
    const [start, length] = small ? [at + 4, small] : [at + TAG, viewOf(data).getUint32(at + 4, littleEndian)]
    checkLength(this.what, start + length, data.length)
    this.at = small ? at + TAG : start + (word === COMPRESSED ? length : Math.ceil(length / TAG) * TAG)
    return { type: word & 0xffff, data: data.subarray(start, start + length), littleEndian }
  }
}

/**
 * The first `count` numbers of an element, which must hold from `count` to `most`.
 * MATLAB stores them in the narrowest type that is exact, whatever the array's class.
 */
export const numbersOf = ({ type, data, littleEndian }: Element, count: number, most = count): ArrayLike<number> => {
  const precision = precisions[type] ?? damaged(`an element of type ${type} stands where numbers should`)
  const width = widthOf(precision)
  if (data.length < count * width || data.length > most * width) {
    damaged(`for ${count} numbers, expected ${count * width} bytes, found ${data.length}`)
  }
  return readNumbers(data.subarray(0, count * width), precision, littleEndian)
}

/** Text up to the first zero byte. */
export const textOf = (bytes: Uint8Array): string =>
  new TextDecoder().decode(bytes.includes(0) ? bytes.subarray(0, bytes.indexOf(0)) : bytes)
