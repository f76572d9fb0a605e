import * as Either from "fp-ts/lib/Either.js"
import { expect, test } from "vitest"
import { scanEntries } from "../../src/io/ismrmrd/scan.ts"

const readout = (values, { coils = 1, trajectory = [], ...fields } = {}) => ({
  role: "imaging",
  reversed: false,
  coils,
  samples: values.length / coils,
  first: 0,
  end: values.length / coils,
  center: 0,
  dwellSeconds: 1e-5,
  space: 0,
  steps: [0, 0],
  counters: [0, 0, 0, 0, 0],
  dimensions: (trajectory.length * coils) / values.length,
  trajectory: Float32Array.from(trajectory),
  data: Float32Array.from(values.flatMap((value) => [value, 0])),
  ...fields,
})

const variables = (readouts, { matrix = [4, 1, 1], ...encoding } = {}) => {
  const space = { matrix, fieldOfViewMm: [0, 0, 0] }
  const whole = { encoded: space, recon: space, centers: [0, 0], trajectory: "cartesian", header: {}, ...encoding }
  return Object.fromEntries(
    scanEntries(readouts, () => ({ header: {}, encoding: whole }), { maxBytes: 1e6 }).map(({ load, ...entry }) => {
      const loaded = load()
      return [
        entry.name,
        { ...entry, ...(Either.isRight(loaded) ? { re: [...loaded.right.re] } : { message: loaded.left.message }) },
      ]
    }),
  )
}

test("a partial echo and partial Fourier lines are centered, with zeros elsewhere", () => {
  const { kspace } = variables([readout([1, 2, 3], { center: 1 })], { matrix: [4, 3, 1] })
  expect(kspace).toMatchObject({ shape: [1, 4, 3], re: [0, 0, 0, 0, 1, 0, 0, 2, 0, 0, 3, 0], averageCount: 1 })
  expect(kspace).not.toHaveProperty("voxelSizeMm")
})

test("readouts longer than the header says widen the grid", () =>
  expect(variables([readout([1, 2, 3, 4, 5, 6, 7, 8], { center: 4 })]).kspace).toMatchObject({
    shape: [1, 8, 1],
    imageShape: [4, 1],
  }))

test("a reversed line is turned, after its discards", () =>
  expect(variables([readout([9, 4, 3, 2, 1], { reversed: true, first: 1 })]).kspace.re).toEqual([1, 2, 3, 4]))

test("averages are averaged, and counted where they differ", () => {
  const twice = [readout([1, 1, 1, 1]), readout([3, 3, 3, 3])]
  expect(variables(twice).kspace).toMatchObject({ re: [2, 2, 2, 2], averageCount: 2, companions: [] })
  const { kspace, averages } = variables([...twice, readout([5, 5], { center: 1 })])
  expect([kspace.re, averages.re, averages.shape]).toEqual([
    [2, 3, 3, 2],
    [2, 3, 3, 2],
    [1, 4, 1],
  ])
})

test("partitions are a Fourier axis, and contrasts are not", () => {
  const readouts = [0, 1].map((k) => readout([1, 2], { steps: [0, k], counters: [0, 3 * k, 0, 0, 0] }))
  expect(variables(readouts, { matrix: [2, 1, 2], centers: [0, 1] }).kspace).toMatchObject({
    axisNames: ["coil", "readout", "phase 1", "phase 2", "contrast"],
    kspaceAxes: [1, 2, 3],
    re: [1, 0, 0, 1, 2, 0, 0, 2],
  })
})

test("noise scans are joined by coil, at the imaging bandwidth", () => {
  const scans = [
    [1, 2],
    [3, 4],
  ].map((values) => readout(values, { coils: 2, role: "noise", dwellSeconds: 4e-5 }))
  expect(variables([...scans, readout([1, 1], { coils: 2 })]).noise).toMatchObject({ shape: [2, 2], re: [2, 6, 4, 8] })
})

test("a separate calibration scan stays out of k-space", () => {
  const { kspace, calibration } = variables([readout([1, 1, 1, 1]), readout([5, 5], { role: "calibration" })], {
    separateCalibration: true,
  })
  expect([kspace.re, calibration.re]).toEqual([
    [1, 1, 1, 1],
    [0, 5, 5, 0],
  ])
})

const spokes = (edge) =>
  [
    [1, 2],
    [3, 4],
    [5, 6],
  ].map((values, k) => readout(values, { trajectory: [k === 1 ? edge : -edge, -edge, 0, 0] }))

test.each([0.5, 4])("a trajectory whose edge is at %d comes in cycles per field of view", (edge) => {
  const { kspace, trajectory } = variables(spokes(edge), { matrix: [8, 8, 1] })
  expect(kspace).toMatchObject({ shape: [1, 2, 2], re: [3, 4, 3, 4], companions: ["averages", "trajectory"] })
  expect(trajectory).toMatchObject({ shape: [2, 2, 2], re: [-4, -4, 0, 0, 4, -4, 0, 0] })
})

test("a stack of stars gets its third coordinate from its counter", () =>
  expect(variables(spokes(0.5), { matrix: [8, 8, 2], centers: [0, 1] }).trajectory.re.slice(0, 3)).toEqual([
    -4, -4, -1,
  ]))

test("the unit of a trajectory is not guessed", () =>
  expect(variables(spokes(250), { matrix: [8, 8, 1] }).trajectory.message).toMatch(/unit of the trajectory is unknown/))
