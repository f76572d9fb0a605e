/** What the counters of the readouts mean, where the header leaves that open. */
import { crc32 } from "../crc.ts"
import type { Encoding } from "./header.ts"
import { COUNTERS, type Readout } from "./readouts.ts"

const USER_COUNTERS = [...COUNTERS.keys()].filter((k) => COUNTERS[k].startsWith("user"))

const rangeOf = (values: ReadonlyArray<number>): { least: number; count: number } => {
  const least = values.reduce((a, b) => Math.min(a, b))
  return { least, count: values.reduce((a, b) => Math.max(a, b)) - least + 1 }
}

/** Clears each of the counters without which the same lines are still told apart: those number shots or echoes within one image. */
const withoutIdle = (readouts: ReadonlyArray<Readout>, candidates: ReadonlyArray<number>): ReadonlyArray<Readout> => {
  const varying = candidates.filter((k) => readouts.some(({ counters }) => counters[k] !== readouts[0].counters[k]))
  if (!varying.length) return readouts
  const lines = readouts.map(({ steps, average, center, trajectory }) =>
    [...steps, average, center, crc32(new Uint8Array(trajectory.buffer))].join(),
  )
  const cleared = (readout: Readout, idle: ReadonlyArray<number>): ReadonlyArray<number> =>
    readout.counters.map((value, k) => (idle.includes(k) ? 0 : value))
  const distinct = (idle: ReadonlyArray<number>): number =>
    new Set(readouts.map((readout, i) => `${lines[i]};${cleared(readout, idle).join()}`)).size
  const all = distinct([])
  const idle = varying.reduceRight<ReadonlyArray<number>>(
    (found, k) => (distinct([...found, k]) === all ? [...found, k] : found),
    [],
  )
  return readouts.map((readout) => ({ ...readout, counters: cleared(readout, idle) }))
}

/** Writers put anything into the free counters. */
export const withoutIdleUserCounters = (readouts: ReadonlyArray<Readout>): ReadonlyArray<Readout> =>
  withoutIdle(readouts, USER_COUNTERS)

/** Of the samples that are kept. */
const energiesBy = (
  readouts: ReadonlyArray<Readout>,
  indexOf: (readout: Readout, sample: number) => number,
): ReadonlyMap<number, number> => {
  const energies = new Map<number, number>()
  for (const readout of readouts) {
    const { data, samples, first, end } = readout
    for (let sample = first; sample < end; sample++) {
      let sum = energies.get(indexOf(readout, sample)) ?? 0
      for (let at = 2 * sample; at < data.length; at += 2 * samples) sum += data[at] ** 2 + data[at + 1] ** 2
      energies.set(indexOf(readout, sample), sum)
    }
  }
  return energies
}

/** An echo has this many times the energy of the middle of what was measured. */
const PROMINENCE = 4

/** Whether the measured part, well short of the matrix, starts with its echo. */
const startsWithEcho = (energies: ReadonlyMap<number, number>, matrix: number): boolean => {
  const { least, count } = rangeOf([...energies.keys()])
  const strongest = (holds: (index: number) => boolean): number =>
    [...energies].reduce((most, [index, energy]) => (holds(index) ? Math.max(most, energy) : most), 0)
  return (
    least === 0 &&
    count >= 4 &&
    count <= 0.75 * matrix &&
    strongest((index) => index <= 1) > PROMINENCE * strongest((index) => index >= count / 3)
  )
}

/** Writers that know no center leave it at 0, so that value holds only if the echo agrees. */
export const withCenters = (readouts: ReadonlyArray<Readout>, encoding: Encoding): Encoding => {
  const { matrix } = encoding.encoded
  const centers = encoding.centers.map((center, k) =>
    encoding.zeroCenters?.[k] &&
    matrix[k + 1] > 1 &&
    rangeOf(readouts.map(({ steps }) => steps[k])).count <= 0.75 * matrix[k + 1] &&
    startsWithEcho(
      energiesBy(readouts, ({ steps }) => steps[k]),
      matrix[k + 1],
    )
      ? 0
      : center,
  )
  const short = readouts.every(({ center, reversed, end }) => !center && !reversed && end <= 0.75 * matrix[0])
  return {
    ...encoding,
    centers,
    echoFirst:
      short &&
      startsWithEcho(
        energiesBy(readouts, (_, sample) => sample),
        matrix[0],
      ),
  }
}

/** Partitions of a 3-D scan lie at one place, and their energy gathers in the middle. */
const arePartitions = (readouts: ReadonlyArray<Readout>): boolean => {
  const energies = energiesBy(readouts, ({ counters }) => counters[0])
  const { least, count } = rangeOf([...energies.keys()])
  const inward = [...energies].reduce(
    (sum, [index, energy]) => sum + energy * Math.cos((2 * Math.PI * (index - least - (count >> 1))) / count),
    0,
  )
  const atOnePlace = readouts.every(
    ({ position, steps }) => steps[1] === readouts[0].steps[1] && position?.join() === readouts[0].position?.join(),
  )
  return count >= 4 && atOnePlace && inward > 0.55 * [...energies.values()].reduce((a, b) => a + b)
}

/** For a header without an encoding, as the MaRGE console writes: the grid is as large as the counters' ranges. */
export const guessEncoding = (
  given: ReadonlyArray<Readout>,
  header: Encoding["header"],
): { readouts: ReadonlyArray<Readout>; encoding: Encoding } => {
  const told = withoutIdle(given, [...COUNTERS.keys()].slice(1))
  const readouts = arePartitions(told)
    ? told.map((each) => ({ ...each, steps: [each.steps[0], each.counters[0]], counters: each.counters.with(0, 0) }))
    : told
  const ranges = [0, 1].map((k) => rangeOf(readouts.map(({ steps }) => steps[k])))
  const samples = readouts.reduce((most, { first, end }) => Math.max(most, end - first), 1)
  const space = { matrix: [samples, ...ranges.map(({ count }) => count)], fieldOfViewMm: [0, 0, 0] }
  const centers = ranges.map(({ least, count }) => least + (count >> 1))
  return {
    readouts,
    encoding: { encoded: space, recon: space, centers, trajectory: "cartesian", separateCalibration: false, header },
  }
}
