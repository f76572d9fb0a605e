import * as check from "../../vector/check.ts"
import { InputError, ShapeError } from "../../vector/errors.ts"
import { showShape, stridesOf } from "../../vector/shape.ts"
import { allocate, checkVec, Vec } from "../../vector/vec.ts"
import { PROTON_GAMMA } from "./field-encoding.ts"
import type { Fields } from "./halbach.ts"
import { fitPolynomial, type Sample } from "./polynomial.ts"

const METERS = { m: 1, cm: 1e-2, mm: 1e-3 }
/** With the γ that `fieldEncoding` takes by default, so that it gives the measured frequencies back. */
const HERTZ = (2 * Math.PI) / PROTON_GAMMA
const TESLA = { T: 1, mT: 1e-3, uT: 1e-6, G: 1e-4, Hz: HERTZ, kHz: 1e3 * HERTZ, MHz: 1e6 * HERTZ }

export interface MeasuredFieldOptions {
  /** The measured field strengths. NaN, exact zeros and outliers are left out. */
  readonly values: Vec
  readonly fieldUnit: keyof typeof TESLA
  /** Where they were measured, shaped [points, 2 or 3]; or the spacing of the grid that `values` fills. */
  readonly positions: Vec | number
  readonly lengthUnit: keyof typeof METERS
  /** A point on the axis of rotation, in `lengthUnit`: the middle of the image. For a grid, its middle is 0 and the default. */
  readonly center?: ReadonlyArray<number>
  /** The coordinates that run right and up in the image; [0, 1] by default. */
  readonly plane?: ReadonlyArray<number>
  /** Pixels along each side of the square image. */
  readonly size: number
  readonly fieldOfViewMeters: number
  /** The magnet's rotation during each readout, counterclockwise. */
  readonly anglesDegrees: ReadonlyArray<number>
  /** Of the polynomial that is fitted; 6 by default. */
  readonly degree?: number
}

const OWNER = "Mri.measuredField"

const positionsOf = ({ values, positions }: MeasuredFieldOptions): ((point: number) => Array<number>) => {
  if (typeof positions === "number") {
    const spacing = check.positive(`${OWNER}: the spacing`, positions)
    const strides = stridesOf(values.shape)
    return (point) => values.shape.map((n, axis) => spacing * ((Math.floor(point / strides[axis]) % n) - (n - 1) / 2))
  }
  const [count, rank] = checkVec(`${OWNER}: positions`, positions).shape
  if (positions.shape.length === 2 && count === values.re.length)
    return (point) => [...positions.re.subarray(point * rank, (point + 1) * rank)]
  throw new ShapeError({
    message: `${OWNER}: there are ${values.re.length} values, but the positions have the shape ${showShape(positions.shape)}.`,
    found: positions.shape,
  })
}

/** The fields for `fieldEncoding` from a measured map: a smooth fit, in the image's plane, at each rotation of the magnet. */
export const measuredField = (options: MeasuredFieldOptions): Fields => {
  check.knownKeys(OWNER, options, [
    "values",
    "fieldUnit",
    "positions",
    "lengthUnit",
    "center",
    "plane",
    "size",
    "fieldOfViewMeters",
    "anglesDegrees",
    "degree",
  ])
  const { plane = [0, 1], anglesDegrees, degree = 6 } = options
  const meters = METERS[check.oneOf(`${OWNER}: lengthUnit`, options.lengthUnit, ["m", "cm", "mm"])]
  const tesla = TESLA[check.oneOf(`${OWNER}: fieldUnit`, options.fieldUnit, ["T", "mT", "uT", "G", "Hz", "kHz", "MHz"])]
  const values = checkVec(`${OWNER}: values`, options.values).re
  const [above, below] = [1, -1].map((sign) => values.filter((value) => sign * value > 0).length)
  // A few of the other sign are outliers.
  if (options.fieldUnit.endsWith("Hz") && Math.min(above, below) > 0.02 * (above + below))
    throw new InputError({
      message: `${OWNER}: the frequencies have both signs, so they are offsets. Add the center frequency to them.`,
      argument: `${OWNER}: values`,
      expected: "of one sign",
    })
  const position = positionsOf(options)
  const rank = check.integer(`${OWNER}: the number of coordinates`, position(0).length, 2, 3)
  const center = options.center ?? (typeof options.positions === "number" ? Array<number>(rank).fill(0) : undefined)
  if (center?.length !== rank || !center.every(Number.isFinite))
    return check.reject(`${OWNER}: center`, `${rank} coordinates`, center)
  if (new Set(check.indices(`${OWNER}: plane`, plane, rank)).size !== 2 || plane.length !== 2)
    check.reject(`${OWNER}: plane`, "two different coordinates", plane)
  if (!Array.isArray(anglesDegrees) || !anglesDegrees.length || !anglesDegrees.every(Number.isFinite))
    check.reject(`${OWNER}: anglesDegrees`, "a list of numbers", anglesDegrees)
  const size = check.integer(`${OWNER}: size`, options.size, 1)
  const view = check.positive(`${OWNER}: fieldOfViewMeters`, options.fieldOfViewMeters)

  const samples: Array<Sample> = Array.from(values, (value, point) => ({
    at: position(point).map((x, axis) => (x - center[axis]) * meters),
    value: Math.abs(value) * tesla,
    precision: 1,
  })).filter(({ at, value }) => value > 0 && [value, ...at].every(Number.isFinite))
  if (samples.length === 0)
    throw new InputError({
      message: `${OWNER}: the map has no usable value. All are 0 or NaN.`,
      argument: `${OWNER}: the map`,
      expected: "above 0 somewhere",
    })
  const outside = center.some((_, axis) => [1, -1].some((sign) => samples.every(({ at }) => sign * at[axis] > 0)))
  if (outside)
    throw new InputError({
      message: `${OWNER}: the center ${showShape(center)} lies outside the map.`,
      argument: `${OWNER}: center`,
      expected: "inside the map",
      found: center,
    })
  const reach = Math.min(
    ...plane.flatMap((axis) =>
      [1, -1].map((sign) => samples.reduce((most, { at }) => Math.max(most, sign * at[axis]), 0)),
    ),
  )
  if (view / 2 > 1.001 * reach) {
    throw new InputError({
      message: `${OWNER}: the image reaches ${view / 2} m from the center, but the map only ${reach.toPrecision(3)} m. Check center, lengthUnit and fieldOfViewMeters.`,
      argument: `${OWNER}: fieldOfViewMeters`,
      expected: `at most ${2 * reach}`,
      found: view,
    })
  }
  const field = fitPolynomial(OWNER, samples, check.integer(`${OWNER}: degree`, degree, 0, 12))

  const origin = center.map(() => 0)
  const fields = allocate(anglesDegrees.length * size * size).map((_, flat) => {
    const angle = (anglesDegrees[Math.floor(flat / size ** 2)] * Math.PI) / 180
    const [x, y] = [(flat % size) - (size - 1) / 2, (size - 1) / 2 - (Math.floor(flat / size) % size)].map(
      (pixels) => (pixels * view) / size,
    )
    return field(
      origin
        .with(plane[0], Math.cos(angle) * x + Math.sin(angle) * y)
        .with(plane[1], Math.cos(angle) * y - Math.sin(angle) * x),
    )
  })
  return { fields: new Vec([anglesDegrees.length, size, size], fields), centerField: field(origin) }
}
