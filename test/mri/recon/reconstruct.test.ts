import * as Effect from "effect/Effect"
import { Op, Vec } from "schur"
import { Mri } from "schur/mri"
import { expect, test } from "vitest"

const solve = (kspace, options?) => Effect.runPromise(Mri.reconstruct(kspace, options))
const distance = (a, b) => Vec.norm(Vec.subtract(a, b))

test("without a penalty it is the centered inverse FFT, along the chosen axes only", async () => {
  const peak = 2 * Math.sqrt(3)
  const kspace = Vec.complex([0, 0, peak, 2 * peak, 0, 0], [1, 2, 0, 0, -1, -2], [3, 2])
  const { x } = await solve(kspace, { axes: [0], penalty: { kind: "none" } })
  expect(distance(x, Vec.real([1, 2, 2, 4, 3, 6], [3, 2]))).toBeLessThan(1e-13)
})

test("a mask of the transformed axes serves every slice", async () => {
  const { x } = await solve(Vec.real([5, 5, 1, 2], [2, 2]), {
    axes: [0],
    mask: Vec.real([0, 1]),
    penalty: { kind: "none" },
  })
  expect(distance(Vec.scale(x, Math.SQRT2), Vec.real([1, 2, 1, 2], [2, 2]))).toBeLessThan(1e-13)
})

test("a fully sampled scan with the wavelet penalty has its coefficients shrunk", async () => {
  // The Haar coefficients of [3, 1]·√2 are 4 and 2, and shrink to 3 and 1.
  const kspace = Op.apply(Op.fourier([2]), Vec.real([3 * Math.SQRT2, Math.SQRT2]))
  const { x } = await solve(kspace, { penalty: { kind: "wavelet", family: "haar", levels: 1, tau: 1 } })
  expect(distance(x, Vec.real([2 * Math.SQRT2, Math.SQRT2]))).toBeLessThan(0.02)
})

test("total variation fills in exact zeros, unless a mask says that they were measured", async () => {
  const truth = Mri.sheppLogan(32)
  const sampled = Mri.variableDensityMask([32, 32], { fraction: 0.6, seed: 1 })
  const kspace = Vec.multiply(sampled, Op.apply(Op.fourier([32, 32]), truth))
  const error = async (options) => distance((await solve(kspace, options)).x, truth)
  const [plain, penalty] = [await error({ penalty: { kind: "none" } }), { kind: "tv", tau: 1e-3 }]
  expect(await error({ penalty })).toBeLessThan(0.2 * plain)
  expect(await error({ penalty, mask: Vec.real([1], [1, 1]) })).toBeGreaterThan(0.9 * plain)
})

test.each(["wavelet", "tv"])("%s couples neither slices nor an axis of length 1", async (kind) => {
  const slices = [1, 2].map((seed) => Vec.random([8, 1, 6], { seed, complex: true }))
  const penalty = { kind, tau: 0.5, p: 2 }
  const together = await solve(Vec.stack(slices), { axes: [1, 2, 3], penalty })
  const alone = await solve(Vec.reshape(slices[1], [8, 6]), { penalty })
  expect(distance(Vec.reshape(Vec.slice(together.x, 0, 1), [8, 6]), alone.x)).toBeLessThan(1e-2)
})

test.each([
  [Vec.real([1, NaN]), {}, /NaN/],
  [Vec.zeros([0, 2]), {}, /shape/],
  [Vec.real([1, 2]), { mask: Vec.real([1, 0.5]) }, /only 0 and 1/],
  [Vec.real([1, 2]), { mask: Vec.real([0, 0]) }, /keeps no sample/],
  [Vec.real([1, 2]), { penalty: { kind: "tv", tau: -1 } }, /tau/],
  [Vec.real([1, 2]), { penalty: { kind: "tv", tau: 1, levels: 2 } }, /does not take "levels"/],
])("bad input is a tagged failure: %#", async (kspace, options, message) => {
  const error = await Effect.runPromise(Effect.flip(Mri.reconstruct(kspace, options)))
  expect(error._tag).toMatch(/^(Input|Shape)Error$/)
  expect(error.message).toMatch(message)
})
