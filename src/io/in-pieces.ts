/** Writes an array that is too large for memory, a piece at a time and in the order in which its file has it. */
import { Gzip } from "fflate"
import * as Either from "fp-ts/lib/Either.js"
import { sizeOf } from "../vector/shape.ts"
import { isBart } from "./bart-layout.ts"
import { keepsOrder, pairOf } from "./cfl/encode.ts"
import type { Entry, File, WriteOptions } from "./format.ts"
import { isNifti } from "./image-files.ts"
import { matFrame } from "./mat/encode.ts"
import { niftiHeader } from "./nifti/encode.ts"
import { npyHeader } from "./npy/encode.ts"
import { storeColumnMajor } from "./numbers.ts"
import { tilesOf } from "./window.ts"

const PIECE = 2 ** 19

export interface FileInPieces {
  readonly name: string
  /** It throws a `FormatError` where the source cannot be read. */
  readonly pieces: Iterable<Uint8Array>
}

function* numbers(
  { shape, windows }: Entry,
  parts: ReadonlyArray<"re" | "im">,
  single: boolean,
): Generator<Uint8Array> {
  const { columnMajor, load } = windows!
  for (const tile of tilesOf(shape, PIECE, columnMajor)) {
    const loaded = load(tile)
    if (Either.isLeft(loaded)) throw loaded.left
    const values = loaded.right
    const stored = new (single ? Float32Array : Float64Array)(parts.length * values.re.length)
    storeColumnMajor(
      stored,
      columnMajor ? values.shape : [values.re.length],
      parts.map((part) => values[part]),
    )
    yield new Uint8Array(stored.buffer)
  }
}

function* joined(...parts: ReadonlyArray<Iterable<Uint8Array>>): Generator<Uint8Array> {
  for (const part of parts) yield* part
}

function* gzipped(pieces: Iterable<Uint8Array>): Generator<Uint8Array> {
  const ready: Array<Uint8Array> = []
  const gzip = new Gzip({ level: 1, mtime: 0 }, (chunk) => ready.push(chunk))
  for (const piece of pieces) {
    gzip.push(piece)
    yield* ready.splice(0)
  }
  gzip.push(new Uint8Array(), true)
  yield* ready
}

const small = ({ name, bytes }: File): FileInPieces => ({ name, pieces: [bytes] })

/** Undefined where the format needs another order of the entries, or a look at all of them first. */
export const filesInPieces = (
  name: string,
  entry: Entry,
  options: WriteOptions,
): ReadonlyArray<FileInPieces> | undefined => {
  const { shape, complex, precision, windows } = entry
  const [parts, single] = [complex ? (["re", "im"] as const) : (["re"] as const), precision === "float32"]
  if (windows && /\.npy$/i.test(name))
    return [{ name, pieces: joined([npyHeader(shape, complex, windows.columnMajor)], numbers(entry, parts, false)) }]
  if (!windows?.columnMajor) return undefined
  if (isBart(name) && single && keepsOrder(shape, options)) {
    const [data, header] = pairOf(name, shape)
    return [{ name: data, pieces: numbers(entry, ["re", "im"], true) }, small(header)]
  }
  if (isNifti(name) && options.part === "complex") {
    const pieces = joined([niftiHeader(shape, parts.length, single, options)], numbers(entry, parts, single))
    return [{ name, pieces: /\.gz$/i.test(name) ? gzipped(pieces) : pieces }]
  }
  if (!/\.mat$/i.test(name)) return undefined
  const { start, tag } = matFrame(shape.length < 2 ? [sizeOf(shape), 1] : shape, complex, options.variable)
  return [{ name, pieces: joined([start], ...parts.map((part) => joined([tag], numbers(entry, [part], false)))) }]
}
