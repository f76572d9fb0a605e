/** Reads an ISMRMRD scan, and any other numeric datasets of an HDF5 file. */
import { attempt, printable, refuse } from "../error.ts"
import type { Decoder, Entry, Settings } from "../format.ts"
import { arrayEntries, datasetsOf } from "../hdf5/arrays.ts"
import { type Hdf5, withHdf5 } from "../hdf5/file.ts"
import { checkHeaps } from "../hdf5/heaps.ts"
import { sourceOf } from "../source.ts"
import { octaveEntries } from "../hdf5/octave.ts"
import { asFastMri, FASTMRI_HEADER } from "./fastmri.ts"
import { readHeader } from "./header.ts"
import { readReadouts } from "./readouts.ts"
import { scanEntries } from "./scan.ts"

const entriesOf = (file: Hdf5, limits: Settings): ReadonlyArray<Entry> => {
  const paths = datasetsOf(file)
  const isScan = (path: string): boolean =>
    path.endsWith("/data") && file.metadata(path).compound_type?.members.some(({ name }) => name === "head") === true
  const groups = paths.filter(isScan).map((path) => path.slice(0, -"data".length))
  const scans = groups.flatMap((group) => {
    const xml = paths.includes(`${group}xml`) ? `${group}xml` : undefined
    const readouts = readReadouts(file, `${group}data`, limits)
    const entries = scanEntries(
      readouts,
      (space) => readHeader(file, xml ?? refuse("The ISMRMRD file has no XML header."), space),
      limits,
    )
    // Of several scans in one file, none is the default.
    return groups.length === 1
      ? entries
      : entries.map(({ primary, ...entry }) => ({ ...entry, name: printable(group.slice(1)) + entry.name }))
  })
  const arrays = paths.flatMap((path) => octaveEntries(file, path, limits) ?? arrayEntries(file, path, limits))
  return [
    ...scans,
    ...(!scans.length && paths.includes(FASTMRI_HEADER) ? arrays.map((each) => asFastMri(file, each)) : arrays),
  ]
}

export const decode: Decoder = (given, limits) =>
  attempt(() => {
    const source = sourceOf(given)
    checkHeaps(source)
    return withHdf5(source, (file) => entriesOf(file, limits))
  })
