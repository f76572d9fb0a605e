import { Vec } from "schur"
import { Io } from "schur/io"
import { expect, test } from "vitest"

const kspace = {
  name: "kspace",
  values: Vec.zeros([2, 8, 4, 3]),
  shape: [2, 8, 4, 3],
  complex: true,
  precision: "float32",
  coilAxis: 0,
  kspaceAxes: [1, 2],
  readoutAxis: 1,
  imageShape: [4, 4],
}
const known = { coilAxis: 0, axes: [1, 2], readoutAxis: 1, imageShape: [4, 4], precision: "float32" }

test("a file that knows nothing adds nothing", () =>
  expect(Io.scanOptions({ kspace: { shape: [4], precision: "float64" } }, { axes: undefined })).toStrictEqual({}))

test("what is given wins, and the file's axes hold as far as they agree with it", () => {
  expect(Io.scanOptions({ kspace })).toStrictEqual(known)
  expect(Io.scanOptions({ kspace }, { precision: "float64", axes: [-2, 1] })).toEqual({
    ...known,
    precision: "float64",
    axes: [-2, 1],
  })
  expect(Io.scanOptions({ kspace }, { axes: [0, 2] })).toEqual({ axes: [0, 2], precision: "float32" })
  expect(Io.scanOptions({ kspace }, { coilAxis: 1 })).toEqual({ coilAxis: 1, axes: [2], precision: "float32" })
})

test("the noise scan is scaled to a mean of several measurements, unless their counts are given", () => {
  const [noise, averages] = [Vec.real([2, 4]), Vec.real([1, 4])]
  expect(Io.scanOptions({ kspace: { ...kspace, averageCount: 4 }, companions: { noise } }).noiseScan).toEqual(
    Vec.real([1, 2]),
  )
  expect(Io.scanOptions({ kspace, companions: { noise, averages } })).toMatchObject({ noiseScan: noise, averages })
})

test("a calibration scan gives way to maps", () => {
  const scan = { kspace, companions: { calibration: kspace.values } }
  expect(Io.scanOptions(scan).calibration).toBe(kspace.values)
  expect(Io.scanOptions(scan, { maps: kspace.values })).not.toHaveProperty("calibration")
})
