/** The XML header of an ISMRMRD file. */
import { XMLParser } from "fast-xml-parser"
import * as Either from "fp-ts/lib/Either.js"
import * as t from "io-ts"
import { printable, refuse } from "../error.ts"
import type { Facts } from "../format.ts"
import type { Hdf5 } from "../hdf5/file.ts"

const STRING = 3
const MAX_XML_BYTES = 2 ** 24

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

const Document = t.type({ ismrmrdHeader: t.type({ encoding: t.array(Encoding) }) })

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
  /** In lower case. */
  readonly trajectory: string
  /** Whether calibration lines come from a scan of their own, whose contrast may differ. */
  readonly separateCalibration: boolean
  readonly header: NonNullable<Facts["header"]>
}

const readXml = (file: Hdf5, path: string): string => {
  const { type, vlen, size, total_size: strings } = file.metadata(path)
  if (type !== STRING || strings !== 1 || size > MAX_XML_BYTES) refuse("The ISMRMRD header is not one text.")
  return file.withRecords(path, (record, heap) => {
    const text = vlen ? heap.subarray(new DataView(record.slice().buffer).getUint32(0, true)) : record
    const start = text.subarray(0, MAX_XML_BYTES)
    return new TextDecoder().decode(start.slice(0, start.includes(0) ? start.indexOf(0) : undefined))
  })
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

/** The encoding space of that number. */
export const readEncoding = (file: Hdf5, path: string, index: number): Encoding => {
  const result = Document.decode(parseXml(readXml(file, path)))
  if (Either.isLeft(result)) {
    const [{ context, value }] = result.left
    const place = context.map(({ key }) => key).filter((key) => /^\D/.test(key))
    return refuse(`The ISMRMRD header has ${value === undefined ? "no" : "an invalid"} ${place.join("/")}.`)
  }
  const root = result.right.ismrmrdHeader
  const {
    encodedSpace,
    reconSpace,
    encodingLimits: limits,
    trajectory = "cartesian",
    parallelImaging,
  } = root.encoding[index] ?? refuse(`The readouts refer to encoding space ${index}, which the header lacks.`)
  const encoded = spaceOf(encodedSpace)
  const recon = reconSpace?.matrixSize.x ? spaceOf(reconSpace) : encoded
  return {
    encoded,
    recon,
    // Writers that know no center leave it at 0.
    centers: [limits?.kspace_encoding_step_1, limits?.kspace_encoding_step_2].map(
      (limit, k) => limit?.center || Math.floor(encoded.matrix[k + 1] / 2),
    ),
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
}
