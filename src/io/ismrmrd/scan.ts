/** The variables that the readouts of a scan make: its k-space, and what belongs to that. */
import { type Warning, warnIf } from "../../mri/scan/warning.ts"
import { Vec } from "../../vector/vec.ts"
import { attempt, refuse } from "../error.ts"
import type { Description, Entry, Facts, Limits, Settings } from "../format.ts"
import { checkFits } from "../sizes.ts"
import { type Arrangement, assemble, countsOf, distinctCounts } from "./arrangement.ts"
import { onGrid } from "./cartesian.ts"
import { guessEncoding, withCenters, withoutIdleUserCounters } from "./counters.ts"
import { sizeOffGrid, sizeOnGrid, stackOf } from "./geometry.ts"
import type { Encoding, Header } from "./header.ts"
import { keptOf, noiseOf } from "./noise.ts"
import type { Readout } from "./readouts.ts"
import { alongTrajectory, isCartesian, trajectoryOf } from "./trajectory.ts"
import { unitOf } from "./unit.ts"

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
  const { readouts, shape, axisNames, roles, kspaceAxes, readoutAxis } = arrangement
  const description: Description = {
    name,
    shape: [coilsOf(readouts), ...shape],
    complex: true,
    precision: "float32",
    axisNames: ["coil", ...axisNames],
    roles: ["coil", ...roles],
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

const leftOut = (count: number, what: string): ReadonlyArray<Warning> =>
  warnIf(count, "left-out", `${count === 1 ? "1 readout was" : `${count} readouts were`} left out: ${what}.`)

/** The size and the place of the image. Across 2-D slices, a voxel reaches from one to the next. */
const imageFacts = ({ readouts, shape }: Arrangement, encoding: Encoding, cartesian: boolean, rank: number): Facts => {
  const size = cartesian ? sizeOnGrid(encoding, shape.slice(0, rank)) : sizeOffGrid(encoding, rank)
  const { placement, spacingMm, warnings } = stackOf(readouts, rank)
  return {
    ...size,
    ...(size.voxelSizeMm && spacingMm && { voxelSizeMm: [...size.voxelSizeMm.slice(0, 2), spacingMm] }),
    ...(placement && { placement }),
    warnings,
  }
}

/** `headerOf` is asked for the first encoding space that has imaging readouts. The others are left out. */
export const scanEntries = (
  all: ReadonlyArray<Readout>,
  headerOf: (space: number) => Header,
  limits: Settings,
): ReadonlyArray<Entry> => {
  const having = (wanted: Readout["role"]): ReadonlyArray<Readout> => all.filter(({ role }) => role === wanted)
  const measured = having("imaging").length > 0 ? having("imaging") : having("calibration")
  if (measured.length === 0) return noiseEntries(having("noise"), 0, limits)
  const space = measured.reduce((least, readout) => Math.min(least, readout.space), Infinity)
  const { header, encoding: stated } = headerOf(space)
  const extra = measured[0].role === "imaging" ? having("calibration").filter((each) => each.space === space) : []
  const own = [...measured.filter((each) => each.space === space), ...(stated?.separateCalibration ? [] : extra)]
  const { readouts, encoding } = stated
    ? { readouts: withoutIdleUserCounters(own), encoding: withCenters(own, stated) }
    : guessEncoding(own, header)

  const cartesian = isCartesian(readouts, encoding)
  if (!cartesian && !stated)
    refuse("The ISMRMRD header has no encoding, which a scan off the grid needs for its matrix.")
  const arrange = (some: ReadonlyArray<Readout>): Arrangement =>
    cartesian ? onGrid(some, encoding) : alongTrajectory(some)
  const arrangement = arrange(readouts)
  const kspace = kspaceEntry("kspace", arrangement, limits)
  const rank = cartesian ? arrangement.kspaceAxes.length : encoding.encoded.matrix[2] > 1 ? 3 : 2
  const counts = distinctCounts(arrangement)
  const unit = cartesian ? undefined : unitOf(readouts, encoding, rank, limits.trajectoryUnit)

  const companions = [...noiseEntries(having("noise"), readouts[0].dwellSeconds, limits)]
  if (counts.size > 1) {
    const shape = [1, ...arrangement.shape]
    const description = { name: "averages", shape, complex: false, precision: "uint32", roles: kspace.roles } as const
    companions.push(entry(description, limits, () => new Vec(shape, countsOf(arrangement))))
  }
  if (unit) {
    const description: Description = {
      name: "trajectory",
      shape: [...arrangement.shape, rank],
      complex: false,
      precision: "float32",
      axisNames: [...arrangement.axisNames, "coordinate"],
      roles: [...arrangement.roles, "coordinate"],
    }
    companions.push(entry(description, limits, () => trajectoryOf(arrangement, encoding, rank, unit.scales())))
  }
  if (encoding.separateCalibration && extra.length > 0)
    companions.push(kspaceEntry("calibration", arrange(withoutIdleUserCounters(extra)), limits))

  const { warnings: ofSlices = [], ...image } = imageFacts(arrangement, encoding, cartesian, rank)
  const warnings = [
    ...warnIf(
      !stated,
      "no-encoding",
      `The header has no encoding, so the grid of ${encoding.encoded.matrix.slice(0, rank).join(" × ")} and its center follow from the counters, and the voxel size is unknown.`,
    ),
    ...leftOut(
      having("auxiliary").filter(({ coils, samples }) => coils * samples > 0).length,
      "navigators, phase correction, feedback or dummy scans",
    ),
    ...leftOut(
      [...having("imaging"), ...having("calibration")].filter((each) => each.space !== space).length,
      "those of other encoding spaces",
    ),
    ...warnIf(
      cartesian && encoding.trajectory === "epi",
      "left-out",
      "The EPI lines are neither regridded nor corrected in phase, so the image may have ghosts.",
    ),
    ...ofSlices,
    ...(unit?.warnings ?? []),
  ]
  const facts: Facts = {
    ...image,
    ...(unit?.name && { storedTrajectoryUnit: unit.name }),
    ...(counts.size === 1 && { averageCount: [...counts][0] }),
    companions: companions.map(({ name }) => name) as Facts["companions"],
    header,
    ...(warnings.length > 0 && { warnings }),
  }
  return [{ ...kspace, ...facts, primary: true }, ...companions]
}
