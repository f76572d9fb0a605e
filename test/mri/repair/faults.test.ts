import { Op, Vec } from "schur"
import { Mri } from "schur/mri"
import { describe, expect, test } from "vitest"
import { errorOf, reconstructed, stored } from "../../cli/arrays.ts"
import { schur, scratch } from "../../cli/run.ts"
import { balls, coilMaps, head, polar, radial, tabulate, throughCoils, whiteNoise } from "../../support/scans.ts"
import { failure, run } from "../../support/values.ts"

const shape = [48, 48]
const F = Op.fourier(shape)
const truth = head(shape)
const [single, coils] = [Op.apply(F, truth), throughCoils(F, coilMaps(4, shape), truth)]
const noisy = (kspace, deviation = 0.02, seed = 1) => Vec.add(kspace, whiteNoise(kspace.shape, deviation, seed))
const along = (values, rank = 3) => Vec.real(values, [values.length, ...Array(rank - 1).fill(1)])
const spikesAt = (size, ...places) =>
  tabulate(size, (...index) => polar(places.some((at) => `${at}` === `${index.slice(-2)}`) ? 30 : 0, index[0]))

const solved = async (kspace, options = {}) => {
  const found = await run(Mri.reconstruct(kspace, options))
  return { ...found, made: found.corrections.map(({ code }) => code), codes: found.warnings.map(({ code }) => code) }
}

describe.each([
  ["offset", Vec.add(noisy(single, 0.03), Vec.real([0.3], [1, 1])), {}, 0.05],
  ["spikes", Vec.add(noisy(coils), spikesAt(coils.shape, [8, 38])), { coilAxis: 0 }, 0.04],
  ["spikes", Vec.add(noisy(single), spikesAt(shape, [30, 5], [31, 5], [32, 5], [0, 47])), {}, 0.04],
  [
    "coil-levels",
    Vec.add(coils, Vec.multiply(whiteNoise(coils.shape, 0.02, 1), along([1, 1, 20, 1]))),
    { coilAxis: 0 },
    0.07,
  ],
])("%s", (code, kspace, options, limit) => {
  test("is found and mended, unless that is turned off", async () => {
    const found = await solved(kspace, options)
    expect([found.made, found.codes]).toEqual([[code], []])
    expect(errorOf(found.x, truth)).toBeLessThan(limit)
    const left = await solved(kspace, { ...options, without: [code] })
    expect(left.made).not.toContain(code)
    expect(errorOf(left.x, truth)).toBeGreaterThan(1.5 * errorOf(found.x, truth))
  })
})

test("a spike and an offset are found off the grid, and among missing lines", async () => {
  const trajectory = radial(48, 60)
  const mask = Mri.lineMask(shape, { axis: 0, fraction: 0.6, seed: 1 })
  const line = Vec.toArrays(mask).re.indexOf(1)
  for (const [clean, measured, options] of [
    [noisy(Op.apply(Op.nufft(shape, { trajectory }), truth)), Vec.real([1], [1, 1]), { trajectory }],
    [noisy(single), mask, {}],
  ]) {
    const faulty = Vec.add(Vec.add(clean, spikesAt(clean.shape, [line, 9])), Vec.complex([0.1], [0.2], [1, 1]))
    const [found, unharmed] = await Promise.all([faulty, clean].map((v) => solved(Vec.multiply(measured, v), options)))
    expect([found.made, unharmed.made]).toEqual([["offset", "spikes"], []])
    expect(errorOf(found.x, truth)).toBeLessThan(1.1 * errorOf(unharmed.x, truth))
  }
})

test("slices of unlike gain each get their own level, and an empty one stays empty", async () => {
  const gains = [1, 10, 100, 0]
  const kspace = Vec.multiply(noisy(Vec.stack(gains.map(() => single)), 0.03), along(gains))
  const { x, made, noise } = await solved(kspace, { axes: [1, 2] })
  expect([made, noise.sliceLevels.shape, Vec.norm(Vec.slice(x, 0, 3))]).toEqual([["slice-levels"], [4, 1, 1], 0])
  for (const k of [0, 1, 2]) expect(errorOf(Vec.slice(x, 0, k), Vec.scale(truth, gains[k]))).toBeLessThan(0.04)
})

test.each([0, 0.02])("a coil that has only noise of %d is left out, also of given maps", async (level) => {
  const live = along([1, 0, 1, 1])
  const kspace = Vec.add(
    Vec.multiply(coils, live),
    Vec.multiply(whiteNoise(coils.shape, 1, 1), along([0.02, level, 0.02, 0.02])),
  )
  const { x, made } = await solved(kspace, { coilAxis: 0, maps: coilMaps(4, shape) })
  expect([made, errorOf(x, truth) < 0.05]).toEqual([["dead-coils"], true])
})

test("a coil whose signal lies elsewhere in k-space, and is spread out, is kept", async () => {
  const maps = tabulate([8, ...shape], (coil, i, j) => polar(1, coil === 1 ? 1.2 * i + (j - 24) ** 2 / 12 : coil))
  const { made, codes } = await solved(noisy(throughCoils(F, maps, truth)), { coilAxis: 0, maps })
  expect([made.includes("dead-coils"), codes.includes("detector-coil")]).toEqual([false, false])
})

test("off the grid too, a coil of noise alone is left out", async () => {
  const trajectory = radial(48, 96)
  const clean = throughCoils(Op.nufft(shape, { trajectory }), coilMaps(4, shape), truth)
  const kspace = noisy(Vec.multiply(clean, along([1, 0, 1, 1])))
  const { corrections } = await solved(kspace, { coilAxis: 0, trajectory, imageShape: shape, maxIterations: 2 })
  expect(corrections.find(({ code }) => code === "dead-coils").message).toMatch(/^Coil 1:/)
})

test.each([0.01, 10])("a noise scan that is %d times the scan's noise is overruled, with a warning", async (factor) => {
  const [kspace, noiseScan] = [noisy(single, 0.1), whiteNoise([512], 0.1 * factor, 2)]
  const found = await solved(kspace, { noiseScan })
  expect([found.codes, errorOf(found.x, truth) < 0.085]).toEqual([["noise-scan"], true])
  expect((await solved(kspace, { noiseScan, without: ["noise-check"] })).noise.deviation / factor).toBeCloseTo(0.1, 1)
  expect((await solved(kspace, { noiseScan: Vec.scale(noiseScan, 1 / factor) })).codes).toEqual([])
})

test("texture that cannot be told from noise is smoothed less, and that is said", async () => {
  const texture = whiteNoise(shape, 1, 3)
  const { x, codes } = await solved(noisy(Op.apply(F, texture)))
  expect([codes.includes("unclear-noise"), errorOf(x, texture) < 0.5]).toEqual([true, true])
})

describe("repeats", () => {
  const drifting = (k) =>
    Vec.multiply(
      noisy(single, 0.2, k),
      tabulate(shape, (i, j) => polar(1, k * (0.9 + 0.02 * i + (j === 23 ? 0.7 : 0)))),
    )
  const kspace = Vec.transpose(Vec.stack([0, 1, 2, 3].map(drifting)), [1, 2, 0])

  test("are averaged without their drift, and give the noise", async () => {
    const { x, summary } = await reconstructed(await stored(kspace), "--repeat-axis", "2")
    const steady = await solved(Vec.scale([0, 1, 2, 3].map((k) => noisy(single, 0.2, k)).reduce(Vec.add), 1 / 4))
    expect([x.shape, summary.corrections.map(({ code }) => code)]).toEqual([shape, ["repeats", "drift"]])
    expect(errorOf(x, truth)).toBeLessThan(1.1 * errorOf(steady.x, truth))
    expect(summary.noise.deviation).toBeCloseTo(0.1, 1)
    expect(errorOf((await solved(kspace, { repeatAxis: -1, without: ["drift"] })).x, truth)).toBeGreaterThan(0.3)
  })

  test("may each have lines of their own", async () => {
    const halves = Vec.stack(
      [0, 1].map((k) =>
        Vec.multiply(
          noisy(single, 0.02, k),
          tabulate([48], (j) => +(j % 2 === k || Math.abs(j - 24) < 4)),
        ),
      ),
    )
    const { x, made } = await solved(halves, { repeatAxis: 0 })
    expect([made, errorOf(x, truth) < 0.04]).toEqual([["repeats"], true])
  })

  test("are no k-space axis", async () => {
    expect((await failure(Mri.reconstruct(kspace, { repeatAxis: 0, axes: [0, 1] }))).message).toMatch(
      /axis of the repeats/,
    )
  })
})

test.each([
  ["a head", truth],
  ["a sharp phantom", Mri.sheppLogan(48)],
  ["balls", balls(shape)],
  ["a box", tabulate(shape, (i, j) => +(Math.abs(i - 24) < 12 && Math.abs(j - 24) < 6))],
  ["a point", tabulate(shape, (i, j) => 30 * +(i === 24 && j === 24))],
  ["stripes across the view", tabulate(shape, (i) => 1 + Math.cos((Math.PI * i) / 3))],
])("on a clean scan of %s no correction fires", async (_, image) => {
  const mask = Mri.lineMask(shape, { axis: 1, fraction: 0.5, centerLines: 16, seed: 1 })
  const quick = { penalty: { kind: "haar" }, maxIterations: 1 }
  for (const [seed, deviation] of [0, 1e-3, 0.03, 0.2].entries()) {
    const slices = Vec.multiply(Op.apply(F, image), along([1, 0.3, 0.05]))
    const many = noisy(throughCoils(F, coilMaps(3, shape), image), deviation, seed)
    expect(
      (await solved(noisy(slices, deviation, seed), { ...quick, axes: [1, 2] })).made,
      `slices, ${deviation}`,
    ).toEqual([])
    // Maps that meet across the edges of a filled view are as those of an object that folds over.
    const without = Vec.toArrays(image).re[0] > 0.1 ? ["folding"] : []
    expect(
      (await solved(Vec.multiply(mask, many), { ...quick, coilAxis: 0, without })).made,
      `coils, ${deviation}`,
    ).toEqual([])
  }
})

test("the command prints each correction, and refuses a name that is none", async () => {
  const input = await stored(Vec.add(noisy(single), spikesAt(shape, [8, 38])))
  const printed = async (...flags) => schur(["recon", input, "-o", `${scratch()}/x.npy`, ...flags])
  expect((await printed()).stdout).toContain("corrected (spikes): 1 spike in k-space was left out.")
  expect((await printed("--without", "all")).stdout).not.toContain("corrected")
  expect((await printed("--without", "spike")).stderr).toMatch(/some of offset, spikes/)
})
