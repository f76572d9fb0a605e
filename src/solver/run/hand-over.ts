/** What `solve` does when its first choice does not get there. A few products cannot reveal every bad conditioning. */
import type { Work } from "../../runtime/machine/work.ts"
import type { Vec } from "../../vector/vec.ts"
import { denseCost } from "../dense/cost.ts"
import type { Model } from "../problem/model.ts"
import type { MethodName, SolveOptions } from "../problem/options.ts"
import type { Problem } from "../problem/problem.ts"
import type { Begun } from "./begin.ts"
import { evenUnits, inUnits } from "./rescale.ts"

/** How one leg of a solve is run. */
export interface Course {
  readonly problem: Problem
  readonly options: SolveOptions
  /** The unknown of `problem` times these is the caller's. */
  readonly units?: Vec | undefined
  /** Whether no other leg may follow. */
  readonly last?: boolean
}

/** The most operations to spend on a dense finish: about half a minute. */
const AFFORDABLE = 6e10
/** About the operations in which a step of a small problem could be done, with its overhead. */
const STEP = 2e5
/** Most small problems that iterating suits are solved in this many products. */
const LEAST_PRODUCTS = 300

/** No method gets more products than this while another is left to try. */
const MOST_PRODUCTS = 20_000
const LARGE = 4096

/** The steps after which the dense method would have been as quick, or another deserves a turn. */
export const stepsWorthTaking = (problem: Problem, { products }: Begun): number => {
  const cost = denseCost(problem)
  if (cost > AFFORDABLE) return products > 1 ? MOST_PRODUCTS / products : Infinity
  return Math.ceil(Math.min(MOST_PRODUCTS, Math.max(LEAST_PRODUCTS, cost / STEP)) / products)
}

/** A method that solves linear systems where gradient steps crawl, and the other way of doing so where one fails. */
function* sturdier({ feasible, data, penalty, columns }: Model, tried: MethodName): Work<SolveOptions | undefined> {
  const weighable = yield* data.weighable()
  if (tried === "gcgme" && weighable) return { method: "gcgls" }
  // The linear solves of ADMM would take far longer than the thousands of steps that were already spent.
  if (tried === "gcgls" || (tried === "pdhg" && columns > LARGE)) return undefined
  if (tried !== "admm") return { method: "admm" }
  if (data.loss || !penalty.offersWeights) return { method: "pdhg" }
  return weighable && !feasible.bounds && penalty.terms.length ? { method: "firls" } : undefined
}

/** The next thing to try, after a method has run its course on a model without converging. */
export function* nextCourse(course: Course, model: Model, { name }: Begun): Work<Course | undefined> {
  const { problem, options } = course
  if (course.last || name === "direct") return undefined
  const precise = { ...options, precision: "float64" } as const
  if (denseCost(problem) <= AFFORDABLE) return { ...course, options: { ...precise, method: "direct" }, last: true }
  const units = course.units ? undefined : yield* evenUnits(model)
  if (units) return { problem: inUnits(problem, units), options, units }
  if (options.precision === "float32") return { ...course, options: precise }
  const other = yield* sturdier(model, name)
  return other && { ...course, options: { ...options, ...other }, last: true }
}
