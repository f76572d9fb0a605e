import { inspect, isDeepStrictEqual } from "node:util"
import { Equal } from "effect"
import { InputError, Op, Penalty, Vec } from "schur"
import { expect, test } from "vitest"
import { overwriteReachable } from "../support/reachable.ts"

const W = Op.wavelet([4], { family: "haar" })
const [x, prior] = [1, 2].map((seed) => Vec.random([4], { seed }))
const groups = [
  [0, 1],
  [1, 3],
]

test.each([
  ["0", Penalty.sum()],
  ["2·‖W·x‖₁ + 3·½‖W·x‖²", Penalty.sum(Penalty.lp(W, { p: 1, tau: 2 }), Penalty.lp(W, { p: 2, tau: 3 }))],
  ["2·Σ weight·|W·x|^0.5/0.5", Penalty.lp(W, { p: 0.5, tau: 2, weights: [1, 2, 3, 4] })],
  ["2·½(x - prior)ᴴ·(W + W)·(x - prior)", Penalty.quadratic(Op.add(W, W), { tau: 2, prior })],
  ["2·Σ ‖W·x‖_(2 groups, shared)", Penalty.group(W, { groups, overlap: "share", tau: 2 })],
  [
    "2·Σ huber(‖W·x‖_(axis 0); δ = 0.1)",
    Penalty.make(W, { potential: Penalty.huber(0.1), groups: { axis: 0 }, tau: 2 }),
  ],
  ["2·Σ mine(|W·x|)", Penalty.make(W, { potential: { name: "mine", value: (t) => t, weight: (t) => 1 / t }, tau: 2 })],
])("prints as %s", (formula, penalty) => {
  expect(Penalty.show(penalty).replaceAll(`${W}`, "W")).toBe(formula)
  expect(inspect([penalty], { breakLength: Infinity })).toBe(`[ ${Penalty.show(penalty)} ]`)
})

test.each([
  ["lp", { p: 1.5, tau: 2 }],
  ["group", { groups, tau: 2 }],
  ["make", { potential: Penalty.log(1), tau: 2 }],
  ["quadratic", { tau: 2 }],
  ["tree", { tau: 2 }],
])("%s gives the same in a pipe, and asks for forgotten options", (name, options) => {
  const piped = Penalty[name](options)(W).pipe(Penalty.scale(2), Penalty.value(x))
  expect(piped).toBe(2 * Penalty.value(Penalty[name](W, options), x))
  expect(() => Penalty[name](W)).toThrow(`The options of Penalty.${name} must be an object`)
})

test.each(["scale", "value"])("%s refuses a penalty alone", (name) => {
  expect(() => Penalty[name](Penalty.sum())).toThrow(InputError)
})

test("nothing that a penalty or its terms show can change it", () => {
  const penalty = Penalty.sum(
    Penalty.group(W, { groups, weights: [1, 2], tau: 2, prior }),
    Penalty.make(W, { potential: Penalty.huber(0.1), groups: { axis: 0 }, tau: 2 }),
    Penalty.quadratic(W, { tau: 2 }),
  )
  const before = Penalty.value(penalty, x)
  for (const shown of [penalty, Penalty.terms(penalty)]) overwriteReachable(shown, (part) => part === W)
  expect(Penalty.value(penalty, x)).toBe(before)
  expect(Penalty.terms(penalty)[0].groups).toEqual(groups)
})

test.each([
  { tau: 3 },
  {
    groups: [
      [0, 1],
      [1, 2],
    ],
  },
  { weights: [1, 3] },
  { prior: x },
  { potential: Penalty.log(2) },
])("deep comparisons tell penalties apart (%#)", (change) => {
  const options = { potential: Penalty.log(1), groups, weights: [1, 2], tau: 2, prior }
  const [P, twin, other] = [{}, {}, change].map((each) => Penalty.make(W, { ...options, ...each }))
  expect(twin).toEqual(P)
  expect(other).not.toEqual(P)
  for (const same of [isDeepStrictEqual, Equal.equals]) expect([same(twin, P), same(other, P)]).toEqual([true, false])
})
