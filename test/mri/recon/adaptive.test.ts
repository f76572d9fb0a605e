import { Op, Vec } from "schur"
import { Mri } from "schur/mri"
import { expect, test } from "vitest"
import { haar, levelsFor } from "../../../src/mri/recon/haar.ts"
import { cartesian } from "../../../src/mri/recon/encoding.ts"
import { scanOf } from "../../../src/mri/scan/scan.ts"
import { finish } from "../../../src/runtime/machine/work.ts"
import { solving } from "../../../src/solver/run/solve.ts"
import { balls, coilMaps, polar, radial, snr, tabulate, throughCoils } from "../../support/scans.ts"
import { expectClose, failure, relativeError, run } from "../../support/values.ts"

const solve = (kspace, options?) => run(Mri.reconstruct(kspace, options))
const noisy = (kspace) => Mri.addNoise(kspace, { deviation: 0.05, seed: 1 })

const shape = [32, 32]
const truth = Vec.multiply(
  balls(shape),
  tabulate(shape, (i, j) => polar(1, i / 20 - j / 30)),
)
const clean = Op.apply(Op.fourier(shape), truth)
const mask = Mri.lineMask(shape, { axis: 1, fraction: 0.6, centerLines: 12, seed: 1 })
const kspace = Vec.multiply(mask, noisy(clean))
const trajectory = radial(32, 16)

test.each([
  ["the default", kspace, {}],
  ["float32", kspace, { precision: "float32" }],
  ["wavelets", kspace, { penalty: { kind: "wavelet", tau: "auto" } }],
  ["total variation", kspace, { penalty: { kind: "tv" } }],
  ["coils", Vec.multiply(mask, noisy(throughCoils(Op.fourier(shape), coilMaps(2, shape), truth))), { coilAxis: 0 }],
  ["a trajectory", noisy(Op.apply(Op.nufft(shape, { trajectory }), truth)), { trajectory }],
])("with %s, the units of the data do not matter", async (_, data, options) => {
  const { x, tau } = await solve(data, options)
  expect(snr(Vec.abs(x), Vec.abs(truth))).toBeGreaterThan(14)
  for (const factor of [1e-6, 1e6]) {
    const scaled = await solve(Vec.scale(data, factor), options)
    expect(scaled.tau / factor / tau).toBeCloseTo(1, 4)
    // Rounding differs, and unconverged inner CG steps amplify it.
    expectClose(scaled.x, Vec.scale(x, factor), 1e-3)
  }
})

test.each([
  {},
  { penalty: { kind: "wavelet" } },
  { penalty: { kind: "tv" } },
  { coilAxis: 0 },
  { trajectory: radial(8, 16) },
])("zero data gives a zero image: %#", async (options) => {
  const { x, status } = await solve(Vec.zeros([16, 16]), options)
  expect([Vec.norm(x), status]).toEqual([0, "converged"])
})

test("noiseless data comes back, and its missing lines are filled in", async () => {
  expect(snr((await solve(clean)).x, truth)).toBeGreaterThan(40)
  expect(snr((await solve(Vec.multiply(mask, clean))).x, truth)).toBeGreaterThan(30)
})

test.each([[[1]], [[2]], [[3, 3]], [[1, 5]], [[4, 4]], [[2, 2, 2]], [[8, 8]]])(
  "data of the shape %j is too small to tell noise from signal, and is kept",
  async (size) => {
    const image = Vec.random(size, { seed: 1, complex: true })
    expectClose((await solve(Op.apply(Op.fourier(size), image))).x, image, 0.01)
  },
)

test("a 1-D scan is denoised", async () => {
  const profile = balls([256])
  const data = noisy(Op.apply(Op.fourier([256]), profile))
  const plain = await solve(data, { penalty: { kind: "none" } })
  expect(snr((await solve(data)).x, profile)).toBeGreaterThan(snr(plain.x, profile) + 5)
})

test("imageShape keeps the middle of an oversampled readout", async () => {
  const { x } = await solve(
    Op.apply(
      Op.fourier([7, 4]),
      tabulate([7, 4], (i, j) => 10 * i + j),
    ),
    { imageShape: [4, 9], penalty: { kind: "none" } },
  )
  expectClose(
    x,
    tabulate([4, 4], (i, j) => 10 * (i + 1) + j),
  )
})

test("slabs show no seams", () => {
  const size = [48, 16, 16]
  const volume = Vec.multiply(
    balls(size),
    tabulate(size, (i, j) => polar(1, i / 20 + j / 16)),
  )
  const data = Vec.multiply(
    Mri.lineMask(size, { axis: 1, fraction: 0.7, seed: 1 }),
    noisy(Op.apply(Op.fourier(size), volume)),
  )
  const encoding = finish(cartesian(scanOf(data, {}), undefined, undefined))
  const levels = finish(levelsFor(encoding, 0.05, 1))
  const lengths = []
  const pass = (problem, { x0 }) => {
    lengths.push(problem.A.domain[0])
    return solving(problem, { method: "admm", x0, tolerance: 1e-4, maxIterations: 40 })
  }
  const [whole, cut] = [undefined, 24 * 16 * 16].map((slabSize) => finish(haar(encoding, levels, pass, slabSize)).x)
  expect(lengths).toEqual([48, 48, 20, 24, 20, 20, 24, 20])
  const layerError = (x, i) => Vec.norm(Vec.subtract(Vec.slice(x, 0, i), Vec.slice(volume, 0, i)))
  for (const seam of [15, 16, 31, 32]) expect(layerError(cut, seam) / layerError(whole, seam)).toBeLessThan(1.03)
  expect(relativeError(cut, whole)).toBeLessThan(0.2 * relativeError(whole, volume))
})

test.each([
  [{ coilAxis: 0, axes: [0, 1] }, /both the coil axis and a k-space axis/],
  [{ coilAxis: 2 }, /coil axis/],
  [{ axes: [0], readoutAxis: 1 }, /readout axis/],
  [{ maps: Vec.zeros([5, 5]) }, /coil maps/],
  [{ maps: Vec.zeros(shape) }, /coil maps.*zero/],
  [{ noiseScan: Vec.zeros([2, 50]) }, /noise scan/],
  [{ averages: Vec.real([-1], [1, 1]) }, /averages/],
  [{ imageShape: [16] }, /one length for each/],
  [{ noise: "pink" }, /noise/],
  [{ method: "irls" }, /adaptive penalty/],
  [{ penalty: { kind: "tv", tau: "best" } }, /tau/],
  [{ offResonance: { frequenciesHz: Vec.zeros(shape), dwellSeconds: 1e-5 } }, /readout axis/],
  [{ readoutAxis: 0, offResonance: { frequenciesHz: Vec.zeros([4]), dwellSeconds: 1e-5 } }, /off-resonance map/],
  [{ readoutAxis: 0, offResonance: { frequenciesHz: Vec.zeros(shape) } }, /dwellSeconds/],
  [{ readoutAxis: 0, offResonance: { dwellSeconds: 1e-5 } }, /frequenciesHz or pair/],
  [{ readoutAxis: 0, offResonance: { pair: kspace, pairShiftSeconds: 1, dwellSeconds: 1, shift: 1 } }, /"shift"/],
  [{ readoutAxis: 0, offResonance: { pair: kspace, pairShiftSeconds: 0, dwellSeconds: 1e-5 } }, /other than 0/],
  [{ coilaxis: 0 }, /"coilaxis"/],
])("bad input is a tagged failure: %#", async (options, message) => {
  const error = await failure(Mri.reconstruct(kspace, options))
  expect(error._tag).toMatch(/^(Input|Shape)Error$/)
  expect(error.message).toMatch(message)
})
