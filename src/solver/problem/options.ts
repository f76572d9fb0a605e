import { checkOperator, type Operator, signature } from "../../operator/core/operator.ts"
import * as check from "../../vector/check.ts"
import { ShapeError } from "../../vector/errors.ts"
import { sameShape } from "../../vector/shape.ts"
import { checkFinite, checkSameShape, type Vec } from "../../vector/vec.ts"

export const METHOD_NAMES = [
  "gcgls",
  "gcgme",
  "irls",
  "firls",
  "focuss",
  "fista",
  "sparsa",
  "admm",
  "pdhg",
  "direct",
] as const

/** Later releases may add names. */
export type MethodName = (typeof METHOD_NAMES)[number]

/** How far a solve has come. */
export interface Step {
  readonly method: MethodName
  readonly iterations: number
  readonly objective: number
}

/** The options that every method takes. */
export interface Options {
  /** The `optimality` that counts as converged: 1e-8 for GCGLS and GCGME, and 1e-6 for the others. */
  readonly tolerance?: number
  readonly maxIterations?: number
  /** The starting image. */
  readonly x0?: Vec
  /** "float64" by default. Sums are accumulated in float64 either way. */
  readonly precision?: "float64" | "float32"
  /** Called after each step. What it throws is a defect, and ends the solve. */
  readonly onStep?: (step: Step) => void
}

export const PRECONDITIONERS = ["none", "jacobi", "pseudoDiagonal"] as const

export interface PreconditionedOptions extends Options {
  /** "jacobi" estimates the diagonal from seeded probes. An operator is positive definite, and near (AᴴC⁻¹A + τR)⁻¹. */
  readonly preconditioner?: (typeof PRECONDITIONERS)[number] | Operator
}

export interface ReweightingOptions extends Options {
  /** The most reweightings; another name for `maxIterations`. */
  readonly outerIterations?: number
  /** A fixed count of CG steps for each reweighting, in place of the safeguards. */
  readonly innerIterations?: number
  /** A fixed ε in the weights, in place of one that follows the data and shrinks. */
  readonly epsilon?: number
}

export interface IrlsOptions extends ReweightingOptions, PreconditionedOptions {
  /** By default GCGME where F is invertible, or where p < 1 and R has a small Cholesky factor. Otherwise GCGLS. */
  readonly inner?: "gcgls" | "gcgme"
  /** "published" stands for 10 outer steps of 10 CG steps with ε = 1e-6. */
  readonly schedule?: "safeguarded" | "published"
}

export interface FistaOptions extends Options {
  /** The most steps for a proximal step that has to be iterated. */
  readonly innerIterations?: number
}

export interface AdmmOptions extends Options {
  /** The most CG steps for each system. */
  readonly innerIterations?: number
  /** A fixed weight of the augmented term, in place of one that adapts. */
  readonly rho?: number
}

/** Any method's options. Without `method`, one is chosen that takes them. */
export interface SolveOptions extends IrlsOptions, AdmmOptions {
  readonly method?: MethodName
}

export const COMMON_KEYS: ReadonlyArray<keyof SolveOptions> = [
  "tolerance",
  "maxIterations",
  "x0",
  "precision",
  "method",
  "onStep",
]
export const REWEIGHTING_KEYS: ReadonlyArray<keyof SolveOptions> = ["outerIterations", "innerIterations", "epsilon"]

/** A named method stays that method, and so does one that an option of its own asks for. */
export const leavesChoiceOpen = (options: SolveOptions): boolean =>
  Object.keys(options).every((key) => key !== "method" && COMMON_KEYS.some((common) => common === key))

type Checks = {
  readonly [Key in keyof SolveOptions]-?: (value: NonNullable<SolveOptions[Key]>, A: Operator) => unknown
}

const checks: Checks = {
  tolerance: (value) => check.nonNegative("tolerance", value),
  maxIterations: (value) => check.integer("maxIterations", value, 0),
  x0: (value, A) => checkSameShape("x0", checkFinite("x0", value), A.domain, `the domain of ${A}`),
  precision: (value) => check.oneOf("precision", value, ["float64", "float32"]),
  onStep: (value) => typeof value === "function" || check.reject("onStep", "a function", value),
  method: (value) => check.oneOf("method", value, METHOD_NAMES),
  outerIterations: (value) => check.integer("outerIterations", value, 0),
  innerIterations: (value) => check.integer("innerIterations", value, 1),
  epsilon: (value) => check.positive("epsilon", value),
  inner: (value) => check.oneOf("inner", value, ["gcgls", "gcgme"]),
  schedule: (value) => check.oneOf("schedule", value, ["safeguarded", "published"]),
  rho: (value) => check.positive("rho", value),
  preconditioner: (value, A) => {
    if (typeof value === "string") return check.oneOf("preconditioner", value, PRECONDITIONERS)
    if (sameShape(checkOperator("The preconditioner", value).domain, A.domain) && sameShape(value.codomain, A.domain))
      return value
    throw new ShapeError({
      message: `The preconditioner must map the domain of A to itself, but ${signature(value)} and ${signature(A)}.`,
    })
  },
}

/** The options that were given, checked, with the published schedule spelled out. */
export const checkOptions = (options: SolveOptions, A: Operator): SolveOptions => {
  const given = Object.entries(check.knownKeys("A solver", options, Object.keys(checks))).filter(
    ([, value]) => value !== undefined,
  )
  for (const [key, value] of given) checks[key as keyof Checks](value as never, A)
  const published = options.schedule === "published" && { outerIterations: 10, innerIterations: 10, epsilon: 1e-6 }
  return { ...published, ...Object.fromEntries(given) }
}
