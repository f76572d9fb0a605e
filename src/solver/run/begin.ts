import type { Work } from "../../runtime/machine/work.ts"
import type { Vec } from "../../vector/vec.ts"
import { admm } from "../proximal/admm.ts"
import { FACTORED_SIZE } from "../proximal/augmented-system.ts"
import { choose } from "./choice.ts"
import { UnsupportedError } from "../problem/errors.ts"
import { firls } from "../reweighted/firls.ts"
import { fista } from "../proximal/fista.ts"
import { focuss } from "../reweighted/focuss.ts"
import { byGcgls, byGcgme } from "../krylov/quadratic-methods.ts"
import { irls } from "../reweighted/irls.ts"
import type { Method, Stepper } from "../problem/method.ts"
import type { Model } from "../problem/model.ts"
import { COMMON_KEYS, type MethodName, type SolveOptions } from "../problem/options.ts"
import { sparsa } from "../proximal/sparsa.ts"

const methods: Record<MethodName, Method> = { gcgls: byGcgls, gcgme: byGcgme, irls, firls, focuss, fista, sparsa, admm }

/** A method that has begun, with the limits that apply to it. */
export interface Begun {
  readonly name: MethodName
  readonly stepper: Stepper
  readonly stopsOn: Method["stopsOn"]
  readonly tolerance: number
  readonly maxIterations: number
  /** Begins the method that takes over at the limit. */
  readonly successor?: ((x0: Vec) => Work<Begun>) | undefined
}

/** Begins the method that was asked for, or the one that suits the problem. */
export function* begin(model: Model, given: SolveOptions): Work<Begun> {
  const { method: name, preconditioner } = yield* choose(model, given)
  const method = methods[name]
  const known: ReadonlyArray<string> = [...COMMON_KEYS, ...method.options]
  const foreign = Object.keys(given).find((key) => !known.includes(key))
  if (foreign)
    throw new UnsupportedError({
      message: `${name} does not take the option "${foreign}". It takes ${known.join(", ")}.`,
      method: name,
    })

  const { stopsOn } = method
  const fixedCount = given.outerIterations !== undefined && given.innerIterations !== undefined
  const tolerance =
    given.tolerance ?? (fixedCount ? 0 : Math.max(stopsOn === "residual" ? 1e-8 : 1e-6, 64 * model.plan.epsilon))
  const limits = [given.maxIterations, given.outerIterations].filter((limit) => limit !== undefined)
  const maxIterations = limits.length ? Math.min(...limits) : method.maxIterations
  // A few products cannot reveal every bad conditioning, so a choice of gradient steps may turn out wrong.
  const provisional = name === "fista" && !given.method && !limits.length && model.penalty.convex
  const sturdier = model.problem.constraint?.nonNegative || model.columns <= FACTORED_SIZE ? "admm" : "firls"
  return {
    successor: provisional ? (x0) => begin(model, { ...given, method: sturdier, x0 }) : undefined,
    name,
    stopsOn,
    tolerance,
    maxIterations,
    stepper: yield* method.begin(model, { ...given, preconditioner, tolerance }),
  }
}
