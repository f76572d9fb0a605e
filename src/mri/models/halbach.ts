/** The field of a Halbach cylinder of point dipoles, as an object that it rotates around sees it. */
import * as check from "../../vector/check.ts"
import { allocate, Vec } from "../../vector/vec.ts"

/** Rings of cubic magnets. The defaults give a nearly quadrupolar field of 50.76 mT. */
export interface HalbachMagnet {
  /** 0.15 by default. */
  readonly radiusMeters?: number
  /** 24 by default. */
  readonly magnetsPerRing?: number
  /** 25 by default. */
  readonly rings?: number
  /** From one ring to the next; 0.025 by default. */
  readonly pitchMeters?: number
  /** The edge of a cube; 0.018 by default. */
  readonly sideMeters?: number
  /** 1.3 by default. */
  readonly remanenceTesla?: number
  /** The radius varies as 1 + ovality·cos 2θ; 0.014 by default. */
  readonly ovality?: number
  /** The magnets' strength varies as 1 + imbalance·sin θ; 0.01 by default. */
  readonly imbalance?: number
}

export interface HalbachOptions {
  /** Pixels along each side of the square image. */
  readonly size: number
  readonly fieldOfViewMeters: number
  /** The magnet's counterclockwise rotation at each readout. */
  readonly anglesDegrees: ReadonlyArray<number>
  readonly magnet?: HalbachMagnet
}

/** In tesla, as `Mri.fieldEncoding` takes them. */
export interface Fields {
  /** Shaped [angles, size, size]. x grows along a row, and y toward the first row. */
  readonly fields: Vec
  readonly centerField: number
}

const checkMagnet = (magnet: HalbachMagnet): Required<HalbachMagnet> => {
  const name = (key: string): string => `Mri.halbachField: magnet.${key}`
  const fraction = (key: string, value: number): number =>
    Math.abs(check.finite(name(key), value)) < 1 ? value : check.reject(name(key), "between -1 and 1", value)
  const checked = {
    radiusMeters: check.positive(name("radiusMeters"), magnet.radiusMeters ?? 0.15),
    magnetsPerRing: check.integer(name("magnetsPerRing"), magnet.magnetsPerRing ?? 24, 1, 10_000),
    rings: check.integer(name("rings"), magnet.rings ?? 25, 1, 10_000),
    pitchMeters: check.positive(name("pitchMeters"), magnet.pitchMeters ?? 0.025),
    sideMeters: check.positive(name("sideMeters"), magnet.sideMeters ?? 0.018),
    remanenceTesla: check.positive(name("remanenceTesla"), magnet.remanenceTesla ?? 1.3),
    ovality: fraction("ovality", magnet.ovality ?? 0.014),
    imbalance: fraction("imbalance", magnet.imbalance ?? 0.01),
  }
  check.knownKeys("Mri.halbachField: magnet", magnet, Object.keys(checked))
  return checked
}

/** Adds the x component of the field of one dipole, at (x, y, z) with the moment (mx, my, 0), at points of the plane z = 0. */
const addDipole = (field: Float64Array, xs: Float64Array, ys: Float64Array, [x, y, z, mx, my]: Float64Array): void => {
  for (let i = 0; i < field.length; i++) {
    const dx = xs[i] - x
    const dy = ys[i] - y
    const r2 = dx * dx + dy * dy + z * z
    field[i] += (3 * dx * (mx * dx + my * dy) - mx * r2) / (r2 * r2 * Math.sqrt(r2))
  }
}

const fieldAt = (magnet: Required<HalbachMagnet>, xs: Float64Array, ys: Float64Array): Float64Array => {
  const field = allocate(xs.length)
  const strength = (magnet.remanenceTesla * magnet.sideMeters ** 3) / (4 * Math.PI)
  // Rings at z and −z add the same field in the mid-plane.
  for (let ring = (magnet.rings - 1) / 2; ring >= 0; ring--) {
    for (let k = 0; k < magnet.magnetsPerRing; k++) {
      const angle = (2 * Math.PI * k) / magnet.magnetsPerRing
      const moment = (ring === 0 ? 1 : 2) * strength * (1 + magnet.imbalance * Math.sin(angle))
      const distance = magnet.radiusMeters * (1 + magnet.ovality * Math.cos(2 * angle))
      const position = [distance * Math.cos(angle), distance * Math.sin(angle), ring * magnet.pitchMeters]
      addDipole(field, xs, ys, Float64Array.of(...position, moment * Math.cos(2 * angle), moment * Math.sin(2 * angle)))
    }
  }
  return field
}

const rotatedField = (magnet: Required<HalbachMagnet>, size: number, pixel: number, degrees: number): Float64Array => {
  const [cos, sin] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)]
  const [xs, ys] = [allocate(size * size), allocate(size * size)]
  for (let i = 0; i < xs.length; i++) {
    const x = ((i % size) - (size - 1) / 2) * pixel
    const y = ((size - 1) / 2 - Math.floor(i / size)) * pixel
    xs[i] = cos * x + sin * y
    ys[i] = cos * y - sin * x
  }
  return fieldAt(magnet, xs, ys)
}

const quarterTurn = (image: Float64Array, size: number): Float64Array =>
  image.map((_, i) => image[(i % size) * size + size - 1 - Math.floor(i / size)])

/** The main component of the field in the magnet's mid-plane, at the pixel centers, for each rotation. */
export const halbachField = (options: HalbachOptions): Fields => {
  check.knownKeys("Mri.halbachField", options, ["size", "fieldOfViewMeters", "anglesDegrees", "magnet"])
  const { anglesDegrees, fieldOfViewMeters } = options
  const magnet = checkMagnet(options.magnet ?? {})
  const size = check.integer("Mri.halbachField: size", options.size, 1)
  const widest = Math.SQRT2 * (magnet.radiusMeters * (1 - Math.abs(magnet.ovality)) - magnet.sideMeters / 2)
  if (check.positive("Mri.halbachField: fieldOfViewMeters", fieldOfViewMeters) > widest) {
    check.reject(
      "Mri.halbachField: fieldOfViewMeters",
      `at most ${widest.toPrecision(3)} to fit in the bore`,
      fieldOfViewMeters,
    )
  }
  if (!Array.isArray(anglesDegrees) || anglesDegrees.length === 0) {
    check.reject("Mri.halbachField: anglesDegrees", "a list of one or more angles", anglesDegrees)
  }

  const fields = allocate(anglesDegrees.length * size * size)
  // A quarter turn maps the pixels onto each other, so only angles below 90° need the sum over dipoles.
  const summed = new Map<number, Float64Array>()
  anglesDegrees.forEach((degrees, readout) => {
    const reduced = ((check.finite(`Mri.halbachField: anglesDegrees[${readout}]`, degrees) % 360) + 360) % 360
    const rest = reduced % 90
    let field = summed.get(rest) ?? rotatedField(magnet, size, fieldOfViewMeters / size, rest)
    summed.set(rest, field)
    for (let turned = 90; turned <= reduced; turned += 90) field = quarterTurn(field, size)
    fields.set(field, readout * size * size)
  })
  return {
    fields: new Vec([anglesDegrees.length, size, size], fields),
    centerField: fieldAt(magnet, allocate(1), allocate(1))[0],
  }
}
