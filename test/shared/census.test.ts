import { Op, Vec } from "schur"
import { expect, test } from "vitest"
import { build, vecOf } from "../census/build.ts"
import { census } from "../census/census.ts"
import { range } from "../census/draw.ts"
import { ALLOWED, excess, floorOf, objective } from "../census/judge.ts"
import { largeProblem } from "../census/large.ts"
import { fromDense, scaled, times, vector } from "../census/matrix.ts"
import { lineOf, runsOf } from "../census/report.ts"
import { smallProblem } from "../census/small.ts"
import { expectClose } from "../support/values.ts"

const MINUTES = 60_000
const falseClaims = (records) =>
  runsOf(records)
    .filter(({ falseClaim }) => falseClaim)
    .map(lineOf)

test("the census's sums keep what float64 loses", () => {
  const near = 1 + 2 ** -30
  expect(times(fromDense([[near, -1]]), vector([near, 1 + 2 ** -29])).re).toEqual([2 ** -60])
})

test.each([smallProblem, largeProblem])("the library is given the matrix that %o is judged by", (make) => {
  for (const plain of range(20, (id) => make(1, id))) {
    const x = Vec.random([plain.A.columns], { seed: 1, complex: true })
    const { re, im } = Vec.toArrays(x)
    expectClose(Op.apply(build(plain).problem.A, x), vecOf(times(plain.A, vector([...re], [...im]))))
  }
})

test("a planted minimizer is one along its ray, and the floor does not hide the distance to zero", () => {
  for (const plain of range(20, (id) => largeProblem(1, id)).filter(({ exact }) => !exact)) {
    const [least, floor] = [objective(plain, plain.planted), floorOf(plain, plain.planted)]
    const at = (factor) => objective(plain, scaled(plain.planted, factor))
    expect(Math.min(at(0.999), at(1.001)), plain.description).toBeGreaterThanOrEqual(least)
    expect(excess(at(0), least, floor), plain.description).toBeGreaterThan(ALLOWED)
  }
})

test("on 300 small problems no claim is false, and solve converges on 98%", { timeout: 15 * MINUTES }, async () => {
  const records = await census({ tier: "small", seed: 1, ids: range(300), steps: 200 })
  expect(falseClaims(records)).toEqual([])
  const missed = runsOf(records).filter(({ method, status }) => method === "solve" && status !== "converged")
  expect(missed.length, missed.map(lineOf).join("\n")).toBeLessThanOrEqual(6)
  // The verdicts are only as good as the optima.
  expect(
    records.filter(({ beaten, certified, confirmed }) => beaten || !(certified || confirmed)).length,
  ).toBeLessThanOrEqual(6)
})

test("on large problems no claim is false", { timeout: 15 * MINUTES }, async () => {
  const records = await census({ tier: "large", seed: 1, ids: range(4), steps: 200 })
  expect(falseClaims(records)).toEqual([])
  expect(runsOf(records).some(({ method, status }) => method === "solve" && status === "converged")).toBe(true)
  expect(records.filter(({ beaten }) => beaten)).toEqual([])
})

test("on composite problems no claim is false, and solve ends at the optimum", { timeout: 15 * MINUTES }, async () => {
  const records = await census({ tier: "composite", seed: 1, ids: range(50), steps: 300 })
  expect(falseClaims(records)).toEqual([])
  const missed = runsOf(records).filter(({ method, excess }) => method === "solve" && !(excess <= ALLOWED))
  expect(missed.map(lineOf)).toEqual([])
  expect(records.filter(({ beaten, certified }) => beaten || !certified).length).toBeLessThanOrEqual(5)
})
