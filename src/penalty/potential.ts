import * as check from "../vector/check.ts"

/** A function φ of a group's norm t ≥ 0, with its IRLS weight. `Laws.potential` checks that the two belong together. */
export interface Potential {
  /** φ(t), least at t = 0. */
  readonly value: (t: number) => number
  /** φ′(t) / t, which must not rise with t. It is never asked at t = 0. */
  readonly weight: (t: number) => number
  /** Shown in errors. */
  readonly name?: string
  /** Whether φ is convex. More methods apply if it is. */
  readonly convex?: boolean
}

/** The parameters of the built-in potentials, which serialize and have kernels of their own. */
export type BuiltIn =
  { readonly name: "power"; readonly p: number } | { readonly name: "huber" | "log"; readonly delta: number }

const builtIns = /* @__PURE__ */ new WeakMap<Potential, BuiltIn>()

const builtIn = (parameters: BuiltIn, functions: Potential): Potential => {
  const potential = { ...functions, name: parameters.name }
  // Not enumerable, since a spread copy with other functions no longer has these parameters.
  if (parameters.name === "power") Object.defineProperty(potential, "p", { value: parameters.p })
  else Object.defineProperty(potential, "delta", { value: parameters.delta })
  builtIns.set(potential, parameters)
  return Object.freeze(potential)
}

export const parametersOf = (potential: Potential): BuiltIn | undefined => builtIns.get(potential)

export const exponentOf = (potential: Potential): number | undefined => {
  const parameters = builtIns.get(potential)
  return parameters?.name === "power" ? parameters.p : undefined
}

/** φ(t) = tᵖ / p */
export const power = (p: number): Potential => {
  if (!(typeof p === "number" && p > 0 && p <= 2)) check.reject("The exponent p", "above 0 and at most 2", p)
  return builtIn({ name: "power", p }, { value: (t) => t ** p / p, weight: (t) => t ** (p - 2), convex: p >= 1 })
}

/**
 * φ(t) = t² / 2δ up to δ, and t − δ/2 beyond: ℓ1 with a rounded corner.
 *
 * @example
 * ```ts
 * import { Op, Penalty, Vec } from "schur"
 *
 * const P = Penalty.make(Op.identity([2]), { potential: Penalty.huber(2), tau: 1 })
 * console.log(Penalty.value(P, Vec.real([1, 5]))) // => 4.25
 * ```
 */
export const huber = (delta: number): Potential =>
  builtIn(
    { name: "huber", delta: check.positive("Penalty.huber: delta", delta) },
    {
      value: (t) => (t <= delta ? (t * t) / (2 * delta) : t - delta / 2),
      weight: (t) => 1 / Math.max(t, delta),
      convex: true,
    },
  )

/**
 * φ(t) = δ·log(1 + t/δ): like ℓ1 below δ, and nearly flat far above it.
 *
 * @example
 * ```ts
 * import { Op, Penalty, Vec } from "schur"
 *
 * const P = Penalty.make(Op.identity([1]), { potential: Penalty.log(1), tau: 1 })
 * console.log(Penalty.value(P, Vec.real([99])).toFixed(3)) // => 4.605
 * ```
 */
export const log = (delta: number): Potential =>
  builtIn(
    { name: "log", delta: check.positive("Penalty.log: delta", delta) },
    { value: (t) => delta * Math.log1p(t / delta), weight: (t) => delta / (t * (t + delta)), convex: false },
  )

/** A potential that later changes to the given object cannot affect. */
export const checkPotential = (potential: Potential): Potential => {
  if (builtIns.has(potential)) return potential
  const {
    value,
    weight,
    name = "custom",
    convex = false,
  } = check.knownKeys("A potential", potential, ["value", "weight", "name", "convex"])
  if (typeof value !== "function") check.reject("A potential's value", "a function", value)
  if (typeof weight !== "function") check.reject("A potential's weight", "a function", weight)
  return Object.freeze({ value, weight, name, convex })
}
