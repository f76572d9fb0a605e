/** Vectors in a document: as nested lists, as `{ shape, re, im }`, or as a reference to a file. */
import * as Either from "fp-ts/lib/Either.js"
import * as t from "io-ts"
import { pick } from "../../vector/arithmetic.ts"
import * as check from "../../vector/check.ts"
import { InputError } from "../../vector/errors.ts"
import { type Shape, showShape } from "../../vector/shape.ts"
import { checkReal, reshape, Vec } from "../../vector/vec.ts"
import type { SparseMatrix } from "../format.ts"
import { isObject, type Json } from "../json/json.ts"
import { building, built, choice, type Codec, type Form, form, member, mistake, pathOf, struct } from "./codec.ts"
import { at, Pending, type Reference, settle } from "./draft.ts"
import { arrayShape, entry, excessOf, listOf, SHAPE_LIMIT, text, whole } from "./scalars.ts"

type Entries = ReadonlyArray<number | string>

const entries = listOf("a flat list of numbers", entry)

const pack = (values: Entries): Float64Array => new Float64Array(values as ReadonlyArray<number>)

const encode = ({ shape, re, im }: Vec): Json => (shape.length === 1 && !im ? re : { shape, re, im })

/** Lists of exactly this shape. Their innermost lists are collected in `rows`. */
const block = ([length, ...rest]: Shape, rows: Array<Entries>): Form<unknown> => {
  const inner = rest.length ? block(rest, rows) : undefined
  return form<unknown>(`a list of ${length}, like the first`, (input, context) => {
    if (!Array.isArray(input) || input.length !== length) return t.failure(input, context)
    if (!inner) return Either.Functor.map(entries.validate(input, context), (row) => rows.push(row))
    for (const [index, item] of input.entries()) {
      const result = member(inner, index, item, context)
      if (Either.isLeft(result)) return result
    }
    return t.success(input)
  })
}

const nested = form<Vec>("nested lists", (input, context) => {
  const shape: Array<number> = []
  for (let first = input; Array.isArray(first); first = first[0]) shape.push(first.length)
  const excess = excessOf(shape)
  if (excess) return mistake(context, SHAPE_LIMIT, excess)
  const rows: Array<Entries> = []
  return Either.Functor.map(block(shape, rows).validate(input, context), () => {
    const length = shape[shape.length - 1]
    const re = new Float64Array(rows.length * length)
    rows.forEach((row, k) => re.set(pack(row), k * length))
    return new Vec(shape, re)
  })
})

const parts = building(
  struct({ re: entries }, { im: entries, shape: arrayShape }),
  ({ re, im, shape = [re.length] }) => {
    if (im && im.length !== re.length)
      throw new InputError({
        message: `expected as many numbers in im as in re, ${re.length}, but found ${im.length}.`,
      })
    return reshape(new Vec([re.length], pack(re), im && pack(im)), shape)
  },
)

const referenceForm = struct(
  { file: text("the path of a file") },
  {
    variable: text("the name of a variable"),
    columns: listOf("a list of columns, counted from 0", whole(0)),
    shape: arrayShape,
  },
)

const columnsOf = (table: Vec, columns: ReadonlyArray<number>): Vec => {
  if (table.shape.length !== 2)
    throw new InputError({ message: `expected a table of two axes, but found ${showShape(table.shape)}.` })
  const [[rows, width], count] = [table.shape, columns.length]
  const chosen = check.indices("The columns", columns, width)
  if (new Set(chosen).size < count) throw new InputError({ message: "expected each column once." })
  return pick(
    table,
    new Int32Array(rows * count).map((_, k) => Math.floor(k / count) * width + chosen[k % count]),
    [rows, count],
  )
}

const reference = form<Vec>(referenceForm.name, (input, context) =>
  Either.Functor.map(referenceForm.validate(input, context), (draft) => {
    const { file, variable } = input as Omit<Reference, "path">
    const source: Reference = { path: pathOf(context), file, variable }
    return new Pending([source], (scope) => {
      const [{ columns, shape }, stored] = [settle(draft, scope), scope.arrayOf(source)]
      const values = columns ? at([...source.path, "columns"], () => columnsOf(stored, columns)) : stored
      return shape ? at([...source.path, "shape"], () => reshape(values, shape)) : values
    })
  }),
)

const matrixForm = struct(
  { op: text("a kind"), file: text("the path of a file") },
  { variable: text("the name of a variable") },
)

/** An operator whose keys `file` and `variable` name a sparse matrix. */
export const matrixReference = form<SparseMatrix>(matrixForm.name, (input, context) =>
  Either.Functor.map(matrixForm.validate(input, context), () => {
    const { file, variable } = input as Omit<Reference, "path">
    const source: Reference = { path: pathOf(context), file, variable, sparse: true }
    return new Pending([source], (scope) => scope.matrixOf(source))
  }),
)

export const vector: Codec<Vec> = choice(
  'an array: a list of numbers, { "re", "im", "shape" } or { "file", "variable" }',
  (input) => {
    if (!isObject(input)) return Array.isArray(input) ? nested : undefined
    return "file" in input || "variable" in input ? reference : "re" in input || "im" in input ? parts : undefined
  },
  encode,
)

/** Flat indices, in an array of any shape. The operator that takes them checks their range. */
export const indices: Codec<ArrayLike<number>> = built<Vec, ArrayLike<number>>(
  vector,
  (values) => checkReal("The indices", values).re,
  (values) => new Vec([values.length], new Float64Array(values)),
)
