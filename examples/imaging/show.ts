// What the imaging examples share: a picture to restore, seeded chance, and a way to show the results.
import { mkdirSync, writeFileSync } from "node:fs"
import { Effect } from "effect"
import { Op, Quality, Vec } from "schur"
import { Io } from "schur/io"

export const shape = [128, 128]

/** A shaded disc, bars and a dot, between 0 and 1. */
export const scene = Vec.fromFunction(shape, ([i, j]) => {
  if (Math.hypot(i - 46, j - 46) < 28) return 1 - Math.hypot(i - 38, j - 38) / 80
  if (i > 86 && i < 114 && j > 12 && j < 116 && j % 16 < 8) return 0.7
  return Math.hypot(i - 40, j - 100) < 7 ? 0.9 : 0.1 + j / 800
})

const bell = ([i, j]: ReadonlyArray<number>): number => Math.exp(-((i - 6) ** 2 + (j - 6) ** 2) / 8) / (8 * Math.PI)
export const blur = Op.convolution(shape, Vec.fromFunction([13, 13], bell))

let state = 1
/** Uniform between 0 and 1, by Lehmer's generator. */
export const chance = (): number => (state = (state * 48271) % 2147483647) / 2147483647

/** Prints each image's signal-to-noise ratio, and writes them after the truth into a picture. */
export const show = Effect.fnUntraced(function* (name: string, truth: Vec.Vec, images: Record<string, Vec.Vec>) {
  for (const [title, image] of Object.entries(images))
    console.log(`${title}: ${Quality.snr(image, truth).toFixed(1)} dB`)
  const all = [truth, ...Object.values(images)].map((image) => Vec.toArrays(Vec.abs(image)).re)
  const [rows, columns] = [all[0].length / shape[1], shape[1]]
  const sheet = Vec.fromFunction(
    [rows, all.length * columns],
    ([i, j]) => all[Math.floor(j / columns)][i * columns + (j % columns)],
  )
  mkdirSync("out", { recursive: true })
  for (const file of yield* Io.write(`out/${name}.png`, sheet, { white: 1 })) writeFileSync(file.name, file.bytes)
  console.log(`out/${name}.png shows the truth, then these.`)
})
