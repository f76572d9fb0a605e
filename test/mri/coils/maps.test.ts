import { Op, Vec } from "schur"
import { Mri } from "schur/mri"
import { expect, test } from "vitest"
import { errorOf } from "../../cli/arrays.ts"
import { coilMaps, head, polar, radial, tabulate, throughCoils, whiteNoise } from "../../support/scans.ts"
import { run } from "../../support/values.ts"

const noisy = (kspace, deviation) => Vec.add(kspace, whiteNoise(kspace.shape, deviation, 1))
const codesOf = ({ corrections }) => corrections.map(({ code }) => code)
const shape = [32, 32]
const seriesOf = (images) =>
  Vec.transpose(
    Vec.stack(images.map((image) => throughCoils(Op.fourier(shape), coilMaps(4, shape), image))),
    [1, 0, 2, 3],
  )

test.each([[[1]], [[]]])("with the series axes %j, the phase between echoes is kept", async (seriesAxes) => {
  const fading = (echo) => tabulate(shape, (i, j) => polar(Math.exp((-echo * j) / 32), echo * (0.05 * i - 0.1)))
  const echoes = [0, 1, 2].map((echo) => Vec.multiply(head(shape), fading(echo)))
  const { x } = await run(Mri.reconstruct(noisy(seriesOf(echoes), 0.005), { coilAxis: 0, axes: [2, 3], seriesAxes }))
  for (const echo of [1, 2]) {
    const [found, known] = [Vec.dot(Vec.slice(x, 0, 0), Vec.slice(x, 0, echo)), Vec.dot(echoes[0], echoes[echo])]
    expect(Math.abs(Math.atan2(found.im, found.re) - Math.atan2(known.im, known.re))).toBeLessThan(0.05)
  }
})

test("interleaved frames calibrate from their mean", async () => {
  const frames = [1, 1.1, 0.9, 1].map((gain) => Vec.scale(head(shape), gain))
  const masks = tabulate([4, 1, 32], (frame, _, line) => +((line + frame) % 2 === 0))
  const found = await run(
    Mri.reconstruct(Vec.multiply(masks, noisy(seriesOf(frames), 0.005)), { coilAxis: 0, axes: [2, 3] }),
  )
  expect([codesOf(found), errorOf(found.x, Vec.stack(frames)) < 0.04]).toEqual([["shared-maps"], true])
})

test("an object that folds over gets a second set of maps", async () => {
  const wide = [48, 96]
  const all = Vec.toArrays(throughCoils(Op.fourier(wide), coilMaps(4, wide), head(wide, [1, 1.1])))
  const folded = tabulate([4, 48, 48], (coil, i, j) =>
    ["re", "im"].map((part) => Math.SQRT2 * all[part][(coil * 48 + i) * 96 + 2 * j]),
  )
  const images = Op.apply(Op.adjoint(Op.fourier(folded.shape, { axes: [1, 2] })), folded)
  const powers = [0, 1, 2, 3].map((coil) => Vec.map(Vec.abs(Vec.slice(images, 0, coil)), (size) => size * size))
  const truth = Vec.map(powers.reduce(Vec.add), Math.sqrt)
  const kspace = Vec.multiply(
    noisy(folded, 0.02),
    tabulate([48], (j) => +(j % 2 === 0 || Math.abs(j - 23.5) < 8)),
  )
  const [two, one] = await Promise.all(
    [[], ["folding"]].map((without) => run(Mri.reconstruct(kspace, { coilAxis: 0, without }))),
  )
  expect([codesOf(two), two.x.shape, codesOf(one)]).toEqual([["folding"], [48, 48], []])
  expect(errorOf(two.x, truth)).toBeLessThan(Math.min(0.045, errorOf(one.x, truth) / 1.5))
})

test.each(["radial", "Cartesian"])("a steep phase cuts no hole into a %s scan", async (kind) => {
  const size = [64, 64]
  const truth = Vec.multiply(
    head(size),
    tabulate(size, (i) => polar(1, 0.018 * (i - 8) ** 2)),
  )
  const trajectory = kind === "radial" ? radial(64, 100) : undefined
  const E = trajectory
    ? Op.nufft(size, { trajectory })
    : Op.compose(
        Op.mask(
          tabulate([64], (j) => +(j % 8 > 0 || j === 32 || j === 24 || j === 40)),
          size,
        ),
        Op.fourier(size),
      )
  const kspace = throughCoils(E, coilMaps(3, size), truth)
  const { x } = await run(
    Mri.reconstruct(kspace, { coilAxis: 0, trajectory, penalty: { kind: "tv", tau: 1e-3 }, maxIterations: 30 }),
  )
  const [found, known] = [x, truth].map((v) => Vec.toArrays(Vec.abs(v)).re)
  expect(known.filter((value, at) => value > 0.4 && found[at] < value / 3)).toHaveLength(0)
})
