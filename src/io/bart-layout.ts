/** BART's arrays in the layouts of `Mri.reconstruct`. BART has space on axes 0 to 2, coils on 3 and sets of maps on 4. */
import { norm } from "../vector/arithmetic.ts"
import { range, toFront, transpose } from "../vector/axes.ts"
import { allAxes, type Shape } from "../vector/shape.ts"
import { reshape, type Vec } from "../vector/vec.ts"

export const isBart = (name: string): boolean => /\.(cfl|hdr)$/i.test(name)

const padded = (v: Vec, rank: number): Vec =>
  reshape(v, [...v.shape, ...Array<number>(Math.max(0, rank - v.shape.length)).fill(1)])

/** [3, samples, shots, 1, …images] → [samples, shots, 1, …images, 2 or 3]. A third coordinate that is 0 throughout is dropped. */
export const trajectoryFromBart = (given: Vec): Vec => {
  if (given.shape[0] !== 3) return given
  const flat = !range(given, 0, 2, 3).re.some(Boolean)
  return transpose(flat ? range(given, 0, 0, 2) : given, [...allAxes(given.shape).slice(1), 0])
}

/** `bart ecalib` writes two sets of maps unless told otherwise. The second serves only where the object folds over. */
export const firstSetOfMaps = (maps: Vec): Vec => (maps.shape[4] > 1 ? range(maps, 4, 0, 1) : maps)

/** Whether the other sets cover more than a twentieth of what the first does. */
export const laterSetsMatter = (maps: Vec): boolean =>
  maps.shape[4] > 1 && norm(range(maps, 4, 1, maps.shape[4])) ** 2 > 0.05 * norm(firstSetOfMaps(maps)) ** 2

/** [x, y, z, coils, …images] → [coils, …images, …image], for an image of the given rank and k-space of the given shape. */
export const mapsOffGridFromBart = (maps: Vec, rank: number, kspace: Shape): Vec => {
  const v = padded(maps, Math.max(4, kspace.length))
  const moved = transpose(v, [...allAxes(v.shape).slice(3), 0, 1, 2])
  return rank === 2 && v.shape[2] === 1 ? reshape(moved, moved.shape.slice(0, -1)) : moved
}

/** [samples, …, coils, …] → [coils, samples], readout after readout. */
export const noiseFromBart = (noise: Vec): Vec => {
  const v = padded(noise, 4)
  return reshape(toFront(transpose(v), v.shape.length - 4), [v.shape[3], v.re.length / v.shape[3]])
}
