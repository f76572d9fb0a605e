import { Op, Vec } from "schur"
import { Mri } from "schur/mri"
import { expect, test } from "vitest"
import { balls, tabulate } from "../support/scans.ts"
import { errorOf, reconstructed, stored } from "./arrays.ts"

/** Two slices of five echoes. */
const shape = [2, 5, 16, 16]
const truth = Vec.multiply(
  balls([16, 16]),
  tabulate(shape, (slice, echo, i) => (1 + slice) * (1 + i / 16) * 0.8 ** echo),
)
const kspace = Mri.addNoise(Op.apply(Op.fourier(shape, { axes: [2, 3] }), truth), { deviation: 0.2, seed: 1 })

test.each([
  "isotropic-tv --tau 0.08",
  "tgv --tau 0.08",
  "nuclear --series-axis 1 --tau 1",
  "nuclear --series-axis -3 --block 16",
])("--penalty %s beats the inverse FFT", async (flags) => {
  const input = await stored(kspace)
  const plain = await reconstructed(input, "--axes", "2,3", "--penalty", "none")
  const { x, summary } = await reconstructed(input, "--axes", "2,3", "--penalty", ...flags.split(" "))
  expect(summary).toMatchObject({ penalty: flags.split(" ")[0], status: "converged" })
  expect(errorOf(x, truth)).toBeLessThan(0.7 * errorOf(plain.x, truth))
})

test.each([
  [kspace, "--axes 2,3 --penalty nuclear", /Name one of 0, 1/],
  [Vec.slice(Vec.slice(kspace, 0, 0), 0, 0), "--penalty nuclear", /needs a series of images/],
  [kspace, "--penalty tgv --block 4", /--block has no effect with --penalty tgv/],
  [kspace, "--penalty isotropic-tv --p 1", /--p has no effect/],
])("a choice that cannot be met is refused: %#", async (values, flags, message) => {
  expect((await reconstructed(await stored(values), ...flags.split(" "))).stderr).toMatch(message)
})
