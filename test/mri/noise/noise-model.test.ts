import { Op, Vec } from "schur"
import { Mri } from "schur/mri"
import { expect, test } from "vitest"
import { balls, coilMaps, radial, snr, tabulate, throughCoils, whiteNoise } from "../../support/scans.ts"
import { relativeError, run } from "../../support/values.ts"

const estimate = (kspace, options?) => run(Mri.estimateNoise(kspace, options))
const expectNear = (found, expected, share) => expect(Math.abs(found / expected - 1)).toBeLessThan(share)

const shape = [96, 96]
const truth = balls(shape)
const clean = Op.apply(Op.fourier(shape), truth)

/** Deviations that rise threefold toward the middle of the readout, with a mean square of 1. */
const bump = tabulate([96], (i) => 1 + 2 * Math.exp(-(((i - 48) / 20) ** 2)))
const profile = Vec.scale(bump, Math.sqrt(96) / Vec.norm(bump))
/** Along the last axis. */
const colored = (noise) => Op.apply(Op.fourier(noise.shape, { axes: [-1] }), Vec.multiply(noise, profile))

const mixing = Op.dense(Vec.complex([1, 0, 0, 0.6, 0.8, 0, 0, 0.3, 1.5], [0, 0, 0, 0.4, 0, 0, -0.5, 0, 0], [3, 3]))
const mixed = (noise) => Op.apply(Op.kron(mixing, Op.identity(noise.shape.slice(1))), noise)
const covariance = Op.toDense(Op.gram(Op.adjoint(mixing)))

test.each([
  [1, 0.15],
  [0.4, 0.25],
])("the level is found with a share of %d of the lines", async (fraction, leak) => {
  const mask = Mri.lineMask(shape, { axis: 1, fraction, seed: 1 })
  // Edges leak into the estimate, the more so with aliasing.
  for (const deviation of [0.1, 1])
    expectNear(
      (await estimate(Vec.multiply(mask, Mri.addNoise(clean, { deviation, seed: 1 })))).deviation,
      deviation,
      leak,
    )
})

test.each([[[32, 32]], [[64, 48]], [[128, 20]], [[24, 24, 16]], [[512]]])(
  "white noise on %j is never taken for colored",
  async (size) => {
    const signal = Op.apply(Op.fourier(size), balls(size))
    for (let seed = 0; seed < 12; seed++) {
      const mask = Mri.lineMask(size, { axis: -1, fraction: seed % 2 ? 0.4 : 1, seed })
      const kspace = Vec.multiply(mask, Mri.addNoise(signal, { deviation: [0.003, 0.03, 0.3][seed % 3], seed }))
      expect((await estimate(kspace)).color, `seed ${seed}`).toBeUndefined()
    }
  },
)

const cutShort = {
  "an asymmetric echo": ([, j]) => j >= 28,
  "padding with zeros": ([i, j]) => Math.max(Math.abs(i - 48), Math.abs(j - 48)) < 40,
  "an elliptical shutter": ([i, j]) => Math.hypot(i - 48, j - 48) < 47,
}

test.each(Object.keys(cutShort))("under %s, a color is found and used, and white noise has none", async (name) => {
  const mask = Vec.fromFunction(shape, (index) => Number(cutShort[name](index)))
  for (const [seed, deviation] of [0.003, 0.03, 0.1, 0.3, 1].entries())
    expect((await estimate(Vec.multiply(mask, Mri.addNoise(clean, { deviation, seed })))).color).toBeUndefined()
  const kspace = Vec.multiply(mask, Vec.add(clean, colored(whiteNoise(shape, 0.3, 1))))
  const [weighted, white] = await Promise.all(
    ["estimated", "white"].map((noise) => run(Mri.reconstruct(kspace, { noise, penalty: { kind: "haar" } }))),
  )
  expect(weighted.noise.color.axis).toBe(1)
  expectNear(weighted.noise.deviation, 0.3, 0.15)
  expect(weighted.warnings).toEqual([])
  expect(snr(weighted.x, truth)).toBeGreaterThan(snr(white.x, truth) + 1)
})

test("the color is found with its axis, and C is its covariance", async () => {
  const kspace = Vec.add(clean, colored(whiteNoise(shape, 0.3, 1)))
  const { deviation, color, C } = await estimate(Vec.reshape(kspace, [1, ...shape]), { coilAxis: 0 })
  expectNear(deviation, 0.3, 0.1)
  expect(color.axis).toBe(2)
  expect(relativeError(color.variances, Vec.multiply(profile, profile))).toBeLessThan(0.2)
  const probe = whiteNoise([1, ...shape], 1, 2)
  const F = Op.fourier(probe.shape, { axes: [2] })
  expect(
    relativeError(Op.apply(C, Op.apply(F, probe)), Op.apply(F, Vec.multiply(probe, color.variances))),
  ).toBeLessThan(1e-12)
})

test("the coil covariance is found in the data, and improves the image", async () => {
  const maps = coilMaps(3, shape)
  const kspace = Vec.add(throughCoils(Op.fourier(shape), maps, truth), mixed(whiteNoise([3, ...shape], 0.2, 1)))
  const { deviation, coilCovariance } = await estimate(kspace, { coilAxis: 0 })
  expect(relativeError(Vec.scale(coilCovariance, deviation ** 2), Vec.scale(covariance, 0.04))).toBeLessThan(0.15)
  // Without a weight, this is the combination of least variance against the plain one.
  const quality = async (noise) =>
    snr(
      (await run(Mri.reconstruct(kspace, { coilAxis: 0, maps, noise, penalty: { kind: "tv", p: 2, tau: 0 } }))).x,
      truth,
    )
  expect(await quality("estimated")).toBeGreaterThan((await quality("white")) + 1)
})

test("a noise scan gives the level, the color and the covariance, whatever the data", async () => {
  const noiseScan = Vec.reshape(colored(mixed(whiteNoise([3, 60, 96], 2, 1))), [3, 60 * 96])
  const { deviation, color, coilCovariance } = await estimate(whiteNoise([3, 8, 96], 50, 2), {
    coilAxis: 0,
    readoutAxis: 2,
    noiseScan,
  })
  expect(relativeError(Vec.scale(coilCovariance, deviation ** 2), Vec.scale(covariance, 4))).toBeLessThan(0.05)
  expect(relativeError(color.variances, Vec.multiply(profile, profile))).toBeLessThan(0.15)
})

test("a short noise scan of white noise gives no color", async () => {
  for (const samples of [50, 96, 1300]) {
    const found = await estimate(clean, { readoutAxis: 0, noiseScan: whiteNoise([samples], 2, samples) })
    expect(found.color).toBeUndefined()
    expectNear(found.deviation, 2, 3 / Math.sqrt(samples))
  }
})

test("with averages, the level is that of one measurement, and the counts improve the image", async () => {
  const counts = tabulate([1, 96], (_, j) => (j % 2 ? 16 : 1))
  const kspace = Vec.add(
    clean,
    Vec.multiply(
      whiteNoise(shape, 0.5, 1),
      tabulate([96], (j) => (j % 2 ? 0.25 : 1)),
    ),
  )
  expectNear((await estimate(kspace, { averages: counts })).deviation, 0.5, 0.15)
  const quality = async (options) => snr((await run(Mri.reconstruct(kspace, options))).x, truth)
  expect(await quality({ averages: counts })).toBeGreaterThan((await quality({})) + 1)
})

test.each([0.02, 0.3])("off the grid, the level %d is found beneath the signal", async (deviation) => {
  const trajectory = radial(96, 40)
  const kspace = Mri.addNoise(Op.apply(Op.nufft(shape, { trajectory }), truth), { deviation, seed: 1 })
  expectNear((await estimate(kspace, { trajectory })).deviation, deviation, 0.3)
})

test.each([0, 0.05])("a slice with the gain %d does not lower the level of the others", async (gain) => {
  const slices = Vec.multiply(Vec.random([4, 48, 48], { seed: 1, complex: true }), Vec.real([1, 1, gain, 1], [4, 1, 1]))
  const { deviation } = await run(Mri.estimateNoise(slices, { axes: [1, 2] }))
  expect(deviation / (Vec.norm(Vec.slice(slices, 0, 0)) / 48)).toBeCloseTo(1, 1)
})
