import { writeFileSync } from "node:fs"
import { join } from "node:path"
import * as Effect from "effect/Effect"
import { Op, Vec } from "schur"
import { Io } from "schur/io"
import { Mri } from "schur/mri"
import { expect, test } from "vitest"
import { load, readFile } from "../../src/cli/disk.ts"
import { schur, scratch } from "../cli/run.ts"
import { dataPath, measured } from "../support/atlas.ts"
import { snr } from "../support/scans.ts"
import { run } from "../support/values.ts"

const [table, grid] = [dataPath("osii-field-map/field.csv"), dataPath("lumc-50mT/B0map.mat")]
const center = [243, 163.97, 277.22]

/** Each map, and its own samples in the image's plane: [right, up] in mm, and the field in mT. */
const maps = [
  [
    "the OSI² table",
    { values: { file: table, columns: [6] }, positions: { file: table, columns: [0, 1, 2] }, center },
    async () => {
      const { re } = Vec.toArrays(await measured("osii-field-map/field.csv"))
      const rows = Array.from({ length: re.length / 7 }, (_, row) => re.subarray(7 * row, 7 * row + 7))
      return rows
        .filter((row) => Math.abs(row[2] - center[2]) < 0.1)
        .map((row) => [row[0] - center[0], row[1] - center[1], row[6]])
    },
  ],
  [
    "Leiden's grid",
    { values: { file: grid, variable: "Pre_shimmed" }, positions: 5 },
    async () => {
      const { re } = Vec.toArrays(Vec.slice(await measured("lumc-50mT/B0map.mat", "Pre_shimmed"), 2, 30))
      return Array.from(re, (value, at) => [5 * (Math.floor(at / 45) - 22), 5 * ((at % 45) - 22), Math.abs(value)])
    },
  ],
]

test.each(maps)("%s encodes an image, from a problem file", async (name, source, samplesOf) => {
  const [size, anglesDegrees] = [15, Array.from({ length: 36 }, (_, k) => 10 * k)]
  const map = { ...source, fieldUnit: "mT", lengthUnit: "mm", size, fieldOfViewMeters: 0.15, anglesDegrees }
  const operator = { op: "fieldEncoding", measured: map, samples: 64, dwell: 2e-5 }
  const bytesOf = (path) => Effect.map(readFile(path), ({ bytes }) => bytes)
  const A = await run(Io.decodeOperator(JSON.stringify({ version: 1, operator }), { load: bytesOf }))

  // The pixels lie 10 mm apart, on points that were measured.
  const fitted = Vec.toArrays(A.parameters.fields).re
  const pairs = (await samplesOf())
    .map(([right, up, value]) => [7 - up / 10, 7 + right / 10, value])
    .filter(
      ([row, column, value]) =>
        value > 0 && [row, column].every((i) => Math.abs(i - Math.round(i)) < 0.01 && Math.abs(i - 7) < 7.5),
    )
    .map(([row, column, value]) => [1e3 * fitted[size * Math.round(row) + Math.round(column)], value])
  const miss = Math.sqrt(pairs.reduce((sum, [fit, value]) => sum + (fit - value) ** 2, 0) / pairs.length)
  const span = Math.max(...pairs.map(([, value]) => value)) - Math.min(...pairs.map(([, value]) => value))
  console.log(
    `${name}: the fit misses ${pairs.length} points by ${(1e3 * miss).toFixed(1)} µT, of a span of ${(1e3 * span).toFixed(0)} µT`,
  )
  expect(pairs.length).toBeGreaterThan(200)
  expect(miss).toBeLessThan(0.05 * span)

  const folder = scratch()
  const truth = Mri.sheppLogan(size)
  const { shape, re, im } = Vec.toArrays(Op.apply(A, truth))
  const problem = { version: 1, A: operator, b: { shape, re: [...re], im: [...im] }, solver: { maxIterations: 500 } }
  writeFileSync(join(folder, "problem.json"), JSON.stringify(problem))
  expect(await schur(["solve", join(folder, "problem.json"), "-o", join(folder, "x.npy")])).toMatchObject({ code: 0 })
  expect(snr((await run(Effect.flatMap(load(join(folder, "x.npy")), Io.read))).values, truth)).toBeGreaterThan(15)
})
