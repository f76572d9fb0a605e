/** The datasets of an HDF5 file that hold real or complex numbers. */
import type { Metadata } from "h5wasm"
import type { Vec } from "../../vector/vec.ts"
import { attempt, type Decoded, printable, refuse } from "../error.ts"
import type { Description, Entry, Limits, Precision, Window } from "../format.ts"
import { readNumbers, vecOf } from "../numbers.ts"
import { checkFits, MAX_ARRAYS, MAX_DEPTH } from "../sizes.ts"
import { shapeOf } from "../window.ts"
import { type Hdf5, withHdf5 } from "./file.ts"

const [INTEGER, FLOAT, ENUMERATION] = [0, 1, 8]

export const precisionOf = ({ type, size, signed, enum_type: choices }: Metadata): Precision | undefined => {
  if (type === INTEGER && [1, 2, 4, 8].includes(size)) return `${signed ? "" : "u"}int${8 * size}` as Precision
  if (type === FLOAT && [2, 4, 8].includes(size)) return `float${8 * size}` as Precision
  return type === ENUMERATION && size === 1 && choices?.members.TRUE === 1 ? "bool" : undefined
}

/** Complex numbers are records of two like members: `r` and `i` from h5py, `real` and `imag` from MATLAB and ISMRMRD. */
export const numberTypeOf = (metadata: Metadata): Omit<Description, "name"> | undefined => {
  const { shape, size, compound_type: record } = metadata
  if (!shape?.every((n) => Number.isSafeInteger(n) && n >= 0)) return undefined
  const [re, im, more] = record?.members ?? [metadata]
  const precision = re && precisionOf(re)
  if (!precision) return undefined
  if (!record) return { shape, complex: false, precision }
  const names = record.members.map(({ name }) => name).join()
  const paired = !more && /^(r,i|re,im|real,imag)$/i.test(names) && precisionOf(im) === precision
  return paired && record.members[1].offset === re.size && size === 2 * re.size
    ? { shape, complex: true, precision }
    : undefined
}

/** With `reversed`, the axes are in the order of a column-major program. */
export const readArray = (file: Hdf5, path: string, limits: Limits, reversed = false, window?: Window): Vec => {
  const whole = numberTypeOf(file.metadata(path)) ?? refuse(`The file is damaged: ${printable(path)} holds no numbers.`)
  const type = window ? { ...whole, shape: shapeOf(window) } : whole
  checkFits(type, limits)
  const stored = file.withRecords(path, (records) => readNumbers(records, type.precision, true), window)
  return vecOf(stored, {
    shape: reversed ? type.shape.toReversed() : type.shape,
    columnMajor: reversed,
    step: type.complex ? 2 : 1,
  })
}

/** The path of every dataset. */
export const datasetsOf = (file: Hdf5): ReadonlyArray<string> => {
  const paths: Array<string> = []
  let visits = 0
  const visit = (group: string, depth: number): void => {
    if (depth > MAX_DEPTH) refuse(`Groups are nested more than ${MAX_DEPTH} deep.`)
    for (const name of file.names(group || "/")) {
      if (++visits > MAX_ARRAYS) refuse(`The file holds more than ${MAX_ARRAYS} arrays.`)
      const path = `${group}/${name}`
      const type = file.typeOf(path)
      if (type === "group") visit(path, depth + 1)
      else if (type === "dataset") paths.push(path)
    }
  }
  visit("", 0)
  return paths
}

/** A dataset under its path, as h5py gives it, or nothing if it holds no numbers. */
export const arrayEntries = (file: Hdf5, path: string, limits: Limits): ReadonlyArray<Entry> => {
  const type = numberTypeOf(file.metadata(path))
  const load = (window?: Window): Decoded<Vec> =>
    attempt(() => withHdf5(file.source, (again) => readArray(again, path, limits, false, window)))
  return type
    ? [{ name: printable(path.slice(1)), ...type, load: () => load(), windows: { columnMajor: false, load } }]
    : []
}
