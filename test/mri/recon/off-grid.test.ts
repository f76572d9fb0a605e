import { Op, Vec } from "schur"
import { Mri } from "schur/mri"
import { expect, test } from "vitest"
import { balls, coilMaps, radial, snr, spiral, tabulate, throughCoils } from "../../support/scans.ts"
import { expectClose, failure, run } from "../../support/values.ts"

const shape = [32, 32]
const truth = balls(shape)
const noisy = (kspace) => Mri.addNoise(kspace, { deviation: 0.03, seed: 1 })
const scanOf = (trajectory, image = truth) => noisy(Op.apply(Op.nufft(image.shape, { trajectory }), image))
const image = async (kspace, options) => (await run(Mri.reconstruct(kspace, options))).x

const trajectories = [
  ["radial", radial(32, 20)],
  ["spiral", spiral(32, 5, 4)],
]

test.each(trajectories)("a %s scan of one coil beats least squares", async (_, trajectory) => {
  const kspace = scanOf(trajectory)
  const plain = snr(await image(kspace, { trajectory, penalty: { kind: "none" } }), truth)
  expect(plain).toBeGreaterThan(12)
  expect(snr(await image(kspace, { trajectory }), truth)).toBeGreaterThan(plain + 10)
})

test.each(trajectories)(
  "a %s scan of several coils, with estimated maps and with cropped ones",
  async (_, trajectory) => {
    const maps = coilMaps(3, shape)
    const kspace = noisy(throughCoils(Op.nufft(shape, { trajectory }), maps, truth))
    expect(snr(Vec.abs(await image(kspace, { trajectory, coilAxis: 0 })), truth)).toBeGreaterThan(25)
    const cropped = Vec.multiply(
      maps,
      tabulate(shape, (i, j) => Number(Math.hypot(i - 16, j - 16) < 14)),
    )
    expect(snr(await image(kspace, { trajectory, coilAxis: 0, maps: cropped }), truth)).toBeGreaterThan(25)
  },
)

test("images may share a trajectory or have their own, on any axis", async () => {
  const penalty = { kind: "tv", p: 2, tau: 0.1 }
  const paths = [radial(32, 12), radial(32, 12, 0.1)]
  for (const [trajectory, own] of [
    [paths[0], [paths[0], paths[0]]],
    [Vec.transpose(Vec.stack(paths), [1, 2, 0, 3]), paths],
  ]) {
    const scans = own.map((path, k) => scanOf(path, Vec.scale(truth, k + 1)))
    const x = await image(Vec.transpose(Vec.stack(scans), [1, 2, 0]), { trajectory, axes: [0, 1], penalty })
    expectClose(Vec.slice(x, 0, 1), await image(scans[1], { trajectory: own[1], penalty }), 1e-5)
  }
})

test("a 3-D scan", async () => {
  const volume = balls([10, 10, 10])
  const trajectory = Vec.scale(Vec.random([3000, 3], { seed: 1 }), 3)
  expect(
    snr(await image(scanOf(trajectory, volume), { trajectory, imageShape: volume.shape }), volume),
  ).toBeGreaterThan(25)
})

test("a smaller image leaves out the frequencies that it cannot hold", async () => {
  const blob = (n) => tabulate([n, n], (i, j) => (32 / n) * Math.exp(-20 * ((i / n - 0.5) ** 2 + (j / n - 0.5) ** 2)))
  const trajectory = radial(32, 40)
  expect(
    snr(await image(scanOf(trajectory, blob(32)), { trajectory, imageShape: [16, 16] }), blob(16)),
  ).toBeGreaterThan(25)
})

test.each([
  [{ trajectory: radial(32, 19) }, /trajectory has the shape \[19, 64, 2\]/],
  [{ trajectory: Vec.scale(radial(32, 20), 1 / 32) }, /cycles per field of view/],
  [{ imageShape: [32] }, /2 coordinates/],
  [{ imageShape: [1e5, 1e5] }, /too large/],
  [{ trajectory: Vec.scale(radial(32, 20), 1e6) }, /too large.*cycles per field of view/],
  [{ maps: coilMaps(1, [8, 8]) }, /coil maps/],
  [{ offResonance: { frequenciesHz: truth, dwellSeconds: 1 } }, /Cartesian/],
])("bad input is a tagged failure: %#", async (options, message) => {
  const error = await failure(
    Mri.reconstruct(Vec.random([20, 64], { seed: 1 }), { trajectory: radial(32, 20), ...options }),
  )
  expect(error._tag).toMatch(/^(Input|Shape)Error$/)
  expect(error.message).toMatch(message)
})
