import type { Work } from "../../runtime/machine/work.ts"
import { byGcgls, byGcgme } from "../krylov/quadratic-methods.ts"
import type { Judge } from "../optimality/judge.ts"
import { MissingInverseError, UnsupportedError } from "../problem/errors.ts"
import type { Method, Stepper } from "../problem/method.ts"
import type { Model } from "../problem/model.ts"
import { COMMON_KEYS, type MethodName, type SolveOptions } from "../problem/options.ts"
import { admm } from "../proximal/admm.ts"
import { fista } from "../proximal/fista.ts"
import { pdhg } from "../proximal/pdhg.ts"
import { sparsa } from "../proximal/sparsa.ts"
import { firls } from "../reweighted/firls.ts"
import { focuss } from "../reweighted/focuss.ts"
import { irls } from "../reweighted/irls.ts"
import { choose } from "./choice.ts"
import { direct } from "./direct.ts"

/** A default tolerance is no fewer units of rounding than this. */
const ROUNDING = 64

/** A method that has begun, with its tolerance and its own limit. */
export interface Begun extends Required<Pick<Method, "tolerance" | "maxIterations" | "products">> {
  readonly name: MethodName
  readonly stepper: Stepper
}

/** Begins the method that was asked for, or the one that suits the problem. */
export function* begin(model: Model, given: SolveOptions, judge: Judge): Work<Begun> {
  const { method: name, preconditioner } = yield* choose(model, given)
  const methods: Record<MethodName, Method> = {
    gcgls: byGcgls,
    gcgme: byGcgme,
    irls,
    firls,
    focuss,
    fista,
    sparsa,
    admm,
    pdhg,
    direct: direct(() => judge.solveDensely()),
  }
  const method = methods[name]
  const known: ReadonlyArray<string> = [...COMMON_KEYS, ...method.options]
  const foreign = Object.keys(given).find((key) => !known.includes(key))
  if (foreign)
    throw new UnsupportedError({
      message: `${name} does not take the option "${foreign}". It takes ${known.join(", ")}.`,
      method: name,
    })

  const fixedCount = given.outerIterations !== undefined && given.innerIterations !== undefined
  const tolerance = given.tolerance ?? (fixedCount ? 0 : Math.max(method.tolerance, ROUNDING * model.plan.epsilon))
  try {
    const stepper = yield* method.begin(model, { ...given, preconditioner, tolerance })
    return {
      name,
      stepper,
      tolerance,
      maxIterations: method.maxIterations,
      products: stepper.products ?? method.products ?? 1,
    }
  } catch (thrown) {
    // These options would bring back the same refusal, or another.
    const own = Object.keys(given).filter((key) => method.options.some((option) => option === key))
    const hint = own.length ? ` Leave out ${own.map((key) => `"${key}"`).join(" and ")} when you do.` : ""
    if (thrown instanceof UnsupportedError) throw new UnsupportedError({ message: thrown.message + hint, method: name })
    if (!(thrown instanceof MissingInverseError)) throw thrown
    throw new MissingInverseError({ message: thrown.message + hint, operand: thrown.operand })
  }
}
