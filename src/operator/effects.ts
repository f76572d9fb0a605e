/** Building, inverting and compiling operators as Effects. */
import * as Effect from "effect/Effect"
import type { Option } from "effect/Option"
import type { Scope } from "effect/Scope"
import { onMachine } from "../runtime/machine/machine.ts"
import { openPlan, type Plan } from "../runtime/machine/plan.ts"
import { ThreadError } from "../runtime/machine/pool.ts"
import { ProvidedMachine } from "../runtime/machine/provided-machine.ts"
import { runInSlices } from "../runtime/machine/slices.ts"
import { finish, type Work } from "../runtime/machine/work.ts"
import { asMemoryError, InputError, MemoryError, ShapeError } from "../vector/errors.ts"
import { checkVec, type Vec } from "../vector/vec.ts"
import { adjoint } from "./algebra/adjoint.ts"
import { inverting } from "./algebra/inverse.ts"
import { applyRun, checkArgument } from "./core/apply.ts"
import { compileBoth } from "./core/compile.ts"
import { OperatorError } from "./core/errors.ts"
import { checkOperator, columnsOf, type Operator, rowsOf } from "./core/operator.ts"
import { structureOf } from "./core/simplify.ts"

/** All that the functions of `Op` and `Vec` throw. */
export type BuildError = ShapeError | InputError | MemoryError | OperatorError

const asBuildError = (thrown: unknown): BuildError | undefined => {
  if ([ShapeError, InputError, MemoryError, OperatorError].some((kind) => thrown instanceof kind))
    return thrown as BuildError
  return asMemoryError(thrown)
}

const perform = <A>(make: () => Work<A>): Effect.Effect<A, BuildError | ThreadError> =>
  runInSlices(make, (thrown) => (thrown instanceof ThreadError ? thrown : asBuildError(thrown)))

/**
 * Builds when the Effect runs. The library's errors become typed failures, and anything else thrown is a defect.
 *
 * @example
 * ```ts
 * import { Effect } from "effect"
 * import { Op } from "schur"
 *
 * const built = Op.build(() => Op.compose(Op.fourier([4]), Op.fourier([8])))
 * const found = built.pipe(Effect.catchTag("ShapeError", (error) => Effect.succeed(error.found)))
 * console.log(Effect.runSync(found)) // => [ 8 ]
 * ```
 */
export const build = <A>(make: () => A): Effect.Effect<A, BuildError> =>
  Effect.suspend(() => {
    try {
      return Effect.succeed(make())
    } catch (thrown) {
      const error = asBuildError(thrown)
      return error ? Effect.fail(error) : Effect.die(thrown)
    }
  })

/**
 * `inverse` as an Effect, which lets other fibers run during a factorization and can be interrupted.
 *
 * @example
 * ```ts
 * import { Effect, Option } from "effect"
 * import { Op } from "schur"
 *
 * const inverse = await Effect.runPromise(Op.inverseEffect(Op.laplacian([4])).pipe(Effect.timeout("1 minute")))
 * console.log(Option.getOrThrow(inverse)) // => laplacian[4]⁻¹
 * ```
 */
export const inverseEffect = (A: Operator): Effect.Effect<Option<Operator>, BuildError | ThreadError> =>
  perform(() => inverting("Op.inverseEffect", A))

/** An operator that is ready to run. Both functions give and throw what `Op.apply` does. */
export interface Compiled {
  readonly apply: (x: Vec) => Vec
  readonly adjoint: (y: Vec) => Vec
}

function* compiledIn(plan: Plan, A: Operator, Ah: Operator): Work<Compiled> {
  const runs = yield* compileBoth(plan, A)
  const [domain, codomain] = [plan.vector(columnsOf(A), false), plan.vector(rowsOf(A), false)]
  return {
    apply: (x) => applyRun("Op.compile", plan, A, runs.forward, x, domain, codomain),
    adjoint: (y) => applyRun("Op.compile", plan, Ah, runs.adjoint, y, codomain, domain),
  }
}

/**
 * Compiles A and Aᴴ once, for many products. Their memory is held until the scope closes.
 *
 * @example
 * ```ts
 * import { Effect } from "effect"
 * import { Op, Vec } from "schur"
 *
 * const program = Effect.gen(function* () {
 *   const { apply, adjoint } = yield* Op.compile(Op.select([3], [2]))
 *   return adjoint(apply(Vec.real([4, 5, 6])))
 * })
 * console.log(await Effect.runPromise(Effect.scoped(program))) // => Vec[3] real (0, 0, 6)
 * ```
 */
export const compile = (A: Operator): Effect.Effect<Compiled, BuildError | ThreadError, Scope> =>
  Effect.gen(function* () {
    const { real } = yield* build(() => structureOf(checkOperator("Op.compile: the operand", A)))
    const [machine, Ah] = [yield* ProvidedMachine, adjoint(A)]
    let open = true
    const plan = yield* Effect.acquireRelease(
      build(() => openPlan(!real, "float64", machine)),
      (plan) =>
        Effect.sync(() => {
          open = false
          plan.arena.release()
        }),
    )
    const own = yield* perform(() => compiledIn(plan, A, Ah))
    // A real operator may never meet a complex vector, so that form waits for the first one.
    let complex = real ? undefined : own
    const product =
      (which: keyof Compiled, B: Operator) =>
      (x: Vec): Vec => {
        if (!open)
          throw new InputError({
            message: `Op.compile: ${A} was used after its scope had closed. Use it inside Effect.scoped, or call Op.apply.`,
          })
        const name = `Op.compile: the argument of ${which}`
        checkArgument(name, B, checkVec(name, x))
        return onMachine(machine, () =>
          (x.im ? (complex ??= finish(compiledIn(plan.withComplex(true), A, Ah))) : own)[which](x),
        )
      }
    return { apply: product("apply", A), adjoint: product("adjoint", Ah) }
  })
