import { Op, Vec } from "schur"
import { expect, test } from "vitest"
import { python } from "../support/python.ts"
import { tabulate } from "../support/scans.ts"

/** Each case is an operator, its argument, and the peer's name and further arguments. */
const differences = (cases) =>
  python(
    new URL("imaging-operators.py", import.meta.url),
    cases.map(([, x, name, ...more]) => ({ name, x: [...x.re], shape: x.shape, more })),
  ).map((values, k) => {
    const [A, x] = cases[k]
    const expected = Vec.real(values, A.codomain)
    return Vec.norm(Vec.subtract(Op.apply(A, x), expected)) / Vec.norm(expected)
  })

test("dct, pad, patches and a reflecting convolution agree with NumPy and SciPy", () => {
  const [x, long] = [
    [9, 7],
    [34, 3, 67],
  ].map((shape) => Vec.random(shape, { seed: 1 }))
  const kernels = [
    [3, 3],
    [4, 1],
    [5, 6],
  ].map((shape) => Vec.random(shape, { seed: 2 }))
  const rowsOf = ({ shape, re }) =>
    Array.from({ length: shape[0] }, (_, i) => [...re.slice(i * shape[1], (i + 1) * shape[1])])
  const cases = [
    ...[[0, 1, 2], [2], [0]].map((axes) => [Op.dct(long.shape, { axes }), long, "dct", axes]),
    ...Object.entries({ zero: "constant", periodic: "wrap", reflect: "symmetric" }).map(([boundary, mode]) => [
      Op.pad(x.shape, { before: [2, 7], after: [0, 3], boundary }),
      x,
      "pad",
      [
        [2, 0],
        [7, 3],
      ],
      mode,
    ]),
    ...kernels.map((kernel) => [
      Op.convolution(x.shape, kernel, { boundary: "reflect" }),
      x,
      "convolve",
      rowsOf(kernel),
    ]),
    [Op.patches(x.shape, { size: [3, 4], stride: [2, 3] }), x, "patches", [3, 4], [2, 3]],
  ]
  for (const [k, difference] of differences(cases).entries()) expect(difference, `${cases[k][0]}`).toBeLessThan(1e-14)
})

test.each([64, 65])("radon has scikit-image's geometry, on %d pixels", (n) => {
  const blob = tabulate([n, n], (i, j) => Math.exp(-((i - 22) ** 2 / 60 + (j - 40) ** 2 / 30)))
  const anglesDegrees = [0, 17, 45, 90, 128, 250]
  // The two interpolate differently. A shift of one detector would give 0.15.
  expect(differences([[Op.radon([n, n], { anglesDegrees }), blob, "radon", anglesDegrees]])[0]).toBeLessThan(0.01)
})
