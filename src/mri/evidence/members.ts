/**
 * Whether the entries along an axis are coils. Coils see one object through smooth maps, so a sample of one coil
 * follows from its 3 × 3 neighborhood in another far better than from the one sample there. Slices gain nothing from neighbors.
 */
import { applying } from "../../operator/core/apply.ts"
import * as Op from "../../operator/index.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { abs, largestPart, pick, scale } from "../../vector/arithmetic.ts"
import { stridesOf } from "../../vector/shape.ts"
import { mean, median } from "../../vector/statistics.ts"
import { Vec } from "../../vector/vec.ts"
import { addOuter, inner, leadingEigenpairs, rowOf } from "../coils/hermitian.ts"

/** The side of the box about the echo, and the most entries of the axis that are compared. */
const [BOX, MEMBERS] = [20, 12]
const [NEIGHBORS, MIDDLE] = [9, 4]
const LEAST_PATCHES = 4 * NEIGHBORS
/** Patches are scaled to one size, but none as if it were below this multiple of the noise's energy. */
const NOISE_FLOOR = 30
/** The share of the misfit that neighbors leave. Measured: up to 0.3 for coils, 0.5 for two opposite ones, and from 0.7 for slices. */
const LEFT = { coils: 0.55, slices: 0.65 }
/** The share of the magnitudes' energy that no single picture explains. Measured: from 0.05 for coils, up to 0.003 for repeats. */
const SHADING = { coils: 0.03, none: 0.015 }

export interface Members {
  readonly kind: "coil" | "slice" | "echo" | "repeat" | "unclear"
  readonly shading: number
}

export interface Place {
  readonly axis: number
  /** Two k-space axes. */
  readonly plane: ReadonlyArray<number>
  /** An index on every axis: the echo, in a strong image. */
  readonly center: ReadonlyArray<number>
  /** Whether the far corners of the plane hold only noise. */
  readonly noisyCorners: boolean
}

/** [members, rows, columns], centered `shift` of the way round the plane from the echo. */
const boxOf = (v: Vec, { axis, plane, center }: Place, shift: number): Vec => {
  const strides = stridesOf(v.shape)
  const count = Math.min(MEMBERS, v.shape[axis])
  const [rows, columns] = plane.map((a) => {
    const [n, side] = [v.shape[a], Math.min(shift ? v.shape[a] >> 2 : v.shape[a], BOX)]
    const first = center[a] + Math.floor(shift * n) - (side >> 1) + n
    return Array.from({ length: side }, (_, i) => ((first + i) % n) * strides[a])
  })
  const start = center.reduce((sum, index, a) => (a === axis || plane.includes(a) ? sum : sum + index * strides[a]), 0)
  const offsets = Array.from({ length: count }, (_, k) => Math.floor(((k + 0.5) * v.shape[axis]) / count)).flatMap(
    (member) => rows.flatMap((row) => columns.map((column) => start + member * strides[axis] + row + column)),
  )
  return pick(v, Int32Array.from(offsets), [count, rows.length, columns.length])
}

const partsOf = ({ shape: [count], re }: Vec): ReadonlyArray<Float64Array> =>
  Array.from({ length: count }, (_, k) => re.subarray((k * re.length) / count, ((k + 1) * re.length) / count))

const noiseIn = (corner: Vec): ReadonlyArray<number> =>
  partsOf(abs(corner)).map((sizes) => (sizes.some(Boolean) ? median(sizes.filter(Boolean)) ** 2 / Math.LN2 : 0))

interface Patches {
  /** By member and patch, with real and imaginary parts interleaved. */
  readonly values: ReadonlyArray<ReadonlyArray<Float64Array>>
  /** The energy of the noise in one sample of each patch, summed over the patches. */
  readonly noise: ReadonlyArray<number>
}

const patchesOf = ({ shape: [count, rows, columns], re, im }: Vec, noise: ReadonlyArray<number>): Patches => {
  const values = noise.map((): Array<Float64Array> => [])
  let gain = 0
  for (let corner = 0; corner < (rows - 2) * columns; corner++) {
    if (corner % columns >= columns - 2) continue
    const patches = noise.map((_, member) =>
      new Float64Array(2 * NEIGHBORS).map((_, k) => {
        const at = member * rows * columns + corner + Math.floor(k / 6) * columns + ((k >> 1) % 3)
        return (k % 2 ? im?.[at] : re[at]) ?? 0
      }),
    )
    const measured = (k: number): boolean => patches.some((patch) => patch[2 * k] || patch[2 * k + 1])
    if (!Array.from({ length: NEIGHBORS }, (_, k) => k).every(measured)) continue
    const energy = patches.reduce((sum, patch) => sum + inner(patch, patch)[0], 0) / (count * NEIGHBORS)
    const weight = 1 / (energy + NOISE_FLOOR * mean(Float64Array.from(noise)))
    gain += weight
    patches.forEach((patch, member) => values[member].push(patch.map((value) => value * Math.sqrt(weight))))
  }
  return { values, noise: noise.map((level) => level * gain) }
}

const middlesOf = (patches: ReadonlyArray<Float64Array>): Float64Array =>
  new Float64Array(2 * patches.length).map((_, k) => patches[k >> 1][2 * MIDDLE + (k % 2)])

/** The shares of the target's energy that least squares leaves: in all, and beyond what the noise accounts for. */
function* misfit(
  sources: ReadonlyArray<Float64Array>,
  target: Float64Array,
  noise: { source: number; target: number },
): Work<{ raw: number; signal: number }> {
  const size = sources[0].length / 2
  const joint = new Float64Array(2 * (size + 1) ** 2)
  sources.forEach((source, k) => addOuter(joint, Float64Array.of(...source, target[2 * k], target[2 * k + 1])))
  const gram = Float64Array.from(
    Array.from({ length: size }, (_, row) => [...rowOf(joint, row, size + 1).slice(0, -2)]).flat(),
  )
  const products = rowOf(joint, size, size + 1).map((value, k) => (k % 2 ? -value : value))
  const energy = products[2 * size]
  let [explained, gain] = [0, 0]
  for (const { value, vector } of yield* leadingEigenpairs(gram, size, 1e-12 * gram[0])) {
    const along = Math.hypot(...inner(vector, products)) ** 2
    explained += along / value
    gain += along / value ** 2
  }
  const left = ((energy - explained) * sources.length) / (sources.length - size)
  return { raw: left / energy, signal: (left - noise.target - gain * noise.source) / energy }
}

const likeness = (a: Float64Array, b: Float64Array): number =>
  Math.hypot(...inner(a, b)) / Math.sqrt(inner(a, a)[0] * inner(b, b)[0])

/** Each member is fitted from one that is like it, but not so like that only noise is left. */
function* misfits({ values, noise }: Patches): Work<{ raw: number; single: number; patch: number }> {
  const middles = values.map(middlesOf)
  const live = [...middles.keys()].filter((member) => middles[member].some(Boolean))
  const sum = { raw: 0, single: 0, patch: 0 }
  for (const target of live.length > 1 ? live : []) {
    const distance = (member: number): number => Math.abs(likeness(middles[member], middles[target]) - 0.8)
    const [source] = live.filter((member) => member !== target).sort((a, b) => distance(a) - distance(b))
    const levels = { source: noise[source], target: noise[target] }
    const alone = values[source].map((patch) => patch.subarray(2 * MIDDLE, 2 * MIDDLE + 2))
    const { raw, signal } = yield* misfit(alone, middles[target], levels)
    sum.raw += raw
    sum.single += signal
    sum.patch += (yield* misfit(values[source], middles[target], levels)).signal
  }
  return sum
}

const dot = (a: Float64Array, b: Float64Array): number => a.reduce((sum, value, i) => sum + value * b[i], 0)

function* picturesOf(box: Vec): Work<ReadonlyArray<Float64Array>> {
  const [, rows, columns] = box.shape
  const hann = (i: number, n: number): number => Math.sin((Math.PI * (i + 1)) / (n + 1)) ** 2
  const windowed = (plane: Float64Array): Float64Array =>
    plane.map((value, at) => value * hann(at % columns, columns) * hann(Math.floor(at / columns) % rows, rows))
  const smooth = new Vec(box.shape, windowed(box.re), box.im && windowed(box.im))
  const pictures = yield* applying(Op.adjoint(Op.fourier(box.shape, { axes: [1, 2] })), smooth)
  return partsOf(abs(pictures)).filter((picture) => picture.some(Boolean))
}

const shadingOf = (pictures: ReadonlyArray<Float64Array>): number => {
  const units = pictures.map((picture) => {
    const length = Math.sqrt(dot(picture, picture))
    return picture.map((value) => value / length)
  })
  const common = units.reduce((sum, unit) => sum.map((value, i) => value + unit[i]))
  return 1 - units.reduce((sum, unit) => sum + dot(unit, common) ** 2, 0) / (units.length * dot(common, common))
}

/** Echoes fade everywhere, while each coil is the brighter one somewhere. */
const fades = (pictures: ReadonlyArray<Float64Array>): boolean =>
  pictures.slice(1).every((later, k) => {
    const rise = later.map((value, i) => Math.max(0, value - pictures[k][i]))
    return dot(rise, rise) < 1e-3 * dot(later, later) && dot(later, later) < 0.95 * dot(pictures[k], pictures[k])
  })

export function* membersOf(kspace: Vec, place: Place): Work<Members> {
  const central = boxOf(kspace, place, 0)
  const unit = 1 / largestPart(central)
  if (!Number.isFinite(unit)) return { kind: "unclear", shading: 0 }
  const box = scale(central, unit)
  const corner = scale(boxOf(kspace, place, 0.5), place.noisyCorners ? unit : 0)
  const patches = patchesOf(box, corner.re.length ? noiseIn(corner) : Array<number>(box.shape[0]).fill(0))
  const pictures = yield* picturesOf(box)
  const shading = shadingOf(pictures)
  if (patches.values[0].length < LEAST_PATCHES) return { kind: shading < SHADING.none ? "slice" : "unclear", shading }
  const { raw, single, patch } = yield* misfits(patches)
  if (fades(pictures) && pictures.length > 2 && shading < SHADING.none) return { kind: "echo", shading }
  if (shading < SHADING.none && single <= 0.3 * raw + 1e-9) return { kind: "repeat", shading }
  if (!(patch < LEFT.slices * single)) return { kind: "slice", shading }
  if (shading < SHADING.none) return { kind: fades(pictures) ? "echo" : "slice", shading }
  // Two coils of unlike gain can fade too.
  if (fades(pictures)) return { kind: pictures.length > 2 ? "echo" : "unclear", shading }
  return { kind: patch < LEFT.coils * single && shading > SHADING.coils ? "coil" : "unclear", shading }
}
