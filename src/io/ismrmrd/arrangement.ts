/** Where the samples of each readout go in one coil's array, and the arrays that result. */
import type { Role } from "../../mri/scan/roles.ts"
import type { Shape } from "../../vector/shape.ts"
import { allocate, Vec } from "../../vector/vec.ts"
import { countOf } from "../sizes.ts"
import { slicesOf } from "./geometry.ts"
import { COUNTERS, type Readout } from "./readouts.ts"

export interface Arrangement {
  readonly readouts: ReadonlyArray<Readout>
  /** Without the coils, as are `axisNames`, `roles` and `kspaceAxes`. */
  readonly shape: Shape
  readonly axisNames: ReadonlyArray<string>
  readonly roles: ReadonlyArray<Role>
  readonly kspaceAxes: ReadonlyArray<number>
  readonly readoutAxis: number
  /** A number that the readouts of one line share. */
  readonly lineOf: (readout: Readout) => number
  /** The flat index of each stored sample of a readout. */
  readonly placesOf: (readout: Readout) => (sample: number) => number
}

export interface Images {
  readonly shape: Shape
  readonly axisNames: ReadonlyArray<string>
  readonly roles: ReadonlyArray<Role>
  readonly indexOf: (readout: Readout) => number
}

const ROLES: Partial<Record<string, Role>> = { slice: "slice", contrast: "echo", phase: "time", repetition: "repeat" }

/** One axis for each counter that takes several values: slices by their places, and the others in rising order. */
export const imagesOf = (readouts: ReadonlyArray<Readout>): Images => {
  const axes = COUNTERS.map((name, k) => {
    const values =
      k === 0
        ? slicesOf(readouts).map(({ counters }) => counters[0])
        : [...new Set(readouts.map(({ counters }) => counters[k]))].sort((a, b) => a - b)
    return { name, k, places: new Map(values.map((value, place) => [value, place])) }
  }).filter(({ places }) => places.size > 1)
  return {
    shape: axes.map(({ places }) => places.size),
    axisNames: axes.map(({ name }) => name),
    roles: axes.map(({ name }) => ROLES[name] ?? "other"),
    indexOf: ({ counters }) => axes.reduce((index, { k, places }) => index * places.size + places.get(counters[k])!, 0),
  }
}

/** How often each sample was measured. */
export const countsOf = ({ readouts, shape, placesOf }: Arrangement): Float64Array => {
  const counts = allocate(countOf(shape))
  for (const readout of readouts) {
    const placeOf = placesOf(readout)
    for (let sample = readout.first; sample < readout.end; sample++) counts[placeOf(sample)]++
  }
  return counts
}

/** The values of `countsOf` other than 0, at a cost that follows the readouts and not the grid. */
export const distinctCounts = ({ readouts, lineOf, placesOf }: Arrangement): ReadonlySet<number> => {
  const lines = new Map<number, Array<Readout>>()
  for (const readout of readouts) if (!lines.get(lineOf(readout))?.push(readout)) lines.set(lineOf(readout), [readout])
  const distinct = new Set<number>()
  for (const line of lines.values()) {
    if (line.length === 1) {
      distinct.add(1)
      continue
    }
    const counts = new Map<number, number>()
    for (const readout of line) {
      const placeOf = placesOf(readout)
      for (let sample = readout.first; sample < readout.end; sample++)
        counts.set(placeOf(sample), (counts.get(placeOf(sample)) ?? 0) + 1)
    }
    for (const count of counts.values()) distinct.add(count)
  }
  return distinct
}

/** The mean of the measurements of each sample, as [coils, …shape]. */
export const assemble = (arrangement: Arrangement): Vec => {
  const { readouts, shape, placesOf } = arrangement
  const [{ coils }, counts] = [readouts[0], countsOf(arrangement)]
  const [re, im] = [allocate(coils * counts.length), allocate(coils * counts.length)]
  for (const readout of readouts) {
    const [{ data, samples }, placeOf] = [readout, placesOf(readout)]
    for (let sample = readout.first; sample < readout.end; sample++) {
      const place = placeOf(sample)
      for (let coil = 0; coil < coils; coil++) {
        const from = 2 * (coil * samples + sample)
        re[coil * counts.length + place] += data[from] / counts[place]
        im[coil * counts.length + place] += data[from + 1] / counts[place]
      }
    }
  }
  return new Vec([coils, ...shape], re, im)
}
