/** Reads MAT v7.3: HDF5 with MATLAB's classes as attributes, and the axes of every array in reverse. */
import type { Shape } from "../../vector/shape.ts"
import { Vec } from "../../vector/vec.ts"
import { attempt, printable, refuse } from "../error.ts"
import type { Decoder, Description, Entry, Limits, Precision, SparseMatrix } from "../format.ts"
import { numberTypeOf, readArray } from "../hdf5/arrays.ts"
import { type Hdf5, withHdf5 } from "../hdf5/file.ts"
import { checkHeaps } from "../hdf5/heaps.ts"
import { sourceOf } from "../source.ts"
import { countOf, isLength, MAX_ARRAYS, MAX_AXES, MAX_DEPTH } from "../sizes.ts"
import { sparseEntry } from "../sparse.ts"
import { fromColumns } from "./columns.ts"
import { damaged } from "./elements.ts"

const REFERENCES = "/#refs#"

const precisionOf = (kind: unknown): Precision | undefined => {
  if (typeof kind === "string" && /^u?int(8|16|32|64)$/.test(kind)) return kind as Precision
  return kind === "double" ? "float64" : kind === "single" ? "float32" : kind === "logical" ? "bool" : undefined
}

/** An empty array stores its lengths in place of its values. */
const emptyShape = (file: Hdf5, path: string): Shape => {
  const shape = Array.from(readArray(file, path, { maxBytes: 8 * MAX_AXES }).re)
  return shape.includes(0) && shape.every(isLength) ? shape : damaged("an empty array has entries")
}

const readSparse = (file: Hdf5, path: string, { shape, complex }: Description, limits: Limits): SparseMatrix =>
  fromColumns(shape, readArray(file, `${path}/jc`, limits).re, limits, (count) => {
    const none = new Vec([0], new Float64Array(0), complex ? new Float64Array(0) : undefined)
    const [rows, { re, im }] = ["ir", "data"].map((key) => (count ? readArray(file, `${path}/${key}`, limits) : none))
    if (re.length < count) damaged(`a sparse matrix has ${re.length} of its ${count} values`)
    return { rows: rows.re, values: new Vec([count], re.subarray(0, count), im?.subarray(0, count)) }
  })

const sparseOf = (file: Hdf5, path: string, name: string, precision: Precision, limits: Limits): Entry => {
  const shape = [file.attribute(path, "MATLAB_sparse"), countOf(file.metadata(`${path}/jc`).shape ?? [0]) - 1]
  if (!shape.every(isLength)) return damaged(`the sparse matrix ${name} has no shape`)
  const complex = file.names(path).includes("data") && numberTypeOf(file.metadata(`${path}/data`))?.complex === true
  const description = { name, shape, complex, precision }
  return sparseEntry(description, limits, () =>
    withHdf5(file.source, (again) => readSparse(again, path, description, limits)),
  )
}

const denseOf = (file: Hdf5, path: string, name: string, precision: Precision, limits: Limits): Entry => {
  if (file.attribute(path, "MATLAB_empty")) {
    const values = new Vec(emptyShape(file, path), new Float64Array(0))
    return { name, shape: values.shape, complex: false, precision, load: () => attempt(() => values) }
  }
  const metadata = file.metadata(path)
  const { complex, shape } = numberTypeOf(metadata) ?? damaged(`${name} holds no numbers`)
  const load = (): Vec => withHdf5(file.source, (again) => readArray(again, path, limits, true))
  return { name, shape: shape.toReversed(), complex, precision, load: () => attempt(load) }
}

const entriesOf = (file: Hdf5, limits: Limits): ReadonlyArray<Entry> => {
  const entries: Array<Entry> = []
  let visits = 0
  const visit = (path: string, name: string, depth: number): void => {
    if (++visits > MAX_ARRAYS) refuse(`The file holds more than ${MAX_ARRAYS} arrays.`)
    if (depth > MAX_DEPTH) refuse(`Structs and cells are nested more than ${MAX_DEPTH} deep.`)
    const type = file.typeOf(path)
    const kind = type && file.attribute(path, "MATLAB_class")
    const precision = precisionOf(kind)
    if (precision) entries.push((type === "group" ? sparseOf : denseOf)(file, path, name, precision, limits))
    else if (kind === "cell" && type === "dataset")
      file.targets(path, REFERENCES)?.forEach((cell, i) => visit(cell, `${name}{${i + 1}}`, depth + 1))
    else if (kind === "struct" && type === "group") {
      for (const field of file.names(path)) {
        const member = `${path}/${field}`
        // In an array of structs, a field has no class of its own, and refers to its value in each element.
        const listed = file.typeOf(member) === "dataset" && !file.attribute(member, "MATLAB_class")
        const elements = (listed && file.targets(member, REFERENCES)) || [member]
        elements.forEach((element, i) =>
          visit(element, `${name}${elements.length > 1 ? `(${i + 1})` : ""}.${printable(field)}`, depth + 1),
        )
      }
    }
  }
  for (const name of file.names("/")) if (!name.startsWith("#")) visit(`/${name}`, printable(name), 0)
  return entries
}

export const decode: Decoder = (given, limits) =>
  attempt(() => {
    const source = sourceOf(given)
    checkHeaps(source)
    return withHdf5(source, (file) => entriesOf(file, limits))
  })
