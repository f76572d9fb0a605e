/** Formats that people bring and that cannot be read, with the way to one that can. */
import type { File } from "./format.ts"
import { viewOf } from "./numbers.ts"

const startsWith = (bytes: Uint8Array, mark: string): boolean =>
  String.fromCharCode(...bytes.subarray(0, mark.length)) === mark

/** Older files start with the length of a text header, and newer ones with 0 and the count of their measurements. */
const isTwix = (bytes: Uint8Array): boolean => {
  if (bytes.length < 16) return false
  const [first, second] = [0, 4].map((at) => viewOf(bytes).getUint32(at, true))
  return second >= 1 && second <= 64 && (first === 0 || startsWith(bytes.subarray(8), "Config"))
}

export const foreignFormat = ({ name, bytes }: File): string | undefined => {
  if (startsWith(bytes, "yardl"))
    return "This is an MRD stream (version 2), not an ISMRMRD file in HDF5. Convert it with mrd_to_ismrmrd of the MRD project, and then with ismrmrd_stream_to_hdf5."
  if (!/\.dat$/i.test(name)) return undefined
  const way = "Convert it with siemens_to_ismrmrd, or to .cfl with bart twixread."
  return isTwix(bytes)
    ? `This is Siemens raw data (twix). ${way}`
    : `The extension names no format that can be read. It may be Siemens raw data (twix). ${way} If it is a table, name it .csv.`
}
