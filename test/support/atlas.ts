import { readFileSync } from "node:fs"
import { Op, Vec } from "schur"
import { Io } from "schur/io"
import { Mri } from "schur/mri"
import { run } from "./values.ts"

export const dataPath = (name) => new URL(`../../../shared/data/${name}`, import.meta.url).pathname

export const measured = async (name, variable?) =>
  (await run(Io.read({ name, bytes: readFileSync(dataPath(name)) }, { variable }))).values

const N = 128
const grid = (value) => Array.from({ length: N * N }, (_, k) => value(Math.floor(k / N), k % N))

/** A slice of the SRI24 atlas on 128 × 128 pixels, by bilinear averaging, with a peak of 1. */
export const atlasSlice = async (contrast, axis, index) => {
  const volume = await measured(`sri24/${contrast}.nii.gz`)
  const { shape, re } = Vec.toArrays(Vec.slice(Vec.reshape(volume, volume.shape.slice(0, 3)), axis, index))
  const step = 1.6
  const sample = (i, j) => {
    const [u, v] = [(i - N / 2) * step + shape[0] / 2, (j - N / 2) * step + shape[1] / 2]
    let [sum, total] = [0, 0]
    for (let a = Math.ceil(u - step); a < u + step; a++) {
      for (let b = Math.ceil(v - step); b < v + step; b++) {
        const weight = (step - Math.abs(a - u)) * (step - Math.abs(b - v))
        sum += a >= 0 && b >= 0 && a < shape[0] && b < shape[1] ? weight * re[a * shape[1] + b] : 0
        total += weight
      }
    }
    return sum / total
  }
  const values = grid(sample)
  return Vec.scale(Vec.real(values, [N, N]), 1 / Math.max(...values))
}

/** A scan of an image with a smooth random phase: a share of the lines, with noise relative to the peak. */
export const simulateScan = (image, { fraction, noise, seed }) => {
  const c = Vec.toArrays(Vec.random([6], { seed })).re
  const angles = grid((i, j) => [1, (2 * i) / N - 1, (2 * j) / N - 1]).map(
    ([, u, v]) => c[0] + c[1] * u + c[2] * v + c[3] * u * v + c[4] * u * u + c[5] * v * v,
  )
  const truth = Vec.multiply(image, Vec.complex(angles.map(Math.cos), angles.map(Math.sin), [N, N]))
  const mask = Mri.lineMask([N, N], { axis: 1, fraction, seed })
  const A = Op.compose(Op.mask(mask, [N, N]), Op.fourier([N, N]))
  return { truth, A, b: Vec.multiply(mask, Mri.addNoise(Op.apply(A, truth), { deviation: noise, seed: seed + 100 })) }
}

/** The largest score over positive weights, by golden section on their logarithm. */
export const tuned = async (score, low, high, steps = 8) => {
  const golden = (Math.sqrt(5) - 1) / 2
  const at = async (share) => ({ share, value: await score(low * (high / low) ** share) })
  let [from, to, left, right] = [0, 1, await at(1 - golden), await at(golden)]
  for (let step = 0; step < steps; step++) {
    if (left.value > right.value)
      [to, right, left] = [right.share, left, await at(right.share - golden * (right.share - from))]
    else [from, left, right] = [left.share, right, await at(left.share + golden * (to - left.share))]
  }
  return Math.max(left.value, right.value)
}

/** The slices, shares of the lines and noise levels that the manual reports on. */
export const CASES = [
  [["spgr", 2, 88], 1, 0.1],
  [["late", 1, 110], 1, 0.1],
  [["erly", 2, 62], 1 / 3, 0.05],
  [["spgr", 0, 100], 1 / 3, 0.05],
  [["late", 2, 78], 1 / 3, 0.015],
  [["spgr", 1, 135], 1 / 3, 0.015],
]
