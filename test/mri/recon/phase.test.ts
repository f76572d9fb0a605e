import { Op, Quality, Vec } from "schur"
import { Mri } from "schur/mri"
import { expect, test } from "vitest"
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
