/** The banner and the line of sizes of a Matrix Market file. */
import * as t from "io-ts"
import { printable, refuse } from "../error.ts"
import { MAX_SIDE } from "../sparse.ts"
import { linesOf, parseNumber } from "../text.ts"

export type Line = readonly [text: string, number: number]

const Banner = t.tuple([
  t.literal("matrix"),
  t.keyof({ coordinate: null, array: null }),
  t.keyof({ real: null, double: null, integer: null, "unsigned-integer": null, complex: null, pattern: null }),
  t.keyof({ general: null, symmetric: null, "skew-symmetric": null, hermitian: null }),
])

const Sizes = t.array(t.refinement(t.number, (n) => Number.isInteger(n) && n >= 0 && n <= MAX_SIDE))

export interface Header {
  readonly format: t.TypeOf<typeof Banner>[1]
  readonly field: t.TypeOf<typeof Banner>[2]
  readonly symmetry: t.TypeOf<typeof Banner>[3]
  readonly shape: ReadonlyArray<number>
  /** How many entries the file lists. */
  readonly count: number
}

/** The header, and the lines after it. */
export const readHeader = (text: string): Header & { readonly lines: Iterable<Line> } => {
  const lines = linesOf(text)
  const next = (wanted: (text: string) => boolean): Line | undefined => {
    for (let line = lines.next().value; line; line = lines.next().value) if (wanted(line[0])) return line
  }
  const [banner, first] =
    next((text) => /^%%?matrixmarket\b/i.test(text)) ??
    refuse("This is not a Matrix Market file: it lacks the line %%MatrixMarket.")
  const words = banner.toLowerCase().split(/\s+/).slice(1)
  if (!Banner.is(words) || (words[1] === "array" && words[2] === "pattern"))
    return refuse(
      `line ${first}: expected words like "matrix coordinate real general", but found "${printable(banner)}".`,
    )
  const [, format, field, symmetry] = words

  const [line, number] =
    next((text) => !text.startsWith("%")) ?? refuse("The file is cut short: it ends before its sizes.")
  const sizes: unknown = line.split(/\s+/).map(parseNumber)
  const expected = format === "array" ? ["rows", "columns"] : ["rows", "columns", "entries"]
  if (!Sizes.is(sizes) || sizes.length !== expected.length)
    return refuse(`line ${number}: expected the numbers of ${expected.join(", ")}, but found "${printable(line)}".`)
  const [rows, columns, listed] = sizes
  if (symmetry !== "general" && rows !== columns)
    refuse(`line ${number}: a ${symmetry} matrix cannot be ${rows} × ${columns}.`)
  const triangle = (rows * (symmetry === "skew-symmetric" ? rows - 1 : rows + 1)) / 2
  const count = listed ?? (symmetry === "general" ? rows * columns : Math.abs(triangle))
  return { format, field, symmetry, shape: [rows, columns], count, lines }
}
