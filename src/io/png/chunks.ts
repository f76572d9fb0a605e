/** Checks a PNG file before fast-png sees it, since that decompresses whatever it is given. */
import { zlibSync } from "fflate"
import { crc32 } from "../crc.ts"
import { printable, refuse } from "../error.ts"
import type { Limits } from "../format.ts"
import { inflate } from "../inflate.ts"
import { viewOf } from "../numbers.ts"
import { checkFits, checkLength } from "../sizes.ts"

const SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 13, 10, 26, 10)
const CHANNELS: Partial<Record<number, number>> = { 0: 1, 2: 3, 3: 1, 4: 2, 6: 4 }
/** The first column and row, and the steps between them, of each pass of an interlaced picture. */
// prettier-ignore
const PASSES = [[0, 0, 8, 8], [4, 0, 8, 8], [0, 4, 4, 8], [2, 0, 4, 4], [0, 2, 2, 4], [1, 0, 2, 2], [0, 1, 1, 2]]

const concat = (parts: ReadonlyArray<Uint8Array>): Uint8Array => {
  const whole = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0))
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0)
  return whole
}

const chunksOf = (bytes: Uint8Array): Map<string, Array<Uint8Array>> => {
  if (SIGNATURE.some((byte, i) => i < bytes.length && bytes[i] !== byte))
    refuse("This is not a PNG file: it lacks the PNG mark.")
  const [chunks, view] = [new Map<string, Array<Uint8Array>>(), viewOf(bytes)]
  for (let at = SIGNATURE.length; !chunks.has("IEND");) {
    checkLength("The file", at + 12, bytes.length)
    const end = at + 8 + view.getUint32(at)
    checkLength("The file", end + 4, bytes.length)
    const type = String.fromCharCode(...bytes.subarray(at + 4, at + 8))
    if (crc32(bytes.subarray(at + 4, end)) !== view.getUint32(end))
      refuse(`The file is damaged: the checksum of ${printable(type)} is wrong.`)
    if (!chunks.has(type)) chunks.set(type, [])
    chunks.get(type)?.push(bytes.subarray(at + 8, end))
    at = end + 4
  }
  return chunks
}

/** The length of the filtered rows. */
const lengthOf = (header: Uint8Array | undefined, limits: Limits): number => {
  if (header?.length !== 13) return refuse("The file is damaged: it has no IHDR.")
  const [width, height] = [viewOf(header).getUint32(0), viewOf(header).getUint32(4)]
  const [depth, color, , , interlaced] = header.subarray(8)
  const channels = CHANNELS[color]
  if (!channels || !(channels === 1 ? [1, 2, 4, 8, 16] : [8, 16]).includes(depth) || width * height === 0)
    return refuse("The file is damaged: its IHDR describes no picture.")
  if (interlaced && depth < 8) refuse(`An interlaced PNG of ${depth} bits cannot be read. Save it without interlacing.`)
  checkFits({ shape: [height, width, color === 3 ? 3 : channels], complex: false }, limits)
  return (interlaced ? PASSES : [[0, 0, 1, 1]]).reduce((sum, [left, top, across, down]) => {
    const [columns, rows] = [Math.ceil((width - left) / across), Math.ceil((height - top) / down)]
    return sum + (columns > 0 ? rows * (1 + Math.ceil((columns * channels * depth) / 8)) : 0)
  }, 0)
}

/** Its checksum is left at 0, which fast-png does not look at. */
const chunk = (type: string, data: Uint8Array): ReadonlyArray<Uint8Array> => {
  const head = new TextEncoder().encode(`....${type}`)
  viewOf(head).setUint32(0, data.length)
  return [head, data, new Uint8Array(4)]
}

/** The same picture with only its header, palette and pixels, which are verified and no longer compressed. */
export const verified = (bytes: Uint8Array, limits: Limits): Uint8Array => {
  const chunks = chunksOf(bytes)
  const length = lengthOf(chunks.get("IHDR")?.[0], limits)
  chunks.set("IDAT", [zlibSync(inflate(concat(chunks.get("IDAT") ?? []), length), { level: 0 })])
  const kept = ["IHDR", "PLTE", "IDAT", "IEND"].flatMap(
    (type) =>
      chunks
        .get(type)
        ?.slice(0, 1)
        .flatMap((data) => chunk(type, data)) ?? [],
  )
  return concat([SIGNATURE, ...kept])
}
