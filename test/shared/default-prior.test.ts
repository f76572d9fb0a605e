import { mkdirSync, writeFileSync } from "node:fs"
import { Quality, Vec } from "schur"
import { Io } from "schur/io"
import { Mri } from "schur/mri"
import { expect, test } from "vitest"
import { atlasSlice, CASES, simulateScan } from "../support/atlas.ts"
import { run } from "../support/values.ts"
import { repeatedBrain, untunedPictures } from "./scored.ts"

const both = (kspace, options = {}) =>
  Promise.all(["haar", "adaptive"].map((kind) => run(Mri.reconstruct(kspace, { ...options, penalty: { kind } }))))

test("the default gains 1 dB over haar, and loses on no scan", { timeout: 600_000 }, async () => {
  const images = [...(await Promise.all(CASES.map(([slice]) => atlasSlice(...slice)))), ...untunedPictures()]
  const [gains, sheet] = [[], []]
  for (const [seed, image] of images.entries()) {
    const [, fraction, noise] = CASES[seed % CASES.length]
    const { truth, b } = simulateScan(image, { fraction, noise, seed })
    const [haar, adaptive] = await both(b)
    gains.push(Quality.snr(adaptive.x, truth) - Quality.snr(haar.x, truth))
    sheet.push(truth, haar.x, adaptive.x)
    expect(adaptive.corrections, `scan ${seed}`).toEqual([])
  }
  const mean = gains.reduce((a, b) => a + b) / gains.length
  console.log(`gains over haar: ${gains.map((gain) => gain.toFixed(2)).join(" ")}; mean ${mean.toFixed(2)} dB`)
  mkdirSync("out", { recursive: true })
  const [file] = await run(Io.write("out/default-prior.png", Vec.stack(sheet), { axes: [1, 2], white: 1 }))
  writeFileSync(file.name, file.bytes)
  expect(mean).toBeGreaterThan(1)
  expect(Math.min(...gains)).toBeGreaterThan(-0.2)
})

test.each(["shielded", "unshielded"])(
  "on the %s brain, its other repeat shows a gain of 0.6 dB",
  { timeout: 300_000 },
  async (name) => {
    const { kspace, repeats, a, b, errorOf } = await repeatedBrain(name)
    const [haar, adaptive] = (await both(repeats[0], { axes: [0, 1] })).map(({ x }) => errorOf(x))
    console.log(`${name}: ${(10 * Math.log10(haar / adaptive)).toFixed(2)} dB over haar`)
    expect(10 * Math.log10(haar / adaptive)).toBeGreaterThan(0.6)

    const averaged = await run(Mri.reconstruct(kspace, { repeatAxis: 3, axes: [0, 1], penalty: { kind: "haar" } }))
    expect(averaged.x.shape).toEqual(a.shape)
    expect(averaged.noise.deviation / (Vec.norm(Vec.subtract(a, b)) / 2 / Math.sqrt(128 * 117 * 4))).toBeCloseTo(1, 1)
    expect(averaged.corrections.map(({ code }) => code)).toEqual(["repeats"])
  },
)

test("each slice of the unshielded brain alone shows the color of its interference, and its level", async () => {
  const { repeats } = await repeatedBrain("unshielded")
  for (const k of [0, 1, 2, 3]) {
    const [a, b] = repeats.map((repeat) => Vec.slice(repeat, 2, k))
    const truth = Vec.norm(Vec.subtract(a, b)) / Math.sqrt(2 * 128 * 117)
    for (const kspace of [a, b]) {
      const { color, deviation } = await run(Mri.estimateNoise(kspace))
      expect(color?.axis, `slice ${k}`).toBe(0)
      expect(Math.abs(deviation / truth - 1), `slice ${k}`).toBeLessThan(0.2)
    }
  }
})
