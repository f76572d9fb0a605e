/** Reads an ISMRMRD scan, and any other numeric datasets of an HDF5 file. */
import { attempt, printable, refuse } from "../error.ts"
import type { Decoder, Entry, Limits } from "../format.ts"
import { arrayEntries, datasetsOf } from "../hdf5/arrays.ts"
import { type Hdf5, withHdf5 } from "../hdf5/file.ts"
import { checkHeaps } from "../hdf5/heaps.ts"
import { readEncoding } from "./header.ts"
import { readReadouts } from "./readouts.ts"
import { scanEntries } from "./scan.ts"

const entriesOf = (file: Hdf5, limits: Limits): ReadonlyArray<Entry> => {
  const paths = datasetsOf(file)
  const isScan = (path: string): boolean =>
    path.endsWith("/data") && file.metadata(path).compound_type?.members.some(({ name }) => name === "head") === true
  const groups = paths.filter(isScan).map((path) => path.slice(0, -"data".length))
  const scans = groups.flatMap((group) => {
    const xml = paths.includes(`${group}xml`) ? `${group}xml` : undefined
    const readouts = readReadouts(file, `${group}data`, limits)
    const entries = scanEntries(
      readouts,
      (space) => readEncoding(file, xml ?? refuse("The ISMRMRD file has no XML header."), space),
      limits,
    )
    // Of several scans in one file, none is the default.
    return groups.length === 1
      ? entries
      : entries.map(({ primary, ...entry }) => ({ ...entry, name: printable(group.slice(1)) + entry.name }))
  })
  return [...scans, ...paths.flatMap((path) => arrayEntries(file, path, limits))]
}

export const decode: Decoder = ({ bytes }, limits) =>
  attempt(() => {
    checkHeaps(bytes)
    return withHdf5(bytes, (file) => entriesOf(file, limits))
  })
