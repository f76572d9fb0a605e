/** Where the samples of each readout go in one coil's array, and the arrays that result. */
import type { Shape } from "../../vector/shape.ts"
import { allocate, Vec } from "../../vector/vec.ts"
import { countOf } from "../sizes.ts"
import { COUNTERS, type Readout } from "./readouts.ts"

export interface Arrangement {
  readonly readouts: ReadonlyArray<Readout>
  /** Without the coils, as are `axisNames` and `kspaceAxes`. */
  readonly shape: Shape
  readonly axisNames: ReadonlyArray<string>
  readonly kspaceAxes: ReadonlyArray<number>
  readonly readoutAxis: number
  /** The flat index of each stored sample of a readout. */
  readonly placesOf: (readout: Readout) => (sample: number) => number
}

export interface Images {
  readonly shape: Shape
  readonly axisNames: ReadonlyArray<string>
  readonly indexOf: (readout: Readout) => number
}

/** One axis for each counter that takes several values, in their rising order. */
export const imagesOf = (readouts: ReadonlyArray<Readout>): Images => {
  const axes = COUNTERS.map((name, k) => {
    const values = [...new Set(readouts.map(({ counters }) => counters[k]))].sort((a, b) => a - b)
    return { name, k, places: new Map(values.map((value, place) => [value, place])) }
  }).filter(({ places }) => places.size > 1)
  return {
    shape: axes.map(({ places }) => places.size),
    axisNames: axes.map(({ name }) => name),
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
