import { Vec } from "schur"
import { Mri } from "schur/mri"
import { expect, test } from "vitest"
import { Dice } from "../../../laws/expression/dice.ts"
import { tabulate } from "../../support/scans.ts"

/** In mT, of a position in mm. */
const field = (x, y, z) => 50 + 2e-3 * x + 1e-4 * (x * x - y * y) + 3e-5 * y * z + 2e-7 * y ** 3
const view = { size: 8, fieldOfViewMeters: 0.12, anglesDegrees: [0, 90], fieldUnit: "mT", lengthUnit: "mm" }

/** Turning the magnet counterclockwise by 90° brings what was on the right to the top. */
const expected = (at = (right, up) => field(right, up, 0)) =>
  tabulate([2, 8, 8], (turn, row, column) => {
    const [right, up] = [15 * (column - 3.5), 15 * (3.5 - row)]
    return 1e-3 * (turn ? at(up, -right) : at(right, up))
  })
const worst = ({ fields }, truth = expected()) => Math.max(...Vec.toArrays(Vec.abs(Vec.subtract(fields, truth))).re)

const scattered = (spoil) => {
  const dice = new Dice(1)
  const points = Array.from({ length: 900 }, () => [0, 1, 2].map(() => 200 * dice.uniform() - 100))
  return {
    ...view,
    degree: 4,
    center: [300, 200, 100],
    positions: Vec.real(
      points.flatMap(([x, y, z]) => [x + 300, y + 200, z + 100]),
      [900, 3],
    ),
    values: Vec.real(points.map((point, k) => spoil(field(...point), k, dice))),
  }
}

test("exact values give the field at each rotation, in tesla", () => {
  const found = Mri.measuredField(scattered((value) => -value))
  expect(worst(found)).toBeLessThan(1e-12)
  expect(found.centerField).toBeCloseTo(0.05, 12)
})

test("drop-outs, NaN and outliers leave the fit within the probe's noise", () => {
  const spoil = (value, k, dice) =>
    [0, NaN, Infinity, 1e4, value + 0.3, value / 2][k % 40] ?? value + 4e-3 * (dice.uniform() - 0.5)
  expect(worst(Mri.measuredField(scattered(spoil)))).toBeLessThan(1e-6)
})

test("a grid with NaN outside a sphere, in another plane", () => {
  const values = tabulate([13, 13, 15], (i, j, k) => {
    const point = [15 * (i - 6), 15 * (j - 6), 15 * (k - 7)]
    return Math.hypot(...point) > 90 ? NaN : field(...point)
  })
  const found = Mri.measuredField({ ...view, values, positions: 15, plane: [2, 1] })
  expect(
    worst(
      found,
      expected((right, up) => field(0, up, right)),
    ),
  ).toBeLessThan(1e-10)
})

test.each([
  [{ center: undefined }, /center/],
  [{ fieldOfViewMeters: 0.3 }, /reaches 0.15 m.*lengthUnit/],
  [{ fieldUnit: undefined }, /fieldUnit/],
  [{ plane: [1, 1] }, /plane/],
  [{ anglesDegrees: [] }, /anglesDegrees/],
  [{ values: Vec.zeros([900]) }, /no usable/],
  [{ values: Vec.zeros([899]) }, /899 values/],
  [{ values: tabulate([900], (k) => (k < 25 ? 50 : 0)) }, /Lower the degree/],
  [{ center: [300, 200, 500] }, /center.*outside/],
])("bad input is refused: %#", (change, message) =>
  expect(() => Mri.measuredField({ ...scattered((value) => value), ...change })).toThrow(message),
)

test.each([
  ["Hz", 1],
  ["kHz", 1e3],
  ["MHz", 1e6],
])("a map may be in %s, but not of offsets", (fieldUnit, hertz) => {
  const given = scattered((value) => value)
  const frequencies = given.values.re.map((value) => (value * 1e-3 * 267e6) / (2 * Math.PI * hertz))
  const inUnit = (values) => Mri.measuredField({ ...given, values: Vec.real(values), fieldUnit })
  expect(worst(inUnit(frequencies))).toBeLessThan(1e-6)
  const middle = frequencies.toSorted()[frequencies.length >> 1]
  expect(() => inUnit(frequencies.map((value) => value - middle))).toThrow(/offsets/)
})
