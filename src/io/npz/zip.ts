/** The directory of a zip archive. fflate's own reader trusts its sizes and skips its checksums. */
import { crc32 } from "../crc.ts"
import { printable, refuse } from "../error.ts"
import type { Limits } from "../format.ts"
import { damaged, inflateRaw, peek } from "../inflate.ts"
import { viewOf } from "../numbers.ts"
import { checkLength, checkLimit, MAX_ARRAYS } from "../sizes.ts"

const [LOCAL, CENTRAL, END, LOCATOR_64] = [0x04034b50, 0x02014b50, 0x06054b50, 0x07064b50]
const [END_LENGTH, LONGEST_COMMENT] = [22, 65535]
const [STORED, DEFLATED] = [0, 8]
/** A field with this value is found in the member's Zip64 record. */
const ELSEWHERE = 0xffffffff

export interface Member {
  readonly name: string
  readonly length: number
  readonly start: (length: number) => Uint8Array
  readonly whole: () => Uint8Array
}

/** The little-endian number of `width` bytes at a place. */
const numberAt = (bytes: Uint8Array, at: number, width: 2 | 4 | 8): number => {
  checkLength("The archive", at + width, bytes.length)
  const view = viewOf(bytes)
  return width === 2
    ? view.getUint16(at, true)
    : width === 4
      ? view.getUint32(at, true)
      : Number(view.getBigUint64(at, true))
}

const directoryOf = (bytes: Uint8Array): { readonly count: number; readonly start: number } => {
  const earliest = Math.max(0, bytes.length - END_LENGTH - LONGEST_COMMENT)
  let end = bytes.length - END_LENGTH
  while (end >= earliest && numberAt(bytes, end, 4) !== END) end--
  if (end < earliest) {
    refuse(
      bytes[0] === 0x50
        ? `The archive is cut short: its ${bytes.length} bytes end before its directory does.`
        : "This is not a .npz file: it is no zip archive.",
    )
  }
  if (end < 20 || numberAt(bytes, end - 20, 4) !== LOCATOR_64)
    return { count: numberAt(bytes, end + 10, 2), start: numberAt(bytes, end + 16, 4) }
  const end64 = numberAt(bytes, end - 12, 8)
  return { count: numberAt(bytes, end64 + 32, 8), start: numberAt(bytes, end64 + 48, 8) }
}

const widened = (fields: ReadonlyArray<number>, extras: Uint8Array): ReadonlyArray<number> => {
  if (!fields.includes(ELSEWHERE)) return fields
  let at = 0
  while (numberAt(extras, at, 2) !== 1) at += 4 + numberAt(extras, at + 2, 2)
  at -= 4
  return fields.map((field) => (field === ELSEWHERE ? numberAt(extras, (at += 8), 8) : field))
}

export function* membersOf(bytes: Uint8Array, limits: Limits): Generator<Member> {
  const { count, start } = directoryOf(bytes)
  if (count > MAX_ARRAYS) refuse(`The file holds more than ${MAX_ARRAYS} arrays.`)
  const [short, long] = ([2, 4] as const).map((width) => (at: number) => numberAt(bytes, at, width))
  for (let k = 0, at = start; k < count; k++) {
    if (long(at) !== CENTRAL) refuse("The directory of the archive is damaged.")
    const [flags, method, crc] = [short(at + 8), short(at + 10), long(at + 16)]
    const nameEnd = at + 46 + short(at + 28)
    const extrasEnd = nameEnd + short(at + 30)
    const name = new TextDecoder().decode(bytes.subarray(at + 46, nameEnd))
    const [length, packed, local] = widened(
      [long(at + 24), long(at + 20), long(at + 42)],
      bytes.subarray(nameEnd, extrasEnd),
    )
    at = extrasEnd + short(at + 32)

    if (flags & 1) refuse(`${printable(name)} is encrypted.`)
    if (method !== STORED && method !== DEFLATED) refuse(`${printable(name)} has a compression other than deflate.`)
    if (long(local) !== LOCAL || (method === STORED && packed !== length))
      refuse("The directory of the archive is damaged.")
    const first = local + 30 + short(local + 26) + short(local + 28)
    checkLength("The archive", first + packed, bytes.length)
    const stream = bytes.subarray(first, first + packed)
    yield {
      name,
      length,
      start: (most) => (method === STORED ? stream : peek(stream, most, true)),
      whole: () => {
        checkLimit("A decompressed array", length, limits)
        const content = method === STORED ? stream : inflateRaw(stream, length)
        return crc32(content) === crc ? content : damaged("its checksum is wrong")
      },
    }
  }
}
