/** Reads MAT files of level 5, which MATLAB writes with -v6 and -v7. */
import { attempt, printable, refuse } from "../error.ts"
import type { Decoder, Entry, Limits } from "../format.ts"
import { inflate, peek } from "../inflate.ts"
import { viewOf } from "../numbers.ts"
import { checkFits, checkLength, checkLimit, countOf, MAX_ARRAYS, MAX_DEPTH } from "../sizes.ts"
import { sparseEntry } from "../sparse.ts"
import { COMPRESSED, Cursor, damaged, type Element, MATRIX, numbersOf, TAG, textOf } from "./elements.ts"
import { type Header, readDense, readHeader, readSparse } from "./matrix.ts"

const FILE_HEADER = 128
/** Room for the flags, the lengths of 64 axes and the longest name that MATLAB allows. */
const ARRAY_HEADER = 4096

const isLittleEndian = (bytes: Uint8Array): boolean => {
  const mark = String.fromCharCode(...bytes.subarray(126, FILE_HEADER))
  if (mark !== "IM" && mark !== "MI") {
    if ("MATLAB".startsWith(textOf(bytes.subarray(0, 6))) && bytes[0] !== 0)
      checkLength("The header", FILE_HEADER, bytes.length)
    refuse("This is not a MAT file of version 5 to 7.3. In MATLAB or Octave, save it with -v7.")
  }
  const version = viewOf(bytes).getUint16(124, mark === "IM")
  if (version !== 0x100) damaged(`its header gives the unknown version ${version}`)
  return mark === "IM"
}

/** An array whose header can be read without decompressing the rest. */
interface Stored {
  readonly start: Element
  readonly whole: () => Element
}

const open = (element: Element, limits: Limits): Stored => {
  if (element.type === MATRIX) return { start: element, whole: () => element }
  if (element.type !== COMPRESSED) damaged(`an element of type ${element.type} stands where an array should`)
  const { data, littleEndian } = element
  const start = peek(data, ARRAY_HEADER)
  if (start.length < TAG || viewOf(start).getUint32(0, littleEndian) !== MATRIX)
    damaged("compressed data holds no array")
  const length = TAG + viewOf(start).getUint32(4, littleEndian)
  const whole = (): Element => {
    checkLimit("A compressed variable", length, limits)
    return new Cursor({ data: inflate(data, length), littleEndian }).next()
  }
  return { start: { type: MATRIX, data: start.subarray(TAG), littleEndian }, whole }
}

const afterHeader = (stored: Stored): Cursor => {
  const cursor = new Cursor(stored.whole())
  readHeader(cursor)
  return cursor
}

const fieldNames = (cursor: Cursor): ReadonlyArray<string> => {
  const width = numbersOf(cursor.next(), 1)[0]
  const { data } = cursor.next()
  if (data.length === 0) return []
  const count = data.length / width
  if (!Number.isInteger(count) || count < 1 || count > MAX_ARRAYS)
    damaged("the field names of a struct do not fit their width")
  return Array.from({ length: count }, (_, k) => printable(textOf(data.subarray(k * width, (k + 1) * width))))
}

/** What follows the name of a struct or cell array to select each of its members, as in MATLAB. */
function* selectors(cursor: Cursor, { kind, shape }: Header): Generator<string> {
  const count = countOf(shape)
  if (kind === "cell") for (let i = 1; i <= count; i++) yield `{${i}}`
  else {
    const fields = fieldNames(cursor)
    for (let i = 1; i <= count && fields.length > 0; i++) {
      for (const field of fields) yield count === 1 ? `.${field}` : `(${i}).${field}`
    }
  }
}

function* entriesOf(stored: Stored, limits: Limits, depth: number, path?: string): Generator<Entry> {
  // An empty member is a tag alone.
  const header = stored.start.data.length > 0 ? readHeader(new Cursor(stored.start)) : undefined
  const name = path ?? printable(header?.name ?? "")
  // The variable without a name is MATLAB's own record of its objects.
  if (!header || name === "") return
  const { kind, ...description } = header
  if (kind === "sparse")
    return yield sparseEntry({ ...description, name }, limits, () => readSparse(afterHeader(stored), header, limits))
  if (kind === "dense") {
    const load: Entry["load"] = () =>
      attempt(() => {
        checkFits(header, limits)
        return readDense(afterHeader(stored), header)
      })
    return yield { ...description, name, load }
  }
  if (depth === MAX_DEPTH) refuse(`Structs and cells are nested more than ${MAX_DEPTH} deep.`)
  const cursor = afterHeader(stored)
  for (const selector of selectors(cursor, header)) {
    const member = cursor.next()
    if (member.type !== MATRIX) damaged(`${name}${selector} is not an array`)
    yield* entriesOf(open(member, limits), limits, depth + 1, name + selector)
  }
}

export const decode: Decoder = ({ bytes }, limits) =>
  attempt(() => {
    const cursor = new Cursor({ data: bytes, littleEndian: isLittleEndian(bytes) }, "The file", FILE_HEADER)
    const entries: Array<Entry> = []
    while (!cursor.done) {
      for (const entry of entriesOf(open(cursor.next(), limits), limits, 0)) {
        if (entries.push(entry) > MAX_ARRAYS) refuse(`The file holds more than ${MAX_ARRAYS} arrays.`)
      }
    }
    return entries
  })
