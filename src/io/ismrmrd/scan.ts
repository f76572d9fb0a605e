/** The variables that the readouts of a scan make: its k-space, and what belongs to that. */
import { Vec } from "../../vector/vec.ts"
import { attempt, refuse } from "../error.ts"
import type { Description, Entry, Facts, Limits } from "../format.ts"
import { checkFits } from "../sizes.ts"
import { type Arrangement, assemble, countsOf } from "./arrangement.ts"
import { onGrid } from "./cartesian.ts"
import type { Encoding } from "./header.ts"
import { keptOf, noiseOf } from "./noise.ts"
import type { Readout } from "./readouts.ts"
import { alongTrajectory, isCartesian, trajectoryOf } from "./trajectory.ts"

const entry = (description: Description, limits: Limits, build: () => Vec): Entry => ({
  ...description,
  load: () => attempt(() => (checkFits(description, limits), build())),
})

const coilsOf = (readouts: ReadonlyArray<Readout>): number => {
  const other = readouts.find(({ coils }) => coils !== readouts[0].coils)
  return other ? refuse(`Some readouts have ${readouts[0].coils} coils and others ${other.coils}.`) : readouts[0].coils
}

const dwellOf = (readouts: ReadonlyArray<Readout>): Facts => {
  const [{ dwellSeconds }] = readouts
  return dwellSeconds && readouts.every((each) => each.dwellSeconds === dwellSeconds) ? { dwellSeconds } : {}
}

const kspaceEntry = (name: string, arrangement: Arrangement, limits: Limits): Entry => {
  const { readouts, shape, axisNames, kspaceAxes, readoutAxis } = arrangement
  const description: Description = {
    name,
    shape: [coilsOf(readouts), ...shape],
    complex: true,
    precision: "float32",
    axisNames: ["coil", ...axisNames],
    coilAxis: 0,
    kspaceAxes: kspaceAxes.map((axis) => axis + 1),
    readoutAxis: readoutAxis + 1,
    ...dwellOf(readouts),
  }
  return entry(description, limits, () => assemble(arrangement))
}

const noiseEntries = (scans: ReadonlyArray<Readout>, imagingDwell: number, limits: Limits): ReadonlyArray<Entry> => {
  if (keptOf(scans) === 0) return []
  const shape = [coilsOf(scans), keptOf(scans)]
  const description = {
    name: "noise",
    shape,
    complex: true,
    precision: "float32",
    axisNames: ["coil", "sample"],
    coilAxis: 0,
  } as const
  return [entry(description, limits, () => noiseOf(scans, imagingDwell))]
}

const imageFacts = ({ recon: { matrix, fieldOfViewMm } }: Encoding, rank: number): Facts => {
  const sizes = matrix.map((length, d) => fieldOfViewMm[d] / length)
  const voxelSizeMm = sizes[2] ? sizes : sizes.slice(0, rank)
  return { imageShape: matrix.slice(0, rank), ...(voxelSizeMm.every(Boolean) && { voxelSizeMm }) }
}

/** `encodingOf` is asked for the first encoding space that has imaging readouts. The others are left out. */
export const scanEntries = (
  all: ReadonlyArray<Readout>,
  encodingOf: (space: number) => Encoding,
  limits: Limits,
): ReadonlyArray<Entry> => {
  const having = (wanted: Readout["role"]): ReadonlyArray<Readout> => all.filter(({ role }) => role === wanted)
  const measured = having("imaging").length > 0 ? having("imaging") : having("calibration")
  if (measured.length === 0) return noiseEntries(having("noise"), 0, limits)
  const space = measured.reduce((least, readout) => Math.min(least, readout.space), Infinity)
  const encoding = encodingOf(space)
  const extra = measured[0].role === "imaging" ? having("calibration").filter((each) => each.space === space) : []
  const readouts = [...measured.filter((each) => each.space === space), ...(encoding.separateCalibration ? [] : extra)]

  const cartesian = isCartesian(readouts, encoding)
  const arrange = (some: ReadonlyArray<Readout>): Arrangement =>
    cartesian ? onGrid(some, encoding) : alongTrajectory(some)
  const arrangement = arrange(readouts)
  const kspace = kspaceEntry("kspace", arrangement, limits)
  const rank = cartesian ? arrangement.kspaceAxes.length : encoding.encoded.matrix[2] > 1 ? 3 : 2
  checkFits({ shape: arrangement.shape, complex: false }, limits)
  const counts = new Set(countsOf(arrangement))
  counts.delete(0)

  const companions = [...noiseEntries(having("noise"), readouts[0].dwellSeconds, limits)]
  if (counts.size > 1) {
    const shape = [1, ...arrangement.shape]
    const description = { name: "averages", shape, complex: false, precision: "uint32" } as const
    companions.push(entry(description, limits, () => new Vec(shape, countsOf(arrangement))))
  }
  if (!cartesian) {
    const [shape, axisNames] = [
      [...arrangement.shape, rank],
      [...arrangement.axisNames, "coordinate"],
    ]
    const description = { name: "trajectory", shape, complex: false, precision: "float32", axisNames } as const
    companions.push(entry(description, limits, () => trajectoryOf(arrangement, encoding, rank)))
  }
  if (encoding.separateCalibration && extra.length > 0)
    companions.push(kspaceEntry("calibration", arrange(extra), limits))

  const facts: Facts = {
    ...imageFacts(encoding, rank),
    ...(counts.size === 1 && { averageCount: [...counts][0] }),
    companions: companions.map(({ name }) => name) as Facts["companions"],
    header: encoding.header,
  }
  return [{ ...kspace, ...facts, primary: true }, ...companions]
}
