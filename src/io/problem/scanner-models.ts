/** The scanner models in a document. Each is written with its arrays, and may be read from what was measured instead. */
import { applying } from "../../operator/core/apply.ts"
import { estimatingMaps } from "../../mri/coils/maps.ts"
import { fieldEncoding } from "../../mri/models/field-encoding.ts"
import { fieldFromPair } from "../../mri/models/field-from-pair.ts"
import { measuredField } from "../../mri/models/measured-field.ts"
import { offResonance } from "../../mri/models/off-resonance.ts"
import { coils } from "../../operator/kinds/coils.ts"
import * as Op from "../../operator/index.ts"
import type { Operator } from "../../operator/core/operator.ts"
import { finish } from "../../runtime/machine/work.ts"
import { InputError } from "../../vector/errors.ts"
import { sizeOf } from "../../vector/shape.ts"
import { checkSameShape, type Vec } from "../../vector/vec.ts"
import { isObject } from "../json/json.ts"
import { vector } from "./arrays.ts"
import { building, choice, type Codec, struct } from "./codec.ts"
import { kind } from "./kind.ts"
import {
  axes,
  entry,
  excessOf,
  finite,
  integer,
  listOf,
  nonNegative,
  oneOf,
  positive,
  SHAPE_LIMIT,
  whole,
} from "./scalars.ts"

/** The second form is meant where its key is present. */
const orFrom = (key: string, given: Codec<Operator>, derived: Codec<Operator>): Codec<Operator> =>
  choice<Operator>(
    given.name,
    (input) => (isObject(input) && key in input ? derived : given),
    (A) => given.encode(A),
  )

const numberOrVector = choice<number | Vec>(
  "a number or an array",
  (input) => (entry.is(input) ? building(entry, Number) : vector),
  (value) => (typeof value === "number" ? value : vector.encode(value)),
)

const espirit = struct({ kspace: vector }, { axes, noise: nonNegative, crop: nonNegative })

const coilsKind = orFrom(
  "espirit",
  kind({ maps: vector }, {}, ({ maps }) => coils(maps)),
  kind({ espirit }, {}, ({ espirit: { kspace, ...options } }, scope) =>
    scope.costly({
      bytes: 16 * kspace.re.length,
      standIn: () => coils(kspace),
      build: () => coils(finish(estimatingMaps(kspace, options))),
    }),
  ),
)

const readout = { readoutAxis: integer, dwellSeconds: positive }
const readoutOptions = { shiftSeconds: finite, axes, accuracy: positive }
const pair = struct({ first: vector, second: vector, shiftSeconds: finite }, { degree: whole(0, 8) })

const offResonanceKind = orFrom(
  "pair",
  kind({ frequenciesHz: vector, ...readout }, readoutOptions, offResonance),
  kind({ pair, ...readout }, readoutOptions, ({ pair: { first, second, ...fit }, ...options }, scope) => {
    const { readoutAxis, dwellSeconds } = options
    checkSameShape("The second scan", second, first.shape, "that of the first")
    const imageOf = (kspace: Vec): Vec =>
      finish(applying(Op.adjoint(Op.fourier(kspace.shape, { axes: options.axes })), kspace))
    return scope.costly({
      bytes: 8 * first.re.length,
      standIn: () => Op.zero(first.shape),
      build: () =>
        offResonance({
          ...options,
          frequenciesHz: fieldFromPair(imageOf(first), imageOf(second), { ...fit, readoutAxis, dwellSeconds }),
        }),
    })
  }),
)

const timing = { samples: whole(1), dwell: positive }
const physics = { startTime: finite, sensitivity: vector, t2: numberOrVector, gamma: finite, accuracy: positive }
const measured = struct(
  {
    values: vector,
    fieldUnit: oneOf(["T", "mT", "uT", "G"]),
    positions: numberOrVector,
    lengthUnit: oneOf(["m", "cm", "mm"]),
    size: whole(1),
    fieldOfViewMeters: positive,
    anglesDegrees: listOf("a list of angles", finite),
  },
  { center: listOf("a list of coordinates", finite), plane: axes, degree: whole(0, 12) },
)

const fieldEncodingKind = orFrom(
  "measured",
  kind({ fields: vector, centerField: positive, ...timing }, physics, fieldEncoding),
  kind({ measured, ...timing }, { centerField: positive, ...physics }, ({ measured, ...options }, scope) => {
    const { anglesDegrees, size } = measured
    const shape = [anglesDegrees.length || 1, size, size]
    const excess = excessOf(shape)
    if (excess) throw new InputError({ message: `expected fields of ${SHAPE_LIMIT}, but found ${excess}.` })
    return scope.costly({
      bytes: 8 * sizeOf(shape),
      standIn: () =>
        Op.zero([size, size], [...(options.sensitivity?.shape.slice(0, -2) ?? []), shape[0], options.samples]),
      build: () => fieldEncoding({ ...measuredField(measured), ...options }),
    })
  }),
)

export const scannerModels = { coils: coilsKind, offResonance: offResonanceKind, fieldEncoding: fieldEncodingKind }
