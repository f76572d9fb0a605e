/** The size of the image, from the fields of view, and its place in the patient, from the readouts. */
import { type Warning, warnIf } from "../../mri/scan/warning.ts"
import { along, cross, dot, type Placement, type Point, unitOf } from "../affine.ts"
import type { Facts } from "../format.ts"
import type { Encoding } from "./header.ts"
import type { Readout } from "./readouts.ts"

/** A readout this many times as long as the header's matrix was oversampled without its saying so. */
const OVERSAMPLED = 1.5
/** How far a slice may lie from an even stack, as a share of the spacing. */
const UNEVEN = 0.05

const widthsOf = (key: "fieldOfViewMm" | "encodedFieldOfViewMm", widths: ReadonlyArray<number>): Facts =>
  widths.every(Boolean) ? { [key]: widths } : {}

const sizeFacts = (
  { encoded, recon }: Encoding,
  imageShape: ReadonlyArray<number>,
  sizes: ReadonlyArray<number>,
): Facts => {
  const thickness = imageShape.length < 3 ? (recon.fieldOfViewMm[2] || encoded.fieldOfViewMm[2]) / recon.matrix[2] : 0
  return {
    imageShape,
    ...(sizes.every(Boolean) && { voxelSizeMm: thickness ? [...sizes, thickness] : sizes }),
    ...widthsOf(
      "fieldOfViewMm",
      sizes.map((size, d) => size * imageShape[d]),
    ),
    ...widthsOf("encodedFieldOfViewMm", encoded.fieldOfViewMm.slice(0, imageShape.length)),
  }
}

/** A grid of these lengths spans the encoded field of view. The image keeps that resolution, and is cropped to the wanted one. */
export const sizeOnGrid = (encoding: Encoding, lengths: ReadonlyArray<number>): Facts => {
  const { encoded, recon } = encoding
  const sizes = lengths.map((n, d) => {
    const spanning = d === 0 && n >= OVERSAMPLED * encoded.matrix[d] ? encoded.matrix[d] : n
    return encoded.fieldOfViewMm[d] / spanning || recon.fieldOfViewMm[d] / Math.min(n, recon.matrix[d])
  })
  const wanted = lengths.map((n, d) => Math.min(n, Math.round(recon.fieldOfViewMm[d] / sizes[d]) || recon.matrix[d]))
  return sizeFacts(encoding, wanted, sizes)
}

/** The image's field of view as a share of the encoded one. Where that is unknown, their pixels count as alike. */
export const zoomOf = ({ encoded, recon }: Encoding, d: number): number =>
  encoded.fieldOfViewMm[d] && recon.fieldOfViewMm[d]
    ? recon.fieldOfViewMm[d] / encoded.fieldOfViewMm[d]
    : recon.matrix[d] / encoded.matrix[d]

export const sizeOffGrid = (encoding: Encoding, rank: number): Facts => {
  const { matrix, fieldOfViewMm } = encoding.recon
  const shape = matrix.slice(0, rank)
  const oversampling = shape.map((_, d) => 1 / zoomOf(encoding, d))
  return {
    ...sizeFacts(
      encoding,
      shape,
      shape.map((length, d) => fieldOfViewMm[d] / length),
    ),
    ...(oversampling.some((factor) => factor > 1.01) && { oversampling }),
  }
}

const isUnit = (direction: Point): boolean => Math.abs(Math.hypot(...direction) - 1) < 0.01

/** Writers that know no directions leave them at 0. */
const directionsOf = ({ directions }: Readout): ReadonlyArray<Point> | undefined => {
  if (!directions?.slice(0, 2).every(isUnit) || Math.abs(dot(directions[0], directions[1])) > 0.01) return undefined
  const normal = cross(directions[0], directions[1])
  return [directions[0], directions[1], Math.abs(dot(normal, directions[2])) > 0.9 ? directions[2] : normal].map(unitOf)
}

/** One readout of each slice, in the order of their places along the slices' direction, or else of their counters. */
export const slicesOf = (readouts: ReadonlyArray<Readout>): ReadonlyArray<Readout> => {
  const slices = [...new Map(readouts.map((readout) => [readout.counters[0], readout])).values()]
  const positions = slices.map(({ position = [0, 0, 0] }) => position)
  const farthest = positions
    .map((each) => along(each, -1, positions[0]))
    .reduce((a, b) => (dot(b, b) > dot(a, a) ? b : a))
  const main = farthest.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a))
  const normal = directionsOf(slices[0])?.[2] ?? farthest.map((value) => Math.sign(main) * value)
  const height = ({ position }: Readout): number => (position ? dot(position, normal) : 0)
  return slices.sort((a, b) => height(a) - height(b) || a.counters[0] - b.counters[0])
}

/** ISMRMRD counts toward the patient's left and back, as DICOM does. */
const toRas = ([left, back, head]: Point): Point => [0 - left, 0 - back, head]

const placed = (position: Point, directions: ReadonlyArray<Point>): Placement | undefined =>
  position.every(Number.isFinite) ? { centerMm: toRas(position), directions: directions.map(toRas) } : undefined

export interface Stack {
  readonly placement?: Placement | undefined
  /** From one slice to the next, which may differ from their thickness. */
  readonly spacingMm?: number
  readonly warnings: ReadonlyArray<Warning>
}

export const stackOf = (readouts: ReadonlyArray<Readout>, rank: number): Stack => {
  const slices = slicesOf(readouts)
  const [directions, positions] = [directionsOf(slices[0]), slices.map(({ position = [0, 0, 0] }) => position)]
  if (slices.length === 1) return { placement: directions && placed(positions[0], directions), warnings: [] }
  if (rank === 3) return { warnings: [] }
  const step = along(positions.at(-1)!, -1, positions[0]).map((value) => value / (slices.length - 1))
  const spacingMm = Math.hypot(...step)
  const isParallel = (slice: Readout): boolean =>
    !directions || [0, 1].every((k) => dot(directionsOf(slice)?.[k] ?? [0, 0, 0], directions[k]) > 0.9999)
  const isEven = (position: Point, k: number): boolean =>
    Math.hypot(...along(position, -1, along(positions[0], k, step))) <= UNEVEN * spacingMm
  const fault = !slices.every(isParallel) ? "parallel" : !positions.every(isEven) && "evenly spaced"
  const warnings = warnIf(
    fault,
    "uneven-slices",
    `The slices are not ${fault}, so they form no volume, and the image has no orientation.`,
  )
  if (fault || !spacingMm) return { warnings }
  const across = directions && Math.abs(dot(directions[2], step)) > 0.1 * spacingMm
  const center = along(positions[0], slices.length >> 1, step)
  return {
    placement: across ? placed(center, directions.with(2, unitOf(step))) : undefined,
    spacingMm: Number(spacingMm.toPrecision(6)),
    warnings,
  }
}
