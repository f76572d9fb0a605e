/** The pictures of a scan and its reconstruction, for the viewer and the report. */
import * as Effect from "effect/Effect"
import { imageRoles, type Origin, sizesOfAxes } from "../../io/image-files.ts"
import { highPercentile } from "../../io/png/montage.ts"
import { type Plain, plainOf } from "../../mri/recon/plain.ts"
import { isSampled } from "../../mri/scan/roles.ts"
import { abs, subtract } from "../../vector/arithmetic.ts"
import { concatenate, transpose } from "../../vector/axes.ts"
import { allAxes, sizeOf } from "../../vector/shape.ts"
import { reshape, Vec } from "../../vector/vec.ts"
import { WHITE_PERCENTILE } from "../shades.ts"
import { boundsOf, optionsFor, placeOf } from "./parts.ts"
import type { Understood } from "./understand.ts"

export interface View {
  readonly name: string
  readonly title: string
  /** Views of one kind share their window. */
  readonly kind: "magnitude" | "phase" | "kspace" | "difference"
  /** Real, with the axes of the image. */
  readonly values: Vec
  /** The values that are black and white at first. */
  readonly range: readonly [number, number]
}

/** A bright lesion may fill more than the pixels above the percentile. */
const HEADROOM = 1.25
/** K-space is shown over this many decades below its peak. */
const DECADES = 4

const mapped = ({ shape, re }: Vec, map: (value: number, at: number) => number): Vec => new Vec(shape, re.map(map))

export const plainImages = Effect.fnUntraced(function* ({
  kspace,
  parts,
  roles,
  options,
  load,
}: Understood): Effect.fn.Return<Plain, Error> {
  if (!parts) return yield* Effect.flatMap(load(), (values) => plainOf(values, options))
  const [names, length] = [roles.map(({ role }) => role), kspace.shape[parts.axis]]
  const all = yield* Effect.forEach([...Array(parts.count).keys()], (part) => {
    const [start, end] = boundsOf(parts, length, part)
    return Effect.flatMap(load(start, end), (values) =>
      plainOf(values, optionsFor(options, names, parts, length, [start, end])),
    )
  })
  const joined = (key: keyof Plain): Vec =>
    concatenate(
      all.map((each) => each[key]),
      placeOf(parts, names, options),
    )
  return { image: joined("image"), kspace: joined("kspace") }
})

export const magnitudeView = (name: string, title: string, x: Vec, white?: number): View => {
  const values = abs(x)
  return {
    name,
    title,
    kind: "magnitude",
    values,
    range: [
      0,
      white ?? (Math.min(highPercentile(values.re, 100), HEADROOM * highPercentile(values.re, WHITE_PERCENTILE)) || 1),
    ],
  }
}

export const phaseView = (title: string, x: Vec): View => ({
  name: "phase",
  title,
  kind: "phase",
  values: mapped(x, (re, at) => Math.atan2(x.im?.[at] ?? 0, re)),
  range: [-Math.PI, Math.PI],
})

export const viewsOfScan = ({ image, kspace }: Plain): ReadonlyArray<View> => {
  const peak = kspace.re.reduce((a, b) => Math.max(a, b), 0) || 1
  const [top, floor] = [Math.log10(peak), peak * 10 ** -(2 * DECADES)]
  const values = mapped(kspace, (size) => Math.log10(Math.max(size, floor)))
  return [
    magnitudeView("plain", "Plain image", image),
    { name: "kspace", title: "K-space (log₁₀)", kind: "kspace", values, range: [top - DECADES, top] },
  ]
}

/** Undersampling dims the plain image, so the reconstruction has a white of its own. */
export const viewsOfResult = (plain: Vec, x: Vec): ReadonlyArray<View> => {
  const image = magnitudeView("image", "Reconstruction", x)
  const values = subtract(plain, image.values)
  // Mere rounding stays gray.
  const reach = Math.max(image.range[1] / 100, HEADROOM * highPercentile(abs(values).re, WHITE_PERCENTILE))
  return [
    image,
    { name: "removed", title: "Removed", kind: "difference", values, range: [-reach, reach] },
    phaseView("Phase", x),
  ]
}

export interface Stack {
  /** [rows, columns, slices, frames] */
  readonly values: Vec
  /** Along the first three, where known. */
  readonly sizes: ReadonlyArray<number | undefined>
}

/** The two longest axes of space make the picture, and the third or the longest other axis the slices. */
export const stackOf = (v: Vec, origin: Origin): Stack => {
  const [roles, sizes] = [imageRoles(v, origin), sizesOfAxes(v, origin)]
  const long = allAxes(v.shape).filter((axis) => v.shape[axis] > 1)
  const rank = (axis: number): number => (isSampled(roles[axis]) ? 2 : Number(roles[axis] === "slice"))
  const [first, second, third] = long.toSorted((a, b) => rank(b) - rank(a) || v.shape[b] - v.shape[a])
  const shown = [
    ...[first, second].filter((axis) => axis !== undefined).sort((a, b) => a - b),
    ...(third === undefined ? [] : [third]),
  ]
  const lengths = [0, 1, 2].map((k) => v.shape[shown[k]] ?? 1)
  const moved = transpose(v, [...shown, ...allAxes(v.shape).filter((axis) => !shown.includes(axis))])
  return {
    values: reshape(moved, [...lengths, v.re.length / sizeOf(lengths)]),
    sizes: [0, 1, 2].map((k) => sizes[shown[k]]),
  }
}
