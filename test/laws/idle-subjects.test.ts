import * as Effect from "effect/Effect"
import * as Option from "fp-ts/lib/Option.js"
import { InputError, Op, Penalty, Solver, Vec } from "schur"
import { fc, Laws } from "schur/laws"
import { describe, expect, test } from "vitest"

const check = (laws, more) => Laws.check(laws, { seed: 1, numRuns: 20, endOnFailure: true, ...more })
const messageOf = async (laws, name) => {
  const chosen = laws.filter((law) => law.name.includes(name))
  expect(chosen).toHaveLength(1)
  return (await check(chosen))[0]?.message
}

const zero = ({ A }) => ({ x: Vec.zeros(A.domain) })
const giving = (solve, change) => (problem, options) =>
  Effect.map(solve(problem, options), (solution) => ({ ...solution, ...change(solution) }))
const unlimited = (solve) => (problem, options) => solve(problem, { ...options, maxIterations: 500, tolerance: 1e-14 })
const silent = (solve) => (problem, options) => Effect.map(solve(problem, options), ({ x }) => ({ x }))
const objectiveAtZero = ({ b, C = Op.identity(b.shape) }) =>
  Vec.dot(b, Op.apply(Option.toUndefined(Op.inverse(C)), b)).re / 2

const lawsThatRun = (solve, settings) =>
  [
    ...Laws.solver(solve, settings),
    ...Laws.conjugateGradient(solve, { ...settings, system: "primal" }),
    ...Laws.conjugateGradient(solve, { ...settings, system: "dual" }),
    ...Laws.schurComplements(solve, solve, settings),
    ...Laws.descent(solve, settings),
    ...Laws.descent(solve, { ...settings, exponents: [0.5] }),
  ].filter(({ name }) => !name.includes("condition number"))

describe.each([
  ["returns zero", zero],
  ["returns its start", (problem, { x0 }) => (x0 ? { x: x0 } : zero(problem))],
  ["returns zero with an empty history", (problem) => ({ ...zero(problem), history: [], iterations: 0, gap: 0 })],
  ['says "converged" at once', (problem) => ({ ...zero(problem), status: "converged", gap: 0 })],
  [
    "returns zero with its true objective and gap",
    (problem) => ({ ...zero(problem), objective: objectiveAtZero(problem), gap: objectiveAtZero(problem) }),
  ],
])("a solver that %s", (_, solve) => {
  test.each([
    ["float64", 1],
    ["float64", 2],
    ["float32", 3],
  ])("fails every law in %s, in a single run from seed %d", async (precision, seed) => {
    const laws = lawsThatRun(solve, { options: { precision } })
    const failures = await check(laws, { seed, numRuns: 1 })
    expect(failures.map(({ law }) => law)).toEqual(laws.map(({ name }) => name))
    for (const { message } of failures) expect(message).toMatch(/is allowed|reports no gap/)
  })
})

test.each([
  ["returns nothing", () => undefined, /no vector x/],
  ["returns a stream", Solver.iterate, /no vector x/],
  ["refuses every problem", () => Effect.fail(new InputError({ message: "Not for me." })), /Not for me/],
  ["discards every problem", () => fc.pre(false), /untested/],
])("a solver that %s fails every law", async (_, solve, reason) => {
  const laws = lawsThatRun(solve)
  const failures = await check(laws, { numRuns: 1, maxSkipsPerRun: 2 })
  expect(failures.map(({ message }) => message)).toEqual(laws.map(() => expect.stringMatching(reason)))
})

describe("the Schur complements", () => {
  const wrong = giving(Solver.gcgls, ({ x }) => ({ x: Vec.scale(x, 1.00001) }))
  test.each([
    ["two solvers that share a fault", wrong, wrong, ["primal", "dual"]],
    ["an idle primal solver", zero, Solver.gcgme, ["primal"]],
    ["an idle dual solver", Solver.gcgls, zero, ["dual"]],
  ])("blame %s", async (_, primal, dual, blamed) => {
    const laws = Laws.schurComplements(primal, dual).filter(({ name }) => name.includes("satisfies"))
    expect((await check(laws, { numRuns: 4 })).map(({ law }) => law.split(" ")[1])).toEqual(blamed)
  })
})

const converged = () => ({ status: "converged" })
const nonConvex = (solve) => Laws.descent(solve, { exponents: [0.5] })
const dual = (solve) => Laws.conjugateGradient(solve, { system: "dual" })

test.each([
  ["CG that ignores maxIterations", Laws.solver(unlimited(Solver.gcgls)), "steps", /with maxIterations/],
  [
    "CG that ignores it silently",
    Laws.conjugateGradient(silent(unlimited(Solver.gcgls)), { system: "primal" }),
    "Krylov",
    /after 1 steps/,
  ],
  ['CG that always says "converged"', Laws.solver(giving(Solver.gcgls, converged)), "status", /says "converged"/],
  ["CG with an empty history", Laws.solver(giving(Solver.gcgls, () => ({ history: [] }))), "steps", /is empty/],
  ["a dual method whose gap is always 0", dual(giving(Solver.gcgme, () => ({ gap: 0 }))), "√κ", /− gap/],
  ["IRLS that ignores maxIterations", Laws.descent(unlimited(Solver.irls)), "never rises", /with maxIterations/],
  ["IRLS that ignores it silently", Laws.descent(silent(unlimited(Solver.irls))), "never rises", /ignores/],
  [
    "IRLS that stalls after one step",
    nonConvex((problem) => Solver.irls(problem, { maxIterations: 1 })),
    "progress",
    /stalls/,
  ],
  [
    "IRLS that barely moves",
    nonConvex(giving(Solver.irls, ({ x }) => ({ x: Vec.scale(x, 1e-3) }))),
    "progress",
    /J\(x\) \/ J\(0\)/,
  ],
  ['IRLS that always says "converged"', Laws.descent(giving(Solver.irls, converged)), "never rises", /"converged"/],
  ["the same below p = 1", nonConvex(giving(Solver.irls, converged)), "never rises", /"converged"/],
  [
    "IRLS with an empty history",
    Laws.descent(giving(Solver.irls, () => ({ history: [], iterations: undefined }))),
    "never rises",
    /empty history/,
  ],
  [
    "IRLS with a history of zeros",
    Laws.descent(giving(Solver.irls, ({ history }) => ({ history: history.map(() => 0) }))),
    "never rises",
    /history's end/,
  ],
  ["a potential that is zero", Laws.potential({ value: () => 0, weight: () => 0 }), "constant", /penalizes nothing/],
  [
    "a constant whose rounding hides its weight",
    Laws.potential({ value: () => 1e30, weight: () => 1 }),
    "constant",
    /penalizes nothing/,
  ],
  ["a weight that is zero", Laws.potential({ ...Penalty.huber(1), weight: () => 0 }), "majorizes", /is allowed/],
])("%s is caught", async (_, laws, name, reason) => expect(await messageOf(laws, name)).toMatch(reason))

describe("honest solvers pass", () => {
  const direct = ({ A, b, C = Op.identity(b.shape), penalty }) => {
    const [{ R, tau }] = Penalty.terms(penalty)
    const inverse = (B) => Option.toUndefined(Op.inverse(B))
    const back = Op.compose(Op.adjoint(A), inverse(C))
    const H = Op.dense(Op.toDense(Op.add(Op.compose(back, A), Op.scale(R, tau))))
    const x = Op.apply(inverse(H), Vec.reshape(Op.apply(back, b), H.domain))
    return { x: Vec.reshape(x, A.domain), history: [], iterations: 0, status: "converged" }
  }
  const logging = (arrange) => (problem, options) =>
    giving(Solver.irls, ({ history }) => ({ history: arrange([objectiveAtZero(problem), ...history]) }))(
      problem,
      options,
    )
  const firstOfDescent = (solve) => Laws.descent(solve).slice(0, 1)
  test.each([
    ["a direct one, which ignores every option", Laws.solver(direct)],
    ["one whose history holds the start", firstOfDescent(logging((all) => all))],
    ["one that logs J before each step", firstOfDescent(logging((all) => all.slice(0, -1)))],
  ])("%s", async (_, laws) => expect(await check(laws, { numRuns: 6 })).toEqual([]))
})

describe("an operator", () => {
  const square = (definition) => Op.make({ domain: [4], codomain: [4], ...definition })
  const [nothing, same] = [() => Vec.zeros([4]), (x) => x]
  const gain = (factor) => (x) => Vec.scale(x, factor)

  test.each([
    ["whose adjoint is zero", { apply: same, adjoint: nothing }, "⟨Ax, y⟩"],
    ["that is zero, unlike its adjoint", { apply: nothing, adjoint: same }, "⟨Ax, y⟩"],
    ["whose adjoint is doubled, at a norm of 1e-200", { apply: gain(1e-200), adjoint: gain(2e-200) }, "⟨Ax, y⟩"],
    ["whose adjoint does nothing, at a norm of 1e200", { apply: gain(1e200), adjoint: same }, "⟨Ax, y⟩"],
    [
      "that is zero, and said to be unitary",
      { apply: nothing, adjoint: nothing, structure: { unitary: true } },
      "is isom",
    ],
    [
      "that is zero, and said to be definite",
      { apply: nothing, adjoint: nothing, structure: { positiveDefinite: true } },
      "injective",
    ],
    ["whose inverse is zero", { apply: same, adjoint: same, inverse: { apply: nothing, adjoint: nothing } }, "inverse"],
    [
      "that is zero, with an inverse",
      { apply: nothing, adjoint: nothing, inverse: { apply: same, adjoint: same } },
      "inverse",
    ],
  ])("%s is caught", async (_, definition, name) =>
    expect(await messageOf(Laws.operator(square(definition)), name)).toMatch(/is allowed|mapped to zero/),
  )

  test.each([0, 1e-160, 1e-200])("that multiplies by %d is linear, and passes", async (factor) =>
    expect(await check(Laws.operator(square({ apply: gain(factor), adjoint: gain(factor) })))).toEqual([]),
  )
})

test("a law that runs no case has not passed", async () => {
  const laws = Laws.operator(Op.identity([2]))
  await expect(Laws.assert(laws, { numRuns: 0 })).rejects.toThrow(/is untested: 0 cases counted/)
})

test.each([
  ["accuracy", () => Laws.solver(zero, { accuracy: 1 })],
  ["accuracy", () => Laws.descent(zero, { accuracy: Infinity })],
  ["exponents", () => Laws.descent(zero, { exponents: [] })],
  ["accuracy", () => Laws.operator(Op.identity([2]), { accuracy: Infinity })],
  ["norm", () => Laws.equal(Op.identity([2]), Op.zero([2]), { norm: Infinity })],
  ["norm", () => Laws.operators(fc.constant(Op.identity([2])), { norm: NaN })],
  ["the family", () => Laws.operators(Op.identity([2]))],
  ["scale", () => Laws.potential(Penalty.huber(1), { scale: 0 })],
])("a setting of %s that would test nothing is refused", (name, list) => {
  expect(list).toThrow(InputError)
  expect(list).toThrow(`Laws: ${name} must be`)
})
