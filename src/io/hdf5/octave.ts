/** Octave's `save -hdf5`: a group for each variable, with its type as text and its value in column-major order. */
import { Vec } from "../../vector/vec.ts"
import { attempt, printable, refuse } from "../error.ts"
import type { Entry, Limits } from "../format.ts"
import { fromColumns } from "../mat/columns.ts"
import { isLength } from "../sizes.ts"
import { sparseEntry } from "../sparse.ts"
import { arrayEntries, numberTypeOf, readArray } from "./arrays.ts"
import { type Hdf5, withHdf5 } from "./file.ts"

const isVariable = (file: Hdf5, group: string): boolean =>
  group !== "" && file.attribute(group, "OCTAVE_NEW_FORMAT") !== undefined

/** Members are named as in Octave: `/scan/value/kspace` is `scan.kspace`, and `/echoes/value/_2` is `echoes{3}`. */
const nameOf = (group: string): string =>
  printable(
    group
      .slice(1)
      .replace(/\/value\/_(\d+)/g, (_, index: string) => `{${Number(index) + 1}}`)
      .replaceAll("/value/", "."),
  )

const sparseOf = (file: Hdf5, group: string, limits: Limits): Entry => {
  const part = (from: Hdf5, key: string): Vec => readArray(from, `${group}/value/${key}`, limits)
  const shape = ["nr", "nc"].map((key) => part(file, key).re[0])
  const { complex = false, precision = "float64" } = numberTypeOf(file.metadata(`${group}/value/data`)) ?? {}
  if (!shape.every(isLength)) refuse(`The file is damaged: the sparse matrix ${nameOf(group)} has no shape.`)
  return sparseEntry({ name: nameOf(group), shape, complex, precision }, limits, () =>
    withHdf5(file.source, (again) =>
      fromColumns(shape, part(again, "cidx").re, limits, (count) => {
        const { re, im } = part(again, "data")
        if (re.length < count) refuse(`The file is damaged: a sparse matrix has ${re.length} of its ${count} values.`)
        return { rows: part(again, "ridx").re, values: new Vec([count], re.subarray(0, count), im?.subarray(0, count)) }
      }),
    ),
  )
}

/** `undefined` for a dataset that is not the value of a variable. Text and empty arrays give no entry. */
export const octaveEntries = (file: Hdf5, path: string, limits: Limits): ReadonlyArray<Entry> | undefined => {
  const [, group = "", part] = /^(.*)\/value(\/cidx|\/dims)?$/s.exec(path) ?? []
  if (!isVariable(file, group)) return undefined
  if (part) return part === "/cidx" ? [sparseOf(file, group, limits), ...arrayEntries(file, path, limits)] : []
  const type = numberTypeOf(file.metadata(path))
  const kind = file.text(`${group}/type`) ?? ""
  if (!type || kind.includes("string") || file.attribute(group, "OCTAVE_EMPTY_MATRIX") !== undefined) return []
  const load: Entry["load"] = () =>
    attempt(() => withHdf5(file.source, (again) => readArray(again, path, limits, true)))
  return [{ ...type, name: nameOf(group), formerName: printable(path.slice(1)), shape: type.shape.toReversed(), load }]
}
