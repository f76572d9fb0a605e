/** The model of one slice of a Cartesian scan. */
import * as Effect from "effect/Effect"
import { Op, Vec } from "schur"
import { Mri } from "schur/mri"
import type { Axis, Role } from "../protocol.ts"
import type { Model } from "./model.ts"
import { magnitudes, whiteOf } from "./picture.ts"
import { Refusal } from "./refusal.ts"

const withRole = (axes: ReadonlyArray<Axis>, wanted: Role): Array<number> =>
  [...axes.keys()].filter((axis) => axes[axis].role === wanted)

const mistakeIn = (axes: ReadonlyArray<Axis>): string | undefined => {
  const planes = withRole(axes, "plane").length
  if (planes !== 2) return `The image plane needs exactly two axes, but has ${planes}.`
  if (withRole(axes, "coils").length > 1) return "Only one axis can hold the coils."
  const outside = [...withRole(axes, "depth"), ...withRole(axes, "slices")].find((axis) => {
    const { index, length } = axes[axis]
    return !Number.isInteger(index) || index < 0 || index >= length
  })
  return outside === undefined
    ? undefined
    : `The slice of axis ${outside} must be a whole number from 0 to ${axes[outside].length - 1}.`
}

/** Shaped [coils, rows, columns], with the share of samples that were measured before any transform filled the gaps. */
const sliceOf = (kspace: Vec.Vec, axes: ReadonlyArray<Axis>): { data: Vec.Vec; share: number } => {
  const [slices, depth, coils, plane] = (["slices", "depth", "coils", "plane"] as const).map((role) =>
    withRole(axes, role),
  )
  let data = Vec.transpose(kspace, [...slices, ...depth, ...coils, ...plane])
  for (const axis of slices) data = Vec.slice(data, 0, axes[axis].index)
  const samples = magnitudes(data)
  const share = samples.reduce((count, value) => count + Number(value !== 0), 0) / samples.length
  for (const axis of depth)
    data = Vec.slice(Op.apply(Op.adjoint(Op.fourier(data.shape, { axes: [0] })), data), 0, axes[axis].index)
  return { data: coils.length > 0 ? data : Vec.reshape(data, [1, ...data.shape]), share }
}

/** Exact zeros in every coil count as unmeasured. */
const measuredIn = (data: Vec.Vec): Float64Array => {
  const measured = new Float64Array(data.shape[1] * data.shape[2])
  magnitudes(data).forEach((value, k) => {
    if (value !== 0) measured[k % measured.length] = 1
  })
  return measured
}

export const cartesian = Effect.fnUntraced(function* (
  kspace: Vec.Vec,
  axes: ReadonlyArray<Axis>,
): Effect.fn.Return<Model, Error> {
  const mistake = mistakeIn(axes)
  if (mistake) return yield* new Refusal({ message: mistake })
  const { data, share } = sliceOf(kspace, axes)
  const [coils, ...shape] = data.shape
  if (Vec.norm(data) === 0) return yield* new Refusal({ message: "This slice holds only zeros." })

  const { deviation } = yield* Mri.estimateNoise(data, { coilAxis: 0 })
  const sampling = Op.compose(Op.mask(Vec.real(measuredIn(data), shape)), Op.fourier(shape))
  const A =
    coils === 1
      ? sampling
      : Op.compose(Op.kron(Op.identity([coils]), sampling), Mri.coils(yield* Mri.espirit(data, { noise: deviation })))
  const b = Vec.reshape(data, A.codomain)
  const image = Op.apply(Op.adjoint(A), b)
  if (Vec.norm(image) === 0)
    return yield* new Refusal({ message: "No coil maps were found. Check which axis holds the coils." })

  const notes = [`${Math.round(100 * share)}% of the samples were measured.`]
  if (coils > 1) notes.push(`ESPIRiT estimated the maps of ${coils} coils.`)
  if (withRole(axes, "depth").length > 0)
    notes.push("The slice is taken after an inverse FFT in depth, with zeros for any gaps in that direction.")
  if (Vec.isReal(kspace)) notes.push("These values are real, so they may be an image and not k-space.")
  return { A, b, deviation, reference: { title: "Inverse FFT", image }, white: whiteOf(image), notes }
})
