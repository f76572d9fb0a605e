/** `schur info` */
import * as Effect from "effect/Effect"
import * as Either from "fp-ts/lib/Either.js"
import type { Decoded } from "../io/error.ts"
import type { Description, Entry } from "../io/format.ts"
import { lift } from "../io/lift.ts"
import { choose, describe, entriesOf } from "../io/read.ts"
import { countOf } from "../io/sizes.ts"
import { showShape } from "../vector/shape.ts"
import type { Vec } from "../vector/vec.ts"
import { load } from "./disk.ts"
import { withAdvice } from "./input.ts"
import type { Terminal } from "./terminal.ts"

export interface InfoFlags {
  readonly variable?: string
  readonly json?: boolean
}

interface Summary extends Description {
  /** The share of entries that are not exactly zero, which in k-space is the share that was measured. */
  readonly samplingRatio: number
  /** How many entries are NaN or infinite. */
  readonly notFinite: number
}

const measure = (description: Description, { re, im }: Vec): Summary => {
  let [measured, notFinite] = [0, 0]
  for (let i = 0; i < re.length; i++) {
    const y = im ? im[i] : 0
    if (re[i] !== 0 || y !== 0) measured++
    if (!Number.isFinite(re[i]) || !Number.isFinite(y)) notFinite++
  }
  return { ...description, samplingRatio: measured / (countOf(description.shape) || 1), notFinite }
}

const summarize = (entry: Entry): Decoded<Summary> =>
  Either.Functor.map(
    entry.loadSparse ? Either.Functor.map(entry.loadSparse(), ({ values }) => values) : entry.load(),
    (values) => measure(describe(entry), values),
  )

const rounded = (value: number): number => Number(value.toPrecision(4))

const factsOf = (summary: Summary): Readonly<Record<string, string | number | false | undefined>> => ({
  [summary.complex && !summary.sparse ? "sampling ratio" : "not zero"]:
    !summary.shape.includes(0) && `${rounded(100 * summary.samplingRatio)}%`,
  "NaN or infinite": summary.notFinite > 0 && summary.notFinite,
  axes: summary.axisNames?.join(", "),
  columns: summary.columns?.join(", "),
  "coil axis": summary.coilAxis,
  "k-space axes": summary.kspaceAxes?.join(", "),
  "readout axis": summary.readoutAxis,
  "image shape": summary.imageShape && showShape(summary.imageShape),
  "voxel size": summary.voxelSizeMm && `${summary.voxelSizeMm.map(rounded).join(" × ")} mm`,
  "dwell time": summary.dwellSeconds && `${rounded(summary.dwellSeconds * 1e6)} µs`,
  averages: summary.averageCount,
})

const table = (rows: Readonly<Record<string, unknown>>, indent: string): ReadonlyArray<string> => {
  const given = Object.entries(rows).filter(([, value]) => value !== undefined && value !== false)
  const width = given.reduce((most, [key]) => Math.max(most, key.length), 0)
  return given.map(([key, value]) => `${indent}${key.padEnd(width)}  ${[value].flat().join(", ")}`.trimEnd())
}

const show = (summary: Summary): string => {
  const { name, shape, complex, precision, sparse, header } = summary
  const type = [sparse && "sparse", complex && "complex", precision].filter(Boolean).join(" ")
  const heading = `${name || "The array"}: ${showShape(shape)}, ${type}`
  return [heading, ...table(factsOf(summary), "  "), ...(header ? ["  header", ...table(header, "    ")] : [])].join(
    "\n",
  )
}

export const info = Effect.fnUntraced(function* (input: string, { variable, json }: InfoFlags, { stdout }: Terminal) {
  const all = yield* entriesOf(yield* load(input))
  const entries =
    variable === undefined && all.length > 0
      ? all
      : [
          yield* Effect.mapError(
            lift(input, () => choose(all, variable)),
            withAdvice,
          ),
        ]
  const summaries = yield* Effect.forEach(entries, (entry) =>
    lift(entries.length > 1 ? `${input}: ${entry.name}` : input, () => summarize(entry)),
  )
  stdout.write(`${json ? JSON.stringify(summaries) : summaries.map(show).join("\n")}\n`)
})
