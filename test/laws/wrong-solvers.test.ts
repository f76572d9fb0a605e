import * as Effect from "effect/Effect"
import * as Option from "fp-ts/lib/Option.js"
import { Op, Penalty, Solver, Vec } from "schur"
import { Laws } from "schur/laws"
import { expect, test } from "vitest"

const broken = async (laws, name) => {
  const chosen = laws.filter((law) => law.name.includes(name))
  expect(chosen).toHaveLength(1)
  const failures = await Laws.check(chosen, { seed: 1, numRuns: 60, endOnFailure: true })
  // A crash would also fail the law, without showing that it has teeth.
  expect(failures[0]?.message).toMatch(/is allowed/)
}

/** A user's solver in plain code: CG on the normal equations, with hooks to spoil it. */
const handWritten =
  ({ memory = 1, stride = 1 } = {}) =>
  ({ A, b, C = Op.identity(b.shape), penalty }, { maxIterations = 500, tolerance = 1e-8, x0 }) => {
    const [{ R, tau }] = Penalty.terms(penalty)
    const back = Op.compose(Op.adjoint(A), Option.toUndefined(Op.inverse(C)))
    const H = Op.add(Op.compose(back, A), Op.scale(R, tau))
    const rhs = Op.apply(back, b)
    let x = x0 ?? Vec.zeros(A.domain)
    let s = Vec.subtract(rhs, Op.apply(H, x))
    const goal = Math.max(tolerance, 1e-16) * Math.max(Vec.norm(rhs), Vec.norm(s))
    for (let k = 0, p = s; k < maxIterations && Vec.norm(s) > goal; k++) {
      const [q, before] = [Op.apply(H, p), Vec.norm(s) ** 2]
      const alpha = (stride * before) / Vec.dot(p, q).re
      x = Vec.add(x, Vec.scale(p, alpha))
      s = Vec.subtract(s, Vec.scale(q, alpha))
      p = Vec.add(s, Vec.scale(p, (memory * Vec.norm(s) ** 2) / before))
    }
    return { x }
  }

const primal = (solve) => Laws.conjugateGradient(solve, { system: "primal" })
const given = (change) => (problem, options) => Solver.gcgls({ ...problem, ...change(problem, options) }, options)
const giving = (solve, change) => (problem, options) =>
  Effect.map(solve(problem, options), (solution) => ({ ...solution, ...change(solution, options) }))
const tauSquared = given(({ penalty }) => ({ penalty: Penalty.scale(penalty, Penalty.terms(penalty)[0].tau) }))

test("a user's own CG passes, as a plain function or a promise", async () => {
  const solve = handWritten()
  const laws = [...Laws.solver(solve), ...primal(async (problem, options) => solve(problem, options))]
  expect(await Laws.check(laws, { seed: 1, numRuns: 6 })).toEqual([])
})

test.each([
  ["steepest descent posing as CG", "Krylov", primal(handWritten({ memory: 0 }))],
  ["steepest descent, by its rate", "√κ", primal(handWritten({ memory: 0 }))],
  ["a step that is 1.00001 times too long", "Krylov", primal(handWritten({ stride: 1.00001 }))],
  ["a step that overshoots", "never grows", primal(handWritten({ stride: 2.1 }))],
  ["GCGME posing as GCGLS", "Krylov", primal(Solver.gcgme)],
  ["GCGLS posing as GCGME", "Krylov", Laws.conjugateGradient(Solver.gcgls, { system: "dual" })],
  ["τ² for τ", "finds the minimizer", Laws.solver(tauSquared)],
  ["τ² in one method only", "one answer", Laws.schurComplements(tauSquared, Solver.gcgme)],
  ["an ignored covariance", "finds the minimizer", Laws.solver(given(() => ({ C: undefined })))],
  [
    "a gain of 1.00001",
    "finds the minimizer",
    Laws.solver(giving(Solver.gcgls, ({ x }) => ({ x: Vec.scale(x, 1.00001) }))),
  ],
  [
    "a start that is added to the answer",
    "starting image",
    Laws.solver(giving(Solver.gcgls, ({ x }, { x0 }) => ({ x: Vec.add(x, x0) }))),
  ],
  [
    "an absolute tolerance",
    "scaling",
    Laws.solver((problem) => Solver.gcgls(problem, { tolerance: 1e-8 / Vec.norm(problem.b) })),
  ],
  ["half the gap", "gap", Laws.solver(giving(Solver.gcgme, ({ gap }) => ({ gap: gap / 2 })))],
  [
    "an objective without its ½",
    "objective",
    Laws.solver(giving(Solver.gcgls, ({ objective }) => ({ objective: 2 * objective }))),
  ],
  [
    "IRLS without safeguards",
    "never rises",
    Laws.descent(Solver.irls, { options: { inner: "gcgme", innerIterations: 1 } }),
  ],
  [
    "IRLS with an absolute ε",
    "any units",
    Laws.descent(Solver.irls, { options: { epsilon: 1e-9, maxIterations: 30 } }),
  ],
])("%s is caught", (_, name, laws) => broken(laws, name))

const smooth = { value: (t) => Math.sqrt(1 + t * t) - 1, weight: (t) => 1 / Math.sqrt(1 + t * t), convex: true }

test("a user's own potential passes, although its formula cancels", async () => {
  expect(await Laws.check(Laws.potential(smooth), { seed: 1, numRuns: 1000 })).toEqual([])
})

test.each([
  ["φ′ for φ′/t", "majorizes", { ...smooth, weight: (t) => t * smooth.weight(t) }],
  ["a weight that is 0.1% too large", "majorizes", { ...smooth, weight: (t) => 1.001 * smooth.weight(t) }],
  ["growth beyond t²", "majorizes", { value: (t) => t ** 3 / 3, weight: (t) => t }],
  ["a false convex", "convex", { ...Penalty.log(1), convex: true }],
  ["a potential that falls", "never falls", { value: (t) => -t * t, weight: () => -2 }],
  ["an infinite φ(0)", "finite", { value: Math.log, weight: (t) => t ** -2 }],
])("%s is caught", (_, name, potential) => broken(Laws.potential(potential), name))
