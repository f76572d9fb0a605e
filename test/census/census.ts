/** Runs methods on seeded problems, and compares each result with the best point known. */
import * as Effect from "effect/Effect"
import { Solver, Vec } from "schur"
import { python } from "../support/python.ts"
import { build } from "./build.ts"
import { compositeProblem } from "./composite.ts"
import { ALLOWED, excess, floorOf, misfit, objective, perfectFitOf, violation } from "./judge.ts"
import { largeProblem } from "./large.ts"
import { references } from "./optima.ts"
import { smallProblem } from "./small.ts"

export const METHODS = ["solve", "gcgls", "gcgme", "irls", "firls", "focuss", "fista", "sparsa", "admm", "pdhg"]

const REFUSALS = ["UnsupportedError", "MissingInverseError"]

/** Two values of J agree if they are this close, beyond the floor. */
const AGREEMENT = 1e-5

/** These take thousands of steps before they give up, which is most of the census's time. */
const SLOW = ["fista", "sparsa", "admm", "pdhg"]

const attempt = async (plain, method, steps) => {
  const { problem, options } = build(plain)
  if (steps && SLOW.includes(method)) options.maxIterations = steps
  const began = performance.now()
  const outcome = await Effect.runPromise(
    Effect.match(Solver[method](problem, options), {
      onSuccess: (solution) => solution,
      onFailure: (error) => ({ error }),
    }),
  ).catch((error) => ({ error }))
  const common = { method, seconds: (performance.now() - began) / 1000 }
  if (outcome.error) {
    const status = REFUSALS.includes(outcome.error._tag) ? "refused" : "failed"
    return { ...common, status, note: `${outcome.error._tag ?? "defect"}: ${outcome.error.message}` }
  }
  const x = Vec.toArrays(outcome.x)
  const { status, iterations, optimality } = outcome
  const note = `${outcome.method}, ${iterations} steps, optimality ${optimality?.toExponential(1)}`
  if (plain.shape) return { ...common, status, note, x: { re: [...x.re], im: [...x.im] } }
  return { ...common, status, note, value: objective(plain, x), broken: violation(plain, x) }
}

const appraise = (plain, { points, certified }) => {
  // A point that misses exact data can lie below the optimum.
  const feasible = points.filter((x) => !plain.exact || misfit(plain, x) < 1e-10)
  const values = feasible.map((x) => objective(plain, x))
  const optimum = Math.min(...values)
  if (!feasible.length) return { optimum, floor: 0, fineFloor: 0, certified: false, confirmed: false }
  // The least floor among the minimizers, so that one which strays along a null space does not raise it.
  const floorIn = (precision) => {
    const floors = feasible.map((x) => floorOf({ ...plain, precision }, x))
    const best = floors[values.indexOf(optimum)]
    return Math.min(...floors.filter((floor, k) => excess(values[k], optimum, Math.min(floor, best)) <= AGREEMENT))
  }
  const fineFloor = floorIn("float64")
  const confirmed = values.filter((value) => excess(value, optimum, fineFloor) <= AGREEMENT).length > 1
  return {
    optimum,
    floor: floorIn(plain.precision) + (optimum <= fineFloor ? perfectFitOf(plain) : 0),
    fineFloor,
    certified: certified || optimum <= fineFloor,
    confirmed,
  }
}

const judged = ({ id, description, exact }, reference, runs) => {
  const found = runs
    .filter(({ value, broken, outside }) => !exact && !broken && !outside && value !== undefined)
    .map(({ value }) => value)
  const optimum = Math.min(reference.optimum, ...found)
  const verdicts = runs.map((run) => {
    const above = run.broken ? Infinity : excess(run.value, optimum, reference.floor)
    return { ...run, excess: above, falseClaim: run.status === "converged" && !(above <= ALLOWED) }
  })
  const beaten = excess(reference.optimum, optimum, reference.fineFloor) > AGREEMENT
  return { id, description, ...reference, reference: reference.optimum, optimum, beaten, runs: verdicts }
}

/** How far a point may lie outside a ball or the domain of a loss, relatively. Bounds must hold exactly. */
const BREACH = { float64: 1e-4, float32: 1e-3 }

/** NumPy gives J, since that of TGV takes a solve. Below 1e-9 of J at a typical point, the reference is not exact. */
const judgedByCones = (problems, attempts) => {
  const cases = problems.map((problem, k) => ({ problem, points: attempts[k].map(({ x }) => x ?? null) }))
  return python(new URL("composite.py", import.meta.url), cases).map(({ value, certified, start, runs }, k) => {
    const { precision } = problems[k]
    const floor = (precision === "float32" ? 1e-6 : 1e-9) * start
    const reference = { optimum: value ?? Infinity, floor, fineFloor: 1e-9 * start, certified, confirmed: false }
    const valued = attempts[k].map(({ x, ...run }, j) => ({
      ...run,
      value: runs[j]?.value,
      outside: runs[j]?.breach > 0,
      broken: runs[j]?.breach > BREACH[precision] && `x breaks a constraint by ${runs[j].breach.toExponential(1)}`,
    }))
    return judged(problems[k], reference, valued)
  })
}

/** One record for each problem, with a verdict on each method's run. `steps` limits the slow methods. */
export const census = async ({ tier, seed, ids, methods = METHODS, steps = undefined }) => {
  const attempts = async (plain) => {
    const runs = []
    // FOCUSS takes every problem as one with exact data.
    for (const method of methods) if (method !== "focuss" || plain.exact) runs.push(await attempt(plain, method, steps))
    return runs
  }
  const records = []
  if (tier === "large") {
    for (const id of ids) {
      const plain = largeProblem(seed, id)
      records.push(judged(plain, appraise(plain, { points: [plain.planted], certified: true }), await attempts(plain)))
    }
    return records
  }
  const problems = ids.map((id) => (tier === "small" ? smallProblem : compositeProblem)(seed, id))
  const solveAll = async () => {
    for (const plain of problems) records.push(await attempts(plain))
  }
  if (tier === "composite") return (await solveAll(), judgedByCones(problems, records))
  const [known] = await Promise.all([references(problems), solveAll()])
  return problems.map((plain, k) => judged(plain, appraise(plain, known[k]), records[k]))
}
