import { Op, Quality, Vec } from "schur"
import { Mri } from "schur/mri"
import { expect, test } from "vitest"
import { head, polar, tabulate } from "../../support/scans.ts"
import { run } from "../../support/values.ts"

const shape = [64, 64]
const F = Op.fourier(shape)
const pixels = Array.from({ length: 64 * 64 }, (_, at) => [(at >> 6) - 32, (at % 64) - 32])
const disk = Vec.real(
  pixels.map(([y, x]) => Number(Math.hypot(x, y) < 28)),
  shape,
)

/** The default's gain over the inverse FFT in dB, and its noise level over the true one. */
const reconstructed = async (angles) => {
  const truth = Vec.multiply(disk, Vec.complex(angles.map(Math.cos), angles.map(Math.sin), shape))
  const noise = Vec.scale(Vec.random(shape, { seed: 1, complex: true }), 0.03)
  const kspace = Vec.add(Op.apply(F, truth), noise)
  const found = await run(Mri.reconstruct(kspace))
  return {
    gain: Quality.snr(found.x, truth) - Quality.snr(Op.apply(Op.adjoint(F), kspace), truth),
    level: found.noise.deviation / (Vec.norm(noise) / 64),
  }
}

test("an echo off the center is neither noise nor detail", async () => {
  const { gain, level } = await reconstructed(pixels.map(([y, x]) => 1.9 * x - 1.2 * y))
  expect(level).toBeLessThan(1.5)
  expect(gain).toBeGreaterThan(3)
})

test("a rough phase is not taken for noise", async () => {
  const { gain, level } = await reconstructed(Vec.toArrays(Vec.random(shape, { seed: 2 })).re.map((value) => 3 * value))
  expect(level).toBeLessThan(1.5)
  expect(gain).toBeGreaterThan(-0.5)
})

test("a swept pulse loses no signal", async () => {
  const size = [128, 48]
  const truth = Vec.multiply(
    head(size, [2, 1.2]),
    tabulate(size, (i) => polar(1, -0.04 * (i - 64) ** 2)),
  )
  const kspace = Mri.addNoise(Op.apply(Op.fourier(size), truth), { deviation: 0.25, seed: 1 })
  const [followed, plain] = await Promise.all(
    [[], ["steep-phase"]].map((without) => run(Mri.reconstruct(kspace, { without }))),
  )
  const error = ({ x }) => Vec.norm(Vec.subtract(x, truth))
  expect(followed.corrections).toMatchObject([{ code: "steep-phase" }])
  expect(Vec.dot(Vec.abs(followed.x), Vec.abs(truth)).re / Vec.norm(truth) ** 2).toBeGreaterThan(0.97)
  expect(error(followed)).toBeLessThan(0.9 * error(plain))
})

const PHASES = {
  smooth: ([y, x]) => x / 20 - (y * y) / 900,
  steep: ([y, x]) => 0.035 * y * y + 8 * Math.sin(x / 12),
  rough: (_, at) => 3 * random[at],
  "slightly rough": (_, at) => 0.3 * random[at],
}
const random = Vec.toArrays(Vec.random(shape, { seed: 2 })).re
const OBJECTS = {
  phantom: Mri.sheppLogan(64),
  texture: Vec.multiply(
    disk,
    Vec.map(Vec.random(shape, { seed: 3 }), (value) => Math.min(1, 0.5 + value / 6)),
  ),
}

test.each(Object.keys(PHASES).flatMap((phase) => Object.keys(OBJECTS).map((object) => [object, phase])))(
  "a %s with a %s phase is never 0.5 dB below the inverse FFT",
  async (object, phase) => {
    const angles = pixels.map(PHASES[phase])
    const truth = Vec.multiply(OBJECTS[object], Vec.complex(angles.map(Math.cos), angles.map(Math.sin), shape))
    for (const deviation of [0.001, 0.01, 0.05, 0.2]) {
      const kspace = Mri.addNoise(Op.apply(F, truth), { deviation, seed: 4 })
      const { x, noise } = await run(Mri.reconstruct(kspace))
      const gain = Quality.snr(x, truth) - Quality.snr(Op.apply(Op.adjoint(F), kspace), truth)
      if (process.env.FIGURES)
        console.log(object, phase, deviation, gain.toFixed(2), (noise.deviation / deviation).toFixed(2))
      expect.soft(gain, `noise ${deviation}`).toBeGreaterThan(-0.5)
      expect.soft(Math.abs(Math.log(noise.deviation / deviation)), `level ${deviation}`).toBeLessThan(0.35)
    }
  },
)
