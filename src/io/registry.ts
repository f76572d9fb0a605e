/** Formats by extension. Each is imported on first use, so that a program loads only those that it meets. */
import * as Either from "fp-ts/lib/Either.js"
import { type Decoded, FormatError } from "./error.ts"
import type { Decoder, Encoder } from "./format.ts"

type Loader<A> = () => Promise<A>

/** It sees the content, since one extension can stand for two formats. */
type DecoderLoader = (bytes: Uint8Array) => Promise<Decoder>

/** HDF5 is WebAssembly, which must be compiled before a decoder can call it. */
const overHdf5 = async (module: Promise<{ readonly decode: Decoder }>): Promise<Decoder> => {
  const [{ decode }, { ready }] = await Promise.all([module, import("./hdf5/file.ts")])
  await ready
  return decode
}

/** The version and the byte-order mark, in either order. */
const isMat73 = (bytes: Uint8Array): boolean =>
  ["\0\x02IM", "\x02\0MI"].includes(String.fromCharCode(...bytes.subarray(124, 128)))

/** Octave's `save -hdf5` writes plain HDF5 under any name. */
const isHdf5 = (bytes: Uint8Array): boolean => String.fromCharCode(...bytes.subarray(0, 4)) === "\x89HDF"

const cfl: DecoderLoader = async () => (await import("./cfl/decode.ts")).decode
const hdf5: DecoderLoader = () => overHdf5(import("./ismrmrd/decode.ts"))
const kea: DecoderLoader = async () => (await import("./kea/decode.ts")).decode
const mtx: DecoderLoader = async () => (await import("./mtx/decode.ts")).decode
const nifti: DecoderLoader = async () => (await import("./nifti/decode.ts")).decode

const decoders: Record<string, DecoderLoader> = {
  ".cfl": cfl,
  ".hdr": cfl,
  ".h5": hdf5,
  ".hdf5": hdf5,
  ".mrd": hdf5,
  ".1d": kea,
  ".2d": kea,
  ".3d": kea,
  ".4d": kea,
  ".nii": nifti,
  ".nii.gz": nifti,
  ".mtx": mtx,
  ".mtx.gz": mtx,
  ".csv": async () => (await import("./csv/decode.ts")).decode,
  ".png": async () => (await import("./png/decode.ts")).decode,
  ".npz": async () => (await import("./npz/decode.ts")).decode,
  ".npy": async () => (await import("./npy/decode.ts")).decode,
  ".mat": async (bytes) =>
    isHdf5(bytes)
      ? hdf5(bytes)
      : isMat73(bytes)
        ? overHdf5(import("./mat/hdf5.ts"))
        : (await import("./mat/decode.ts")).decode,
}

const encoders: Record<string, Loader<Encoder>> = {
  ".cfl": async () => (await import("./cfl/encode.ts")).encode,
  ".hdr": async () => (await import("./cfl/encode.ts")).encode,
  ".mat": async () => (await import("./mat/encode.ts")).encode,
  ".nii": async () => (await import("./nifti/encode.ts")).encode,
  ".nii.gz": async () => (await import("./nifti/encode.ts")).encode,
  ".npy": async () => (await import("./npy/encode.ts")).encode,
  ".png": async () => (await import("./png/encode.ts")).encode,
}

const find = <A>(table: Record<string, A>, verb: string, name: string): Decoded<A> => {
  const known = Object.keys(table)
  const extension = known.find((ending) => name.toLowerCase().endsWith(ending))
  const message = `The extension names no format that can be ${verb}. Use ${known.slice(0, -1).join(", ")} or ${known.at(-1)}.`
  return extension ? Either.right(table[extension]) : Either.left(new FormatError({ message }))
}

/** Whether the decoder takes its bytes from a file's source, as it needs them. */
export const readsInParts = (name: string): boolean => /\.(cfl|hdr|npy|h5|hdf5|mrd)$/i.test(name)

export const decoderFor = (name: string): Decoded<DecoderLoader> => find(decoders, "read", name)

export const encoderFor = (name: string): Decoded<Loader<Encoder>> => find(encoders, "written", name)
