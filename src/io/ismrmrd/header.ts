/** The XML header of an ISMRMRD file. */
import { XMLParser } from "fast-xml-parser"
import * as Either from "fp-ts/lib/Either.js"
import * as t from "io-ts"
import { printable, refuse } from "../error.ts"
import type { Facts } from "../format.ts"
import type { Hdf5 } from "../hdf5/file.ts"

const count = t.refinement(t.number, (n) => Number.isInteger(n) && n >= 0 && n < 2 ** 16, "a whole number below 65536")

const Space = t.intersection([
  t.type({ matrixSize: t.intersection([t.type({ x: count, y: count }), t.partial({ z: count })]) }),
  t.partial({ fieldOfView_mm: t.partial({ x: t.number, y: t.number, z: t.number }) }),
])

const Limit = t.partial({ center: count })

const Encoding = t.intersection([
  t.type({ encodedSpace: Space }),
  t.partial({
    reconSpace: Space,
    encodingLimits: t.partial({ kspace_encoding_step_1: Limit, kspace_encoding_step_2: Limit }),
    trajectory: t.string,
    parallelImaging: t.partial({ calibrationMode: t.string }),
  }),
])

const Document = t.type({ ismrmrdHeader: t.partial({ encoding: t.array(Encoding) }) })

/** The sections about the scanner and the sequence. Those about the patient and the study are left out. */
const SHOWN = ["acquisitionSystemInformation", "experimentalConditions", "sequenceParameters"]

/** Lengths along x, y and z. A field of view of 0 is unknown. */
export interface Space {
  readonly matrix: ReadonlyArray<number>
  readonly fieldOfViewMm: ReadonlyArray<number>
}

export interface Encoding {
  readonly encoded: Space
  readonly recon: Space
  /** The two phase-encoding counters at the center of k-space. */
  readonly centers: ReadonlyArray<number>
  /** Whether the header gave 0 for each of them, which more often means that its writer knew none. */
  readonly zeroCenters?: ReadonlyArray<boolean>
  /** Whether a readout's center of 0 is meant. */
  readonly echoFirst?: boolean
  /** In lower case. */
  readonly trajectory: string
  /** Whether calibration lines come from a scan of their own, whose contrast may differ. */
  readonly separateCalibration: boolean
  readonly header: NonNullable<Facts["header"]>
}

const parseXml = (xml: string): unknown => {
  const parser = new XMLParser({
    removeNSPrefix: true,
    processEntities: false,
    isArray: (name) => name === "encoding",
  })
  try {
    // An empty element says no more than a missing one.
    return JSON.parse(
      JSON.stringify(parser.parse(xml, true), (_, value: unknown) => (value === "" ? undefined : value)),
    )
  } catch (error) {
    return refuse(`The ISMRMRD header is not valid XML: ${printable((error as Error).message)}`)
  }
}

const spaceOf = ({ matrixSize: { x, y, z = 1 }, fieldOfView_mm: field = {} }: t.TypeOf<typeof Space>): Space => ({
  matrix: [x, y, z].map((length) => Math.max(1, length)),
  fieldOfViewMm: [field.x, field.y, field.z].map((length = 0) => (length > 0 ? length : 0)),
})

const shownOf = (root: Readonly<Record<string, unknown>>): Encoding["header"] =>
  Object.fromEntries(
    SHOWN.flatMap((key) => (t.UnknownRecord.is(root[key]) ? Object.entries(root[key]) : [])).flatMap(
      ([key, value]): Array<[string, Encoding["header"][string]]> => {
        if (t.string.is(value)) return [[printable(key), printable(value)]]
        return t.number.is(value) || t.array(t.number).is(value) ? [[printable(key), value]] : []
      },
    ),
  )

export interface Header {
  readonly header: Encoding["header"]
  readonly encoding?: Encoding
}

/** With the encoding space of that number, unless it has none at all. */
export const readHeader = (file: Hdf5, path: string, index: number): Header => {
  const result = Document.decode(parseXml(file.text(path) ?? refuse("The ISMRMRD header is not one text.")))
  if (Either.isLeft(result)) {
    const [{ context, value }] = result.left
    const place = context.map(({ key }) => key).filter((key) => /^\D/.test(key))
    return refuse(`The ISMRMRD header has ${value === undefined ? "no" : "an invalid"} ${place.join("/")}.`)
  }
  const root = result.right.ismrmrdHeader
  if (!root.encoding) return { header: shownOf(root) }
  const {
    encodedSpace,
    reconSpace,
    encodingLimits: limits,
    trajectory = "cartesian",
    parallelImaging,
  } = root.encoding[index] ?? refuse(`The readouts refer to encoding space ${index}, which the header lacks.`)
  const encoded = spaceOf(encodedSpace)
  const recon = reconSpace?.matrixSize.x ? spaceOf(reconSpace) : encoded
  const centers = [limits?.kspace_encoding_step_1?.center, limits?.kspace_encoding_step_2?.center]
  const encoding = {
    encoded,
    recon,
    centers: centers.map((center, k) => center || Math.floor(encoded.matrix[k + 1] / 2)),
    zeroCenters: centers.map((center) => center === 0),
    trajectory: printable(trajectory.toLowerCase()),
    separateCalibration: /^(separate|external)$/i.test(parallelImaging?.calibrationMode ?? ""),
    header: {
      trajectory: printable(trajectory),
      "encodedSpace.matrixSize": encoded.matrix,
      "encodedSpace.fieldOfView_mm": encoded.fieldOfViewMm,
      "reconSpace.matrixSize": recon.matrix,
      "reconSpace.fieldOfView_mm": recon.fieldOfViewMm,
      ...shownOf(root),
    },
  }
  return { header: encoding.header, encoding }
}
