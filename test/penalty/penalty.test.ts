import { Op, Penalty, Solver, Vec } from "schur"
import { describe, expect, test } from "vitest"
import { expectClose, run } from "../support/values.ts"

const I = Op.identity([4])
const x = Vec.complex([3, 0, -1, 2], [4, 0, 0, 0])
const overlapping = [
  [0, 2],
  [2, 3],
]

test.each([
  ["ℓ1", Penalty.lp(I, { p: 1, tau: 2 }), 16],
  ["ℓ2", Penalty.lp(I, { p: 2, tau: 2 }), 30],
  ["p = ½", Penalty.lp(I, { p: 0.5, tau: 1 }), 2 * (Math.sqrt(5) + 1 + Math.SQRT2)],
  ["p = 1.3", Penalty.lp(I, { p: 1.3, tau: 1.3 }), 5 ** 1.3 + 1 + 2 ** 1.3],
  ["weights", Penalty.lp(I, { p: 1, tau: 1, weights: [1, 9, 0, 3] }), 11],
  ["a prior", Penalty.lp(I, { p: 1, tau: 1, prior: Vec.real([3, 1, -1, 0]) }), 7],
  [
    "a quadratic with a prior",
    Penalty.quadratic(Op.diag(Vec.real([1, 2, 3, 4])), { tau: 2, prior: Vec.real([3, 1, -1, 0]) }),
    34,
  ],
  ["groups that leave entries out", Penalty.group(I, { groups: [[0, 1], [3]], tau: 1, weights: [2, 1] }), 12],
  ["overlapping groups", Penalty.group(I, { groups: overlapping, tau: 1 }), Math.sqrt(26) + Math.sqrt(5)],
  [
    "shared overlap",
    Penalty.group(I, { groups: overlapping, overlap: "share", tau: 1 }),
    Math.sqrt(25.25) + Math.sqrt(4.25),
  ],
  [
    "groups along the first axis",
    Penalty.group(Op.reshape([4], [2, 2]), { groups: { axis: 0 }, tau: 1 }),
    Math.sqrt(26) + 2,
  ],
  [
    "groups along the last axis",
    Penalty.group(Op.reshape([4], [2, 2]), { groups: { axis: -1 }, tau: 1 }),
    5 + Math.sqrt(5),
  ],
  ["Huber", Penalty.make(I, { potential: Penalty.huber(2), tau: 1 }), 4 + 0.25 + 1],
  ["log", Penalty.make(I, { potential: Penalty.log(1), tau: 1 }), Math.log(6 * 2 * 3)],
  [
    "a sum, scaled",
    Penalty.scale(
      Penalty.sum(Penalty.lp(I, { p: 1, tau: 1 }), Penalty.Monoid.empty, Penalty.quadratic(I, { tau: 2 })),
      2,
    ),
    76,
  ],
])("the value of %s", (_, penalty, expected) => {
  expect(Penalty.value(penalty, x)).toBeCloseTo(expected, 12)
})

test.each([
  [() => Penalty.lp(I, { p: 1, tau: -1 }), "InputError", /tau.*-1/],
  [() => Penalty.lp(I, { p: 1, tau: NaN }), "InputError", /tau/],
  [() => Penalty.lp(I, { p: 0, tau: 1 }), "InputError", /exponent/],
  [() => Penalty.lp(I, { p: 2.5, tau: 1 }), "InputError", /exponent/],
  [() => Penalty.lp(I, { p: 1, tau: 1, lambda: 1 }), "InputError", /"lambda"/],
  [() => Penalty.lp(I, { p: 1, tau: 1, weights: [1, 1, -1, 1] }), "InputError", /flat index 2/],
  [() => Penalty.lp(I, { p: 1, tau: 1, weights: Vec.real([1, 1]) }), "ShapeError", /weights/],
  [() => Penalty.lp(I, { p: 1, tau: 1, prior: Vec.real([1]) }), "ShapeError", /prior/],
  [() => Penalty.group(I, { groups: [[0], []], tau: 1 }), "InputError", /groups\[1\] is empty/],
  [() => Penalty.group(I, { groups: [[0, 4]], tau: 1 }), "InputError", /groups\[0\]\[1\].*0 to 3.*4/],
  [() => Penalty.group(I, { groups: [[1, 1]], tau: 1 }), "InputError", /twice/],
  [() => Penalty.group(I, { groups: { axis: 1 }, tau: 1 }), "InputError", /axis/],
  [() => Penalty.quadratic(Op.gradient([4]), { tau: 1 }), "ShapeError", /square/],
  [
    () => Penalty.sum(Penalty.quadratic(I, { tau: 1 }), Penalty.quadratic(Op.identity([3]), { tau: 1 })),
    "ShapeError",
    /I\[4\].*I\[3\]/,
  ],
  [() => Penalty.make(I, { potential: { value: Math.abs }, tau: 1 }), "InputError", /weight/],
])("%s is refused", (build, _tag, message) => {
  expect(build).toThrow(expect.objectContaining({ _tag, message: expect.stringMatching(message) }))
})

/** The minimizer of ½(t − s)² + φ(t), on a grid that is refined around its best point. */
const bruteForce = (phi, s) => {
  let best = 0
  for (let width = s; width > 1e-9; width /= 100) {
    const grid = Array.from({ length: 401 }, (_, k) => Math.max(0, best + (width * (k - 200)) / 200))
    best = grid.reduce((a, t) => ((t - s) ** 2 / 2 + phi(t) < (a - s) ** 2 / 2 + phi(a) ? t : a), best)
  }
  return best
}

describe.each(["irls", "firls", "fista", "sparsa", "admm"])(
  "denoising by %s equals a search over each entry",
  (method) => {
    const sizes = [0.05, 4, 6, 9]
    const softAbs = {
      name: "softAbs",
      convex: true,
      value: (t) => Math.hypot(t, 1),
      weight: (t) => 1 / Math.hypot(t, 1),
    }
    const power = (p) => [`p = ${p}`, (options) => Penalty.lp(I, { ...options, p }), (t) => t ** p / p]
    const made = (potential) => [
      potential.name,
      (options) => Penalty.make(I, { ...options, potential }),
      potential.value,
    ]
    test.each([...[0.3, 0.5, 1, 1.2, 1.5, 2].map(power), ...[Penalty.huber(3), Penalty.log(2), softAbs].map(made)])(
      "%s",
      async (_, build, phi) => {
        const [weights, prior] = [[1, 2, 0, 1], Vec.real([1, -2, 3, 0])]
        const penalty = build({ tau: 0.7, weights, prior })
        const { x } = await run(
          Solver[method]({ A: I, b: Vec.add(Vec.real(sizes), prior), penalty }, { tolerance: 1e-12 }),
        )
        expectClose(
          Vec.subtract(x, prior),
          Vec.real(sizes.map((s, k) => bruteForce((t) => 0.7 * weights[k] * phi(t), s))),
          1e-5,
        )
      },
    )
  },
)
