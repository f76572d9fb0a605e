import { readFileSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { Op, Vec } from "schur"
import { expect, onTestFinished, test, vi } from "vitest"
import { balls, coilMaps, polar, radial, tabulate, throughCoils, whiteNoise } from "../support/scans.ts"
import { errorOf, reconstructed, stored } from "./arrays.ts"
import { FROM_SOURCE } from "./batch-files.ts"
import { schur, scratch } from "./run.ts"

const PLAIN = ["--penalty", "none"]
const truth = balls([48, 48])
const F = Op.fourier([48, 48])
const kspace = Vec.add(Op.apply(F, truth), whiteNoise([48, 48], 0.03, 1))
const chopped = Vec.multiply(
  kspace,
  tabulate([48], (line) => (-1) ** line),
)
const imageOf = async (values, ...flags) => (await reconstructed(await stored(values), ...flags)).x
const distance = (a, b) => Vec.norm(Vec.subtract(a, b)) / Vec.norm(b)

test.each([[[1, 2, 0]], [[0, 1, 2]]])("real and imaginary parts on an axis give one image: %j", async (order) => {
  const parts = Vec.transpose(Vec.stack([kspace.re, kspace.im].map((part) => Vec.real(part, [48, 48]))), order)
  expect(await imageOf(parts)).toEqual(await imageOf(kspace))
})

test("the summary and info give each axis's role, and its source", async () => {
  const path = await stored(throughCoils(F, coilMaps(4, [48, 48]), truth))
  const roles = /axis 0 +coil, from the data: .*smooth maps\n +axis 1 +k-space, from the data: it has an echo\n/
  expect((await schur(["info", path])).stdout).toMatch(roles)
  const { stdout } = await schur(["recon", path, "-o", `${path}.nii`, ...PLAIN])
  expect(stdout).toMatch(roles)
  expect(stdout).toMatch(/orientation +unknown/)
  expect((await reconstructed(path, ...PLAIN)).summary).toMatchObject({ axes: [1, 2], coilAxis: 0, warnings: [] })
  expect((await reconstructed(path, ...PLAIN, "--axes", "0,1,2")).summary).toMatchObject({
    axes: [0, 1, 2],
    coilAxis: null,
    roles: [{ source: "flag" }, { source: "flag" }, { source: "flag" }],
  })
})

test("chopped k-space gets a warning, whose flag mends it", async () => {
  const path = await stored(chopped)
  const { stderr, codes } = await reconstructed(path)
  expect([stderr, codes]).toEqual([expect.stringMatching(/^schur: warning: .* --chopped 1\.\n$/), ["chopped"]])
  expect(await reconstructed(path, "--chopped", "1")).toMatchObject({ x: await imageOf(kspace), stderr: "" })
})

test.each([24, 25])("the output of a plain FFT of length %d gets the two flags that mend it", async (n) => {
  const image = balls([n, n])
  const dft = Op.dense(tabulate([n, n], (k, j) => polar(n ** -0.5, (-2 * Math.PI * k * j) / n)))
  const path = await stored(Op.apply(Op.kron(dft, dft), image))
  const flags = (await reconstructed(path, ...PLAIN)).stderr.match(/--\w+ [\d,]+/g).flatMap((flag) => flag.split(" "))
  expect(flags).toEqual(["--uncentered", "0,1", "--chopped", "0,1"])
  const { x, codes } = await reconstructed(path, ...PLAIN, ...flags)
  expect([distance(x, image) < 1e-12, codes]).toEqual([true, []])
})

test("a mask moves with uncentered k-space", async () => {
  const lines = tabulate([48, 48], (_, line) => Number(line < 36))
  const moved = (v) =>
    tabulate([48, 48], (i, j) => [v.re, v.im ?? []].map((part) => part[48 * i + ((j + 24) % 48)] ?? 0))
  const x = await imageOf(moved(kspace), ...PLAIN, "--uncentered", "1", "--mask", await stored(moved(lines)))
  expect(x).toEqual(await imageOf(Vec.multiply(kspace, lines), ...PLAIN))
})

test("--strict makes a warning an error, and writes nothing", async () => {
  expect(await reconstructed(await stored(chopped), "--strict")).toEqual({
    code: 2,
    stderr: expect.stringMatching(/--chopped 1.*--strict/),
    written: false,
  })
  expect((await reconstructed(await stored(kspace), "--strict")).code).toBe(0)
})

const lines = tabulate([48], (line) => Number(Math.abs(line - 23.5) < 5 || line % 3 === 0))

test("a solve that is far from its end says so", async () => {
  const path = await stored(Vec.multiply(kspace, lines))
  expect((await reconstructed(path, "--penalty", "tv", "--tau", "0.05", "--iterations", "2")).codes).toEqual([
    "not-converged",
  ])
  expect((await reconstructed(path, "--penalty", "tv", "--tau", "0.05")).codes).toEqual([])
})

test("a batch keeps warnings in its records, repeats them when it skips, and fails them with --strict", async () => {
  vi.stubEnv("NODE_OPTIONS", FROM_SOURCE).stubEnv("SCHUR_QUEUE", "")
  onTestFinished(() => void vi.unstubAllEnvs())
  const [path, out] = [await stored(chopped), scratch()]
  const batch = (...flags) => schur(["batch", path, "--out", out, ...PLAIN, ...flags])
  for (const stdout of [/1 done/, /1 skipped/])
    expect(await batch()).toEqual({
      code: 0,
      stdout: expect.stringMatching(stdout),
      stderr: expect.stringMatching(/warning: .*array.npy: .*--chopped/),
    })
  expect(JSON.parse(readFileSync(join(out, "array.npy.schur.json"), "utf8")).solution.warnings).toMatchObject([
    { code: "chopped" },
  ])
  expect((await batch("--strict")).code).toBe(3)
}, 60_000)

test.each(["float64", "float32"])("lines that the rounding of %s fills count as unmeasured", async (precision) => {
  const exact = Vec.multiply(kspace, lines)
  const image = Op.apply(Op.adjoint(F), exact)
  const rounded = Op.apply(
    F,
    precision === "float32" ? Vec.complex(image.re.map(Math.fround), image.im.map(Math.fround), image.shape) : image,
  )
  expect(distance(await imageOf(rounded), await imageOf(exact))).toBeLessThan(1e-4)
})

const path = radial(32, 52)
const samples = Op.apply(Op.nufft([32, 32], { trajectory: path }), balls([32, 32]))
const along = async (trajectory, ...flags) =>
  reconstructed(await stored(samples), ...PLAIN, "--trajectory", await stored(trajectory), ...flags)

test.each([
  ["radians", Math.PI / 16, []],
  ["normalized", 1 / 32, []],
  ["per-meter", 5, ["--fov-mm", "200"]],
])("a trajectory in the unit %s is refused by that name, and works with it", async (unit, factor, flags) => {
  const trajectory = Vec.scale(path, factor)
  expect(await along(trajectory, "--image-size", "32,32")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(`--trajectory-unit ${unit}`),
  })
  expect((await along(trajectory)).stderr).toContain(`--trajectory-unit ${unit}`)
  const { x, codes } = await along(trajectory, "--image-size", "32,32", "--trajectory-unit", unit, ...flags)
  expect([errorOf(x, (await along(path)).x) < 1e-3, codes]).toEqual([true, []])
})

test("a trajectory may be kx + i·ky", async () =>
  expect((await along(Vec.complex(...[0, 1].map((k) => Vec.slice(path, 2, k).re), samples.shape))).x).toEqual(
    (await along(path)).x,
  ))

test("a coarser image than the scan's is made, with a warning that a flag silences", async () => {
  expect((await along(path, "--image-size", "16,16")).codes).toEqual(["trajectory-reach"])
  expect((await along(path, "--image-size", "16,16", "--trajectory-unit", "cycles")).codes).toEqual([])
})

test.each([
  ["meas.dat", [0, 0, 0, 0, 2, 0, 0, 0, ...Array(24).fill(0)], /This is Siemens raw data.*siemens_to_ismrmrd/],
  ["scan.mrd", Buffer.from("yardl\x01\0\0\0"), /MRD stream.*mrd_to_ismrmrd/],
  ["scan.bin", Buffer.from("yardl\x01\0\0\0"), /MRD stream/],
])("%s is named, with the way to convert it", async (name, bytes, message) => {
  const file = join(scratch(), name)
  writeFileSync(file, Uint8Array.from(bytes))
  expect(await schur(["info", file])).toMatchObject({ code: 2, stderr: expect.stringMatching(message) })
})
