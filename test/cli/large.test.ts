import { appendFileSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import * as Either from "fp-ts/lib/Either.js"
import { Op, Vec } from "schur"
import { Io } from "schur/io"
import { Mri } from "schur/mri"
import { expect, test } from "vitest"
import { load } from "../../src/cli/disk.ts"
import { Meter } from "../../src/cli/recon/meter.ts"
import { entriesOf } from "../../src/io/read.ts"
import { tilesOf } from "../../src/io/window.ts"
import { coilMaps, head, polar, tabulate, throughCoils, whiteNoise } from "../support/scans.ts"
import { expectClose, failure, run } from "../support/values.ts"
import { schur, scratch } from "./run.ts"

const save = async (path, values, options?) => {
  for (const file of await run(Io.write(path, values, options))) writeFileSync(file.name, file.bytes)
  return path
}
const read = async (path) => (await run(Io.read(await run(load(path))))).values
const inFloat32 = (v) => {
  const { re, im, shape } = Vec.toArrays(v)
  return Vec.complex(Float32Array.from(re), Float32Array.from(im), shape)
}

test.each(["npy", "cfl"])("a window of a .%s is that part of the array", async (format) => {
  const values = tabulate([5, 7, 4], (i, j, k) => [100 * i + 10 * j + k, -j])
  const [entry] = await run(entriesOf(await run(load(await save(join(scratch(), `a.${format}`), values)))))
  const spans = [
    { start: 1, count: 2, step: 3 },
    { start: 2, count: 4, step: 1 },
    { start: 0, count: 2, step: 2 },
  ]
  const expected = tabulate([2, 4, 2], (i, j, k) => [100 * (1 + 3 * i) + 10 * (2 + j) + 2 * k, -2 - j])
  expectClose(Either.getOrElse(() => undefined)(entry.windows.load(spans)), expected, 0)
})

test.each([1, 3, 8, 29, 1000])("tiles of at most %d entries follow each other through the array", (size) => {
  let next = 0
  for (const [a, b, c] of tilesOf([3, 5, 4], size, false)) {
    expect((a.start * 5 + b.start) * 4 + c.start).toBe(next)
    expect(a.count * b.count * c.count).toBeLessThanOrEqual(size)
    next += a.count * b.count * c.count
  }
  expect(next).toBe(60)
})

test("a large .cfl is converted and surveyed under a limit that it exceeds", { timeout: 180_000 }, async () => {
  const folder = scratch()
  const noise = inFloat32(whiteNoise([130, 129, 64, 1], 2, 1))
  const values = Vec.multiply(noise, Vec.real([1, -1, 1, 0]))
  const input = await save(join(folder, "big.cfl"), values)
  for (const format of ["npy", "mat", "cfl", "nii"]) {
    const output = join(folder, `copy.${format}`)
    expect(await schur(["convert", input, output, "--max-bytes", "16M"])).toMatchObject({ code: 0, stderr: "" })
    expectClose(await read(output), values, 0)
  }
  const [summary] = JSON.parse((await schur(["info", input, "--json", "--max-bytes", "16M"])).stdout)
  expect(summary.samplingRatio).toBe(0.75)
  expect(summary.noiseLevel).toBeCloseTo(2, 1)

  const refused = await schur(["recon", input, "-o", join(folder, "x.npy"), "--max-bytes", "16M"])
  expect(refused.stderr).toMatch(/above the limit of 16777216\. Raise it with --max-bytes/)
  const opened = await run(load(input))
  appendFileSync(input, "more")
  expect((await failure(Io.read(opened))).message).toMatch(/changed while it was read/)
})

test("many slices are solved in parts, with the magnitudes and phases of the whole", { timeout: 180_000 }, async () => {
  const [folder, shape] = [scratch(), [128, 160]]
  const one = throughCoils(Op.fourier(shape), coilMaps(4, shape), head(shape))
  // Coils first, so that the slices are not the outer axis of the file.
  const turns = tabulate([1, 52, 1, 1], (_, k) => polar(1 + k / 100, 0.1 * k))
  const kspace = Vec.add(Vec.multiply(Vec.reshape(one, [4, 1, ...shape]), turns), whiteNoise([1, 1, ...shape], 0.01, 1))
  const [input, output] = [await save(join(folder, "k.npy"), kspace), join(folder, "x.npy")]
  const line = ["recon", input, "-o", output, "--penalty", "none", "--coil-axis", "0", "--axes", "2,3", "--json"]
  const { stdout, stderr } = await schur([...line, "--max-bytes", "48M"], { isTTY: true })
  expect(JSON.parse(stdout).parts).toEqual({ axis: 1, count: 5 })
  expect(stderr).toMatch(/part 5 of 5, estimating coil maps/)

  const x = await read(output)
  const middle = Vec.slice(x, 0, 26)
  expect(
    Vec.norm(Vec.subtract(Vec.abs(middle), Vec.scale(Vec.abs(head(shape)), 1.26))) / Vec.norm(middle),
  ).toBeLessThan(0.04)
  for (const k of [0, 10, 11, 51]) {
    const { re, im } = Vec.dot(middle, Vec.slice(x, 0, k))
    const [cos, sin] = polar((1 + k / 100) / 1.26, 0.1 * (k - 26))
    expect(Math.hypot(re / Vec.norm(middle) ** 2 - cos, im / Vec.norm(middle) ** 2 - sin)).toBeLessThan(0.01)
  }
})

test("the bar names each stage from the checks on, and never goes back", async () => {
  const [folder, shape] = [scratch(), [32, 32]]
  const kspace = Mri.addNoise(throughCoils(Op.fourier(shape), coilMaps(4, shape), head(shape)), {
    deviation: 0.02,
    seed: 1,
  })
  const line = ["recon", await save(join(folder, "k.npy"), kspace), "-o", join(folder, "x.npy"), "--coil-axis", "0"]
  const { stderr } = await schur(line, { isTTY: true })
  expect(stderr).toMatch(/reading.*checking the scan.*the noise.*coil maps.*first pass.*solving.*patches/s)
  const lengths = stderr
    .split("\r")
    .filter((frame) => frame.includes("░"))
    .map((frame) => frame.split("█").length)
  expect(lengths).toEqual(lengths.toSorted((a, b) => a - b))
})

test("the time left follows from the share that is done", () => {
  const meter = new Meter({ iterations: 10 })
  meter.onStart({ penalty: "tv", maps: false })
  meter.start -= 20_000
  meter.onStage("solve")
  for (const iterations of [1, 2, 3, 4, 5]) meter.onStep({ method: "admm", iterations, objective: 1 })
  expect(meter.fraction).toBeCloseTo(0.65)
  expect(meter.label).toBe("solving, admm, step 5, about 11 s left")
})
