/** Formats by extension. Each is imported on first use, so that a program loads only those that it meets. */
import * as Either from "fp-ts/lib/Either.js"
import { type Decoded, FormatError } from "./error.ts"
import type { Decoder, Encoder } from "./format.ts"

type Loader<A> = () => Promise<A>

const decoders: Record<string, Loader<Decoder>> = {
  ".npy": async () => (await import("./npy/decode.ts")).decode,
  ".mat": async () => (await import("./mat/decode.ts")).decode,
  ".nii": async () => (await import("./nifti/decode.ts")).decode,
  ".nii.gz": async () => (await import("./nifti/decode.ts")).decode,
}

const encoders: Record<string, Loader<Encoder>> = {
  ".npy": async () => (await import("./npy/encode.ts")).encode,
  ".png": async () => (await import("./png/encode.ts")).encode,
}

const find = <A>(table: Record<string, A>, verb: string, name: string): Decoded<A> => {
  const known = Object.keys(table)
  const extension = known.find((ending) => name.toLowerCase().endsWith(ending))
  const message = `The extension names no format that can be ${verb}. Use ${known.join(" or ")}.`
  return extension ? Either.right(table[extension]) : Either.left(new FormatError({ message }))
}

export const decoderFor = (name: string): Decoded<Loader<Decoder>> => find(decoders, "read", name)

export const encoderFor = (name: string): Decoded<Loader<Encoder>> => find(encoders, "written", name)
