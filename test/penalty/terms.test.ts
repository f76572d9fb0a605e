import { Op, Penalty, Vec } from "schur"
import { expect, test } from "vitest"

const D = Op.gradient([2, 3])
const [x, prior] = [1, 2].map((seed) => Vec.random([2, 3], { seed, complex: true }))
const groups = [[0, 1], [1, 5, 7], [11]]

const rebuilt = ({ _tag, R, F, ...options }) =>
  _tag === "quadratic" ? Penalty.quadratic(R, options) : Penalty.make(F, options)

test.each([
  ["potential", Penalty.lp(D, { p: 0.5, tau: 2, prior, weights: Vec.real([1, 2, 3]) })],
  ["potential", Penalty.group(D, { groups, overlap: "share", tau: 2, weights: [1, 2, 3] })],
  [
    "potential",
    Penalty.make(D, { potential: Penalty.huber(0.3), groups: { axis: -1 }, tau: 2, weights: [1, 2, 3, 4] }),
  ],
  ["quadratic", Penalty.quadratic(Op.gram(D), { tau: 2, prior })],
  ["quadratic", Penalty.lp(D, { p: 2, tau: 2, prior, weights: Vec.real([1, 2, 3]) })],
  ["quadratic", Penalty.group(D, { p: 2, groups, overlap: "share", tau: 2, weights: [1, 2, 3] })],
])("a %s term rebuilds its penalty (%#)", (tag, penalty) => {
  const terms = Penalty.terms(penalty)
  expect(terms.map((term) => term._tag)).toEqual([tag])
  expect(Penalty.value(rebuilt(terms[0]), x)).toBeCloseTo(Penalty.value(penalty, x), 11)
})

test("a term has only the keys that were given, and its potential's parameter", () => {
  const [power, huber] = Penalty.terms(
    Penalty.sum(Penalty.lp(D, { p: 1.5, tau: 2 }), Penalty.make(D, { potential: Penalty.huber(0.3), tau: 1 })),
  )
  expect(Object.keys(power)).toEqual(["_tag", "F", "potential", "tau"])
  expect([power.potential.p, huber.potential.delta]).toEqual([1.5, 0.3])
  const [copy] = Penalty.terms(Penalty.make(D, { potential: { ...power.potential, value: Math.abs }, tau: 1 }))
  expect(copy.potential.p).toBeUndefined()
})
