/** Data terms other than the sum of squares. Each is a term like any other, of the residual r = Ax − b. */
import type { Operator } from "../operator/core/operator.ts"
import * as blas from "../runtime/machine/blas.ts"
import * as check from "../vector/check.ts"
import { showNumber } from "../vector/summary.ts"
import { norm } from "../vector/arithmetic.ts"
import type { Vec } from "../vector/vec.ts"
import * as potentials from "./potential.ts"
import type { ProximalTerm, Term } from "./stored-term.ts"

/** @internal */
export interface LossKind {
  /** Its name and its options, as a problem file has them. */
  readonly listed: { readonly name: string; readonly [option: string]: unknown }
  readonly formula: string
  /** Whether it may act on residuals that are divided by their deviations. */
  readonly takesVariances: boolean
  /** Whether it is 0 wherever it is finite. */
  readonly constrains?: boolean
  /** Throws a tagged error if b does not suit it. */
  check?(b: Vec): void
  term(A: Operator, b: Vec): Term | ProximalTerm
}

/** An immutable data term, for the key `loss` of a problem. */
export class Loss {
  readonly _tag = "Loss"
  readonly #kind: LossKind

  /** @internal */
  constructor(kind: LossKind) {
    this.#kind = kind
    // Deep comparisons see only own properties.
    Object.freeze(Object.assign(this, kind.listed))
  }

  /** @internal */
  get kind(): LossKind {
    return this.#kind
  }

  toString(): string {
    return this.#kind.formula
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString()
  }
}

const ofPotential = (listed: LossKind["listed"], formula: string, potential: () => potentials.Potential): Loss =>
  new Loss({
    listed,
    formula,
    takesVariances: true,
    term: (F, offset) => ({
      _tag: "potential",
      F,
      offset,
      tau: 1,
      potential: potential(),
      grouping: { _tag: "entries", shape: F.codomain },
    }),
  })

/**
 * Σ|r|, which a few wild samples cannot sway.
 *
 * @example
 * ```ts
 * import { Effect } from "effect"
 * import { Loss, Op, Solver, Vec } from "schur"
 *
 * const A = Op.dense(Vec.real([1, 1, 1], [3, 1]))
 * const { x } = await Effect.runPromise(Solver.solve({ A, b: Vec.real([1, 2, 90]), loss: Loss.l1 }))
 * console.log(Vec.toArrays(x).re[0].toFixed(2)) // => 2.00
 * ```
 */
export const l1: Loss = /* @__PURE__ */ ofPotential({ name: "l1" }, "‖r‖₁", () => potentials.power(1))

/**
 * Σ φ(|r|), with φ(t) = t²/2δ up to δ and t − δ/2 beyond: squares for small errors, and ℓ1 for large ones.
 *
 * @example
 * ```ts
 * import { Effect } from "effect"
 * import { Loss, Op, Solver, Vec } from "schur"
 *
 * const A = Op.dense(Vec.real([1, 1, 1], [3, 1]))
 * const { x } = await Effect.runPromise(Solver.solve({ A, b: Vec.real([1, 2, 90]), loss: Loss.huber(2) }))
 * console.log(Vec.toArrays(x).re[0].toFixed(1)) // => 2.5
 * ```
 */
export const huber = (delta: number): Loss => {
  check.positive("Loss.huber: delta", delta)
  return ofPotential({ name: "huber", delta }, `Σ huber(|r|; δ = ${showNumber(delta)})`, () => potentials.huber(delta))
}

/**
 * Asks for ‖r‖ ≤ radius, and costs nothing there. With the norm of the noise as the radius, there is no τ to choose.
 *
 * @example
 * ```ts
 * import { Effect } from "effect"
 * import { Loss, Op, Penalty, Solver, Vec } from "schur"
 *
 * const [A, b] = [Op.identity([2]), Vec.real([5, 3])]
 * const problem = { A, b, loss: Loss.within(Math.SQRT2), penalty: Penalty.lp(A, { p: 1, tau: 1 }) }
 * console.log((await Effect.runPromise(Solver.solve(problem))).objective.toFixed(2)) // => 6.00
 * ```
 */
export const within = (radius: number): Loss => {
  const listed = { name: "within", radius: check.nonNegative("Loss.within: radius", radius) }
  const formula = `‖r‖ ≤ ${showNumber(radius)}`
  return new Loss({
    listed,
    formula,
    takesVariances: true,
    constrains: true,
    term: (F, offset) => ({
      _tag: "proximal",
      F,
      offset,
      tau: 1,
      kind: {
        listed: { _tag: "within" },
        formula: () => formula,
        convex: true,
        valued: true,
        least: 0,
        *compile(plan) {
          const [data, length] = [norm(offset), blas.squaredNorm.bind(undefined, plan)]
          // A ball that is tiny beside the data is as good as a point.
          const size = Math.max(radius, 1e-3 * data) || 1
          return {
            shrink(z) {
              const found = Math.sqrt(length(z))
              if (found > radius) blas.scale(plan, z, radius / found, z)
              return 0
            },
            outside: (z) => Math.max(0, Math.sqrt(length(z)) - radius - 4 * plan.epsilon * data) / size,
            curvature: (_, level) => level / (size * Math.max(size, data)),
          }
        },
      },
    }),
  })
}
