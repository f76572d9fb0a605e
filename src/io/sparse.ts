/** Between a matrix's list of entries and its full array. */
import { showShape } from "../vector/shape.ts"
import { allocate, Vec } from "../vector/vec.ts"
import { attempt, refuse } from "./error.ts"
import type { Description, Entry, Limits, SparseMatrix } from "./format.ts"
import { checkLimit, countOf } from "./sizes.ts"

/** Two indices and a complex value. */
const BYTES_PER_ENTRY = 24

/** Indices are 32-bit integers. */
export const MAX_SIDE = 2 ** 31 - 1

export const checkEntries = (count: number, limits: Limits): void =>
  checkLimit(`A sparse matrix of ${count} entries`, count * BYTES_PER_ENTRY, limits)

export const densify = ({ shape, rows, columns, values }: SparseMatrix): Vec => {
  const part = (stored: Float64Array): Float64Array => {
    const full = allocate(countOf(shape))
    for (let k = 0; k < stored.length; k++) full[rows[k] * shape[1] + columns[k]] += stored[k]
    return full
  }
  return new Vec(shape, part(values.re), values.im && part(values.im))
}

export const sparsify = ({ shape, re, im }: Vec): SparseMatrix => {
  if (shape.length !== 2) refuse(`A matrix has two axes, but the array has the shape ${showShape(shape)}.`)
  const all = new Int32Array(re.length)
  let count = 0
  for (let i = 0; i < re.length; i++) if (re[i] !== 0 || (im && im[i] !== 0)) all[count++] = i
  const places = all.subarray(0, count)
  const part = (full: Float64Array): Float64Array => Float64Array.from(places, (i) => full[i])
  return {
    shape,
    rows: places.map((i) => Math.floor(i / shape[1])),
    columns: places.map((i) => i % shape[1]),
    values: new Vec([count], part(re), im && part(im)),
  }
}

/** A matrix that a file keeps sparse, to be read either way. */
export const sparseEntry = (description: Description, limits: Limits, read: () => SparseMatrix): Entry => {
  const load = (): Vec => {
    const bytes = countOf(description.shape) * (description.complex ? 16 : 8)
    if (bytes > limits.maxBytes) {
      refuse(
        `As a full array, the sparse matrix of shape ${showShape(description.shape)} needs ${bytes} bytes of memory, ` +
          `above the limit of ${limits.maxBytes}. Io.readSparse and { "op": "sparse", "file": … } keep it sparse.`,
      )
    }
    return densify(read())
  }
  return { ...description, sparse: true, load: () => attempt(load), loadSparse: () => attempt(read) }
}
