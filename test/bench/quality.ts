// The default against bart pics with its penalty and weight tuned on the score itself.
import { Quality, Vec } from "schur"
import { repeatedBrain, untunedPictures } from "../shared/scored.ts"
import { CASES, simulateScan, tuned } from "../support/atlas.ts"
import { bart, loadCfl, report, save, schur } from "./harness.ts"

const gainOver = async (kspace, score) => {
  const slices =
    kspace.shape.length === 2 ? [kspace] : Array.from({ length: kspace.shape[2] }, (_, k) => Vec.slice(kspace, 2, k))
  for (const [k, slice] of slices.entries()) await save(`k${k}.cfl`, slice)
  await save("ones.cfl", Vec.add(Vec.zeros(slices[0].shape), Vec.real([1])))
  const scoreOf = async (reconstruct) => {
    const images = []
    for (const k of slices.keys()) images.push((reconstruct(`k${k}`), await loadCfl("x")))
    return score(Vec.reshape(Vec.transpose(Vec.stack(images), [1, 2, 0]), kspace.shape))
  }
  const theirs = []
  for (const penalty of ["-m -R W", "-R T"])
    theirs.push(
      await tuned(
        (weight) => scoreOf((k) => bart(`pics -S -i 100 ${penalty}:3:0:${weight} ${k} ones x`, 1)),
        3e-4,
        2,
        7,
      ),
    )
  return (await scoreOf((k) => schur(`recon ${k}.cfl -o x.cfl`))) - Math.max(...theirs)
}

export default async () => {
  const gains = []
  for (const [k, image] of untunedPictures().entries()) {
    const { truth, b } = simulateScan(image, { fraction: CASES[k][1], noise: CASES[k][2], seed: 6 + k })
    gains.push(await gainOver(b, (x) => Quality.snr(x, truth)))
  }
  const mean = gains.reduce((a, b) => a + b) / gains.length
  report(
    "Six pictures that it was not tuned on",
    `${gains.map((gain) => gain.toFixed(2)).join(" ")}; mean ${mean.toFixed(2)} dB`,
  )

  for (const name of ["shielded", "unshielded"]) {
    // Unless 4 divides each length, the image of pics has another phase than the plain one.
    const { repeats, a, errorOf } = await repeatedBrain(name, 116)
    const gain = await gainOver(repeats[0], (x) => -10 * Math.log10(errorOf(x) / Vec.norm(a) ** 2))
    report(`The measured ${name} brain, scored by its other repeat`, `${gain.toFixed(2)} dB`)
  }
}
