import { Op, Solver, Vec } from "schur"
import { Mri } from "schur/mri"
import { expect, test } from "vitest"
import { errorOf, reconstructed, stored } from "../../cli/arrays.ts"
import { coilMaps, head, interference, tabulate, throughCoils, whiteNoise } from "../../support/scans.ts"
import { failure, run } from "../../support/values.ts"

const shape = [128, 48]
const truth = head(shape, [2.5, 1.2])
const clean = Op.apply(Op.fourier(shape), truth)
const rest = (v, first = 1) =>
  Vec.stack(Array.from({ length: v.shape[0] - first }, (_, k) => Vec.slice(v, 0, k + first)))

const scanWith = (changes, seed = 1) => {
  const channels = Vec.add(
    Vec.scale(interference(shape, 4, changes, seed), 0.25),
    whiteNoise([5, ...shape], 0.02, seed),
  )
  const radio = Vec.slice(channels, 0, 0)
  return { radio, kspace: Vec.add(clean, radio), detectors: rest(channels) }
}

/** What least squares over five taps leaves, when it is told the runs and sees no signal. */
const leftByOracle = async ({ radio, detectors }, changes) => {
  const [d, r] = [detectors, radio].map(Vec.toArrays)
  let squares = 0
  for (const [k, first] of [0, ...changes].entries()) {
    const lines = ([...changes, shape[1]][k] ?? 0) - first
    const at = (row, lag) => (Math.floor(row / lines) + lag) * shape[1] + first + (row % lines)
    const A = tabulate([shape[0] * lines, 20], (row, column) => {
      const place = at(row, (column % 5) - 2)
      const from = Math.floor(column / 5) * shape[0] * shape[1] + place
      return place < 0 || place >= shape[0] * shape[1] ? [0, 0] : [d.re[from], d.im[from]]
    })
    const b = tabulate([shape[0] * lines], (row) => [r.re[at(row, 0)], r.im[at(row, 0)]])
    squares += 2 * (await run(Solver.gcgls({ A: Op.dense(A), b }, { tolerance: 1e-5 }))).objective
  }
  return squares
}

test.each([[[]], [[17]], [[10, 24]], [[7, 22, 39]]])(
  "with changes at %j it is within 1 dB of a fit that knows them",
  async (changes) => {
    const scan = scanWith(changes, 1 + changes.length)
    const { kspace, runs } = await run(Mri.removeInterference(scan.kspace, scan.detectors))
    const loss = 10 * Math.log10(Vec.norm(Vec.subtract(kspace, clean)) ** 2 / (await leftByOracle(scan, changes)))
    const kept = Vec.dot(clean, kspace).re / Vec.norm(clean) ** 2
    if (process.env.FIGURES) console.log(changes, runs, loss, kept)
    expect(loss).toBeLessThan(1)
    expect(Math.abs(kept - 1)).toBeLessThan(0.01)
    expect(runs).toBe(changes.length + 1)
  },
)

test("the readout may be any axis, and lines may be missing", async () => {
  const { kspace, detectors } = scanWith([17])
  const mask = Mri.lineMask(shape, { axis: 1, fraction: 0.6, seed: 1 })
  const found = await run(
    Mri.removeInterference(Vec.transpose(Vec.multiply(mask, kspace)), Vec.transpose(detectors, [0, 2, 1])),
  )
  const back = Vec.transpose(found.kspace)
  expect(Vec.norm(Vec.subtract(back, Vec.multiply(mask, back)))).toBe(0)
  expect(errorOf(back, Vec.multiply(mask, clean))).toBeLessThan(0.2)
  expect(found.reductionDb).toBeGreaterThan(10)
})

test.each([
  ["noise", whiteNoise([3, ...shape], 1, 5)],
  ["zeros", Vec.zeros([2, ...shape])],
  ["another scan's interference", scanWith([], 9).detectors],
])("detectors that hold %s leave the scan as it was", async (_, detectors) => {
  const kspace = Mri.addNoise(clean, { deviation: 0.05, seed: 77 })
  const found = await run(Mri.removeInterference(kspace, detectors))
  expect([found.taps, found.kspace === kspace]).toEqual([0, true])
})

test("a doubled detector does no harm, and one that holds signal is named", async () => {
  const { kspace, detectors } = scanWith([])
  const listed = [0, 1, 2, 3, 3].map((k) => Vec.slice(detectors, 0, k))
  expect((await run(Mri.removeInterference(kspace, Vec.stack(listed)))).reductionDb).toBeGreaterThan(15)
  const { warnings } = await run(Mri.removeInterference(kspace, Vec.stack(listed.with(4, Vec.add(listed[4], clean)))))
  expect(warnings).toMatchObject([{ code: "detector-signal", message: expect.stringContaining("Detector 4") }])
})

test("detectors of another shape are refused", async () => {
  expect((await failure(Mri.removeInterference(clean, Vec.zeros([2, 48, 128])))).message).toMatch(
    /need their count and then \[128, 48\]/,
  )
})

test("the command takes detectors from a file, or from among the coils, and says which seem to be there", async () => {
  const { kspace, detectors } = scanWith([17])
  const fromFile = await reconstructed(await stored(kspace), "--detectors", await stored(detectors))
  expect(errorOf(fromFile.x, truth)).toBeLessThan(0.04)
  expect(fromFile.summary.corrections).toMatchObject([
    { code: "interference", message: expect.stringContaining("2 runs") },
  ])

  const together = await stored(Vec.stack([kspace, ...[0, 1, 2, 3].map((k) => Vec.slice(detectors, 0, k))]))
  const fromCoils = await reconstructed(together, "--detector-coils", "1,2,3,4")
  expect(errorOf(fromCoils.x, fromFile.x)).toBeLessThan(1e-9)
  const { summary } = await reconstructed(together, "--coil-axis", "0", "--penalty", "haar", "--iterations", "2")
  expect(summary.warnings.find(({ code }) => code === "detector-coil").message).toMatch(/--detector-coils 1,2,3,4/)
  expect((await reconstructed(together, "--detector-coils", "1,7", "--coil-axis", "0")).stderr).toMatch(/from 0 to 4/)
})

test("each of several coils is cleaned", async () => {
  const channels = Vec.scale(interference(shape, 5, [30], 3), 0.25)
  const coils = throughCoils(Op.fourier(shape), coilMaps(2, shape), truth)
  const noisy = Vec.add(channels, whiteNoise(channels.shape, 0.01, 1))
  const given = Vec.transpose(Vec.add(coils, Vec.stack([0, 1].map((k) => Vec.slice(noisy, 0, k)))), [1, 2, 0])
  const { kspace } = await run(Mri.removeInterference(given, rest(noisy, 2), { coilAxis: 2 }))
  const left = (v) => Vec.norm(Vec.subtract(Vec.transpose(v, [2, 0, 1]), coils))
  expect(left(kspace)).toBeLessThan(left(given) / 6)
})
