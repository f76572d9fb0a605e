import type { Work } from "../runtime/work.ts"
import type { Begun } from "./driver.ts"
import { UnsupportedError } from "./errors.ts"
import { gcgls } from "./gcgls.ts"
import { gcgme } from "./gcgme.ts"
import { irls } from "./irls.ts"
import type { Method } from "./method.ts"
import type { Model } from "./model.ts"
import { COMMON_KEYS, type MethodName, type SolveOptions } from "./options.ts"

const methods = { gcgls, gcgme, irls } as Record<MethodName, Method>

export function* begin(model: Model, options: SolveOptions): Work<Begun> {
  const name = options.method ?? (model.terms.length ? "irls" : (yield* model.weighable()) ? "gcgls" : "gcgme")
  const method = methods[name]
  const foreign = Object.keys(options).find(
    (key) => ![...COMMON_KEYS, ...method.options].some((known) => known === key),
  )
  if (foreign) throw new UnsupportedError({ message: `${name} does not take the option "${foreign}".` })
  const fixedCount = options.outerIterations !== undefined && options.innerIterations !== undefined
  const tolerance =
    options.tolerance ??
    (fixedCount ? 0 : Math.max(method.stopsOn === "residual" ? 1e-8 : 1e-6, 64 * model.plan.epsilon))
  const limits = [options.maxIterations, options.outerIterations].filter((limit) => limit !== undefined)
  const maxIterations = limits.length ? Math.min(...limits) : method.maxIterations
  return {
    name,
    stopsOn: method.stopsOn,
    tolerance,
    maxIterations,
    stepper: yield* method.begin(model, { ...options, tolerance }),
  }
}
