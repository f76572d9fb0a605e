/** gzip files, decompressed piece by piece, so that one which grows too large is stopped early. */
import { Gunzip } from "fflate"
import { crc32 } from "./crc.ts"
import { damaged, guarded } from "./inflate.ts"
import { viewOf } from "./numbers.ts"

/** A piece of this length grows to 17 MB at most. */
const STEP = 16384
const TRAILER = 8

/** The content decides, not the name: browsers unpack downloads and keep the extension. */
export const isGzip = (bytes: Uint8Array): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b

/** The content, cut off after `most` bytes. Checksums are verified unless it was cut off. */
export const gunzip = (stream: Uint8Array, most: number): Uint8Array => {
  const pieces: Array<Uint8Array> = []
  let [length, crc] = [0, 0]
  const endMember = (end: number): void => {
    if (end < TRAILER || viewOf(stream).getUint32(end - TRAILER, true) !== crc)
      damaged("it is cut short, or its checksum is wrong")
    crc = 0
  }
  const decoder = new Gunzip((piece) => {
    pieces.push(piece.subarray(0, Math.max(0, most - length)))
    length += piece.length
    crc = crc32(piece, crc)
  })
  decoder.onmember = endMember
  for (let at = 0, idle = 0; at < stream.length && length <= most; at += STEP) {
    const before = length
    guarded(() => decoder.push(stream.subarray(at, at + STEP), at + STEP >= stream.length))
    // No block is this long. The decoder would hoard the rest of a damaged stream, copying it at each step.
    idle = length > before ? 0 : idle + 1
    if (idle > 16) damaged("a block has no end")
  }
  if (length <= most) endMember(stream.length)
  const bytes = new Uint8Array(Math.min(length, most))
  pieces.reduce((at, piece) => (bytes.set(piece, at), at + piece.length), 0)
  return bytes
}
