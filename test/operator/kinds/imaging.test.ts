import { Effect } from "effect"
import { Op, Vec } from "schur"
import { Io } from "schur/io"
import { expect, test } from "vitest"
import { tabulate } from "../../support/scans.ts"
import { expectClose } from "../../support/values.ts"

test("the projections of a Gaussian are its integrals along the rays", () => {
  const [anglesDegrees, [x0, y0], width] = [[0, 30, 45, 90, 135, 200], [6, -4], 5]
  const image = tabulate([48, 56], (i, j) => Math.exp(-((j - 28 - x0) ** 2 + (24 - i - y0) ** 2) / width ** 2))
  const A = Op.radon(image.shape, { anglesDegrees })
  const exact = tabulate(A.codomain, (a, d) => {
    const angle = (anglesDegrees[a] * Math.PI) / 180
    const distance = d - (A.codomain[1] >> 1) - x0 * Math.cos(angle) - y0 * Math.sin(angle)
    return width * Math.sqrt(Math.PI) * Math.exp(-((distance / width) ** 2))
  })
  // Linear interpolation errs by up to an eighth of the second derivative, 2/25.
  expect(Vec.norm(Vec.subtract(Op.apply(A, image), exact)) / Vec.norm(exact)).toBeLessThan(0.01)
})

test("a grid of patches covers the array, and AᴴA counts how often", () => {
  const A = Op.patches([2, 7], { size: [2, 3], stride: 3 })
  expect([A.codomain, Op.structure(Op.gram(A)).diagonal]).toEqual([[3, 2, 3], true])
  expectClose(
    Op.apply(
      Op.gram(A),
      tabulate([2, 7], () => 1),
    ),
    tabulate([2, 7], (_, j) => [1, 1, 1, 1, 2, 2, 1][j]),
  )
})

test.each([17, 32, 67])("the cosine transform of length %d keeps a real vector real, and finds a cosine", (n) => {
  const found = Op.apply(
    Op.dct([n]),
    tabulate([n], (j) => Math.cos((3 * Math.PI * (j + 0.5)) / n)),
  )
  expect(found.im).toBeUndefined()
  expectClose(
    found,
    tabulate([n], (k) => (k === 3 ? Math.sqrt(n / 2) : 0)),
  )
})

test.each([
  Op.pad([3, 2], { before: 1, after: [0, 2], boundary: "reflect" }),
  Op.patches([4, 4], { size: 2, stride: [1, 2] }),
  Op.patches([4, 4], {
    size: [1, 3],
    positions: [
      [3, 1],
      [0, 0],
    ],
  }),
  Op.dct([3, 4], { axes: [1] }),
  Op.radon([3, 4], { anglesDegrees: [0.1, 77], detectors: 3 }),
  Op.convolution([5], Vec.real([1, 2]), { boundary: "reflect" }),
])("%s survives a file", async (A) =>
  expect(Op.Eq.equals(await Effect.runPromise(Effect.flatMap(Io.encodeOperator(A), Io.decodeOperator)), A)).toBe(true),
)

test.each([
  [() => Op.pad([3], { before: -1 }), /before/],
  [() => Op.pad([3], { before: [1, 1] }), /a list of 1/],
  [() => Op.pad([3], { before: 1, boundary: "mirror" }), /reflect/],
  [() => Op.patches([3], { size: 4 }), /size must be at most \[3\]/],
  [() => Op.patches([3], { size: 2, positions: [[0], [2]] }), /position 1/],
  [() => Op.patches([3], { size: 2, stride: 1, positions: [[0]] }), /left out with positions/],
  [() => Op.radon([3], { anglesDegrees: [0] }), /number of axes/],
  [() => Op.radon([3, 3], { anglesDegrees: [NaN] }), /anglesDegrees/],
  [() => Op.dct([3], { axes: [1] }), /Op.dct/],
])("bad options are named: %#", (build, message) => expect(build).toThrow(message))
