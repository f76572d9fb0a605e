/** The content of a file, of which only the parts that are asked for need be in memory. */
import type { File } from "./format.ts"

export interface Source {
  readonly size: number
  /** Fills `target` with the bytes from `start` on, which must exist. */
  copy(target: Uint8Array, start: number): void
}

/** With a `source`, `bytes` is only the start of the file. */
export interface LazyFile extends File {
  readonly source?: Source | undefined
}

export const inMemory = (bytes: Uint8Array): Source => ({
  size: bytes.length,
  copy: (target, start) => target.set(bytes.subarray(start, start + target.length)),
})

export const sourceOf = (file: LazyFile): Source => file.source ?? inMemory(file.bytes)

export const bytesOf = (source: Source, start = 0, length = source.size - start): Uint8Array => {
  const bytes = new Uint8Array(length)
  source.copy(bytes, start)
  return bytes
}

export const whole = ({ source, ...file }: LazyFile): File => ({
  ...file,
  bytes: source ? bytesOf(source) : file.bytes,
  ...(file.beside && { beside: file.beside.map(whole) }),
})
