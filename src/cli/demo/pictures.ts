import { scaleLinear } from "d3-scale"
import * as Effect from "effect/Effect"
import { encode } from "fast-png"
import { type FormatError, Io } from "../../io/index.ts"
import { Mri } from "../../mri/index.ts"
import { broadcast } from "../../vector/arithmetic.ts"
import { reshape, type Vec } from "../../vector/vec.ts"
import { type Comparison, type Experiment, type Run, SETUP, WHITE } from "./experiment.ts"

const ZOOM = 4
const BANDS = 17

export interface Pictures {
  readonly files: ReadonlyArray<Io.File>
  readonly centerTesla: number
  /** How far the field strays from the center's, which is where its colors end. */
  readonly spreadTesla: number
}

export const pictureName = ({ id }: Comparison, { method }: Run): string => `${id}-${method}.png`

/** Viewers blur a small picture when they enlarge it. */
const enlarge = (image: Vec): Vec => {
  const [rows, columns] = image.shape
  return reshape(broadcast(reshape(image, [rows, 1, columns, 1]), [rows, ZOOM, columns, ZOOM]), [
    rows * ZOOM,
    columns * ZOOM,
  ])
}

/** Blue below the center's field and red above, in bands whose edges are contour lines. */
const drawField = (): Pictures => {
  const size = SETUP.size * ZOOM
  const { fields, centerField } = Mri.halbachField({
    size,
    fieldOfViewMeters: SETUP.fieldOfViewMeters,
    anglesDegrees: [0],
  })
  const spread = fields.re.reduce((most, field) => Math.max(most, Math.abs(field - centerField)), 0)
  const band = scaleLinear([centerField - spread, centerField + spread], [0, BANDS - 1])
  // prettier-ignore
  const color = scaleLinear([-1, -0.4, 0, 0.4, 1], [[5, 48, 97], [84, 158, 202], [247, 247, 247], [222, 113, 90], [103, 0, 31]])
  const palette = Array.from({ length: BANDS }, (_, k) => color((2 * k) / (BANDS - 1) - 1).map(Math.round))
  const data = Uint8Array.from(fields.re, (field) => Math.round(band(field)))
  const bytes = encode({ width: size, height: size, depth: 8, channels: 1, data, palette })
  return { files: [{ name: "field.png", bytes }], centerTesla: centerField, spreadTesla: spread }
}

/** The phantom and its reconstructions share one gray scale. */
export const draw = ({ phantom, signal, comparisons }: Experiment): Effect.Effect<Pictures, FormatError> => {
  const images = comparisons.flatMap((comparison) =>
    comparison.runs.map((run) => Io.write(pictureName(comparison, run), enlarge(run.x), { white: WHITE })),
  )
  const all = [
    Io.write("phantom.png", enlarge(phantom), { white: WHITE }),
    Io.write("signal.png", enlarge(signal)),
    ...images,
  ]
  return Effect.map(Effect.all(all), (written) => {
    const field = drawField()
    return { ...field, files: [...field.files, ...written.flat()] }
  })
}
