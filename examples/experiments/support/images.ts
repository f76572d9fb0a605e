/** Making images, and laying them out as a PNG file. */
import { Effect } from "effect"
import { Vec } from "schur"
import { Io } from "schur/io"
import type { Figure } from "./experiment.ts"

export const tabulate = (rows: number, columns: number, value: (row: number, column: number) => number): Vec.Vec =>
  Vec.real(
    Float64Array.from({ length: rows * columns }, (_, k) => value(Math.floor(k / columns), k % columns)),
    [rows, columns],
  )

export const magnitudes = (v: Vec.Vec): Float64Array => Vec.toArrays(Vec.abs(v)).re

export const withPeak = (v: Vec.Vec, peak: number): Vec.Vec =>
  Vec.scale(v, peak / magnitudes(v).reduce((a, b) => Math.max(a, b)))

/** Small images are enlarged to this, since viewers would blur them. */
const TILE = 256
const GAP = 4

/** Rows of square images, on one gray scale from 0 to `white`. */
export const picture = (
  name: string,
  caption: string,
  rows: ReadonlyArray<ReadonlyArray<Vec.Vec>>,
  white: number,
): Effect.Effect<Figure, Error> => {
  const tiles = rows.map((row) => row.map((image) => ({ size: image.shape[0], values: magnitudes(image) })))
  const pitch = TILE + GAP
  const sheet = tabulate(rows.length * pitch - GAP, rows[0].length * pitch - GAP, (i, j) => {
    if (i % pitch >= TILE || j % pitch >= TILE) return white
    const { size, values } = tiles[Math.floor(i / pitch)][Math.floor(j / pitch)]
    const source = (k: number): number => Math.floor(((k % pitch) * size) / TILE)
    return values[source(i) * size + source(j)]
  })
  return Effect.map(Io.write(name, sheet, { white }), ([file]) => ({ ...file, caption }))
}
