/** zlib and raw deflate streams, decompressed into no more memory than was asked for. */
import { Inflate, inflateSync, Unzlib, unzlibSync } from "fflate"
import { FormatError, refuse } from "./error.ts"
import { viewOf } from "./numbers.ts"

/** Deflate cannot do better, so a header that claims more is wrong. */
const BEST_RATIO = 1032
const PEEK_STEP = 512

export const damaged = (cause: string): never => refuse(`The compressed data is damaged: ${cause}.`)

export const guarded = <A>(run: () => A): A => {
  try {
    return run()
  } catch (error) {
    if (error instanceof FormatError) throw error
    return damaged(error instanceof Error ? error.message : String(error))
  }
}

const adler32 = (bytes: Uint8Array): number => {
  let low = 1
  let high = 0
  for (let i = 0; i < bytes.length;) {
    // The sums of this many bytes stay small integers.
    for (const end = Math.min(i + 2048, bytes.length); i < end; i++) {
      low += bytes[i]
      high += low
    }
    low %= 65521
    high %= 65521
  }
  return high * 65536 + low
}

/** The first `length` bytes, or all of them if there are fewer. */
export const peek = (stream: Uint8Array, length: number, raw = false): Uint8Array => {
  const start = new Uint8Array(length)
  let filled = 0
  const decoder = new (raw ? Inflate : Unzlib)((chunk) => {
    const part = chunk.subarray(0, length - filled)
    start.set(part, filled)
    filled += part.length
  })
  // No encoder spends this much input on so little output; the decoder would hoard the rest of a damaged stream.
  const end = Math.min(stream.length, 2 * length + 16 * PEEK_STEP)
  for (let at = 0; at < end && filled < length; at += PEEK_STEP) {
    guarded(() => decoder.push(stream.subarray(at, at + PEEK_STEP)))
  }
  return start.subarray(0, filled)
}

const expand = (decompress: typeof inflateSync, stream: Uint8Array, length: number): Uint8Array => {
  if (length > BEST_RATIO * stream.length) damaged(`${stream.length} bytes cannot hold ${length}`)
  const bytes = guarded(() => decompress(stream, { out: new Uint8Array(length) }))
  if (bytes.length < length) damaged(`expected ${length} bytes, found ${bytes.length}`)
  return bytes
}

/** A whole raw stream of `length` bytes. It has no checksum of its own. */
export const inflateRaw = (stream: Uint8Array, length: number): Uint8Array => expand(inflateSync, stream, length)

/** A whole zlib stream, which must hold exactly `length` bytes. */
export const inflate = (stream: Uint8Array, length: number): Uint8Array => {
  const bytes = expand(unzlibSync, stream, length)
  // fflate skips the checksum, without which a flipped bit would pass for data.
  if (adler32(bytes) !== viewOf(stream).getUint32(stream.length - 4)) damaged("its checksum is wrong")
  return bytes
}
