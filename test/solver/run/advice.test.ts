/** A refusal says what to use instead. Following it must not lead to another refusal. */
import * as Effect from "effect/Effect"
import { Op, Penalty, Solver, Vec } from "schur"
import { describe, expect, test } from "vitest"
import { run } from "../../support/values.ts"

const METHODS = ["solve", "gcgls", "gcgme", "irls", "firls", "focuss", "fista", "sparsa", "admm"]

const [m, n] = [3, 8]
const A = Op.dense(Vec.random([m, n], { seed: 1 }))
// It meets every constraint below, so exact data is always within reach.
const b = Op.apply(A, Vec.real([1, 2, 0, 1, 3, 1, 0, 2]))

const variances = Vec.real([1, 2, 3])
const weigh = (v) => Vec.multiply(variances, v)
const covariances = {
  identity: undefined,
  definite: Op.diag(variances),
  "definite without a known inverse": Op.make({
    domain: [m],
    codomain: [m],
    apply: weigh,
    adjoint: weigh,
    structure: { positiveDefinite: true, real: true },
  }),
  singular: Op.diag(Vec.real([1, 0, 2])),
  zero: Op.zero([m]),
}

const [I, neumann, tau] = [Op.identity([n]), Op.difference([n], { boundary: "neumann" }), 0.1]
const convex = {
  none: undefined,
  ridge: Penalty.lp(I, { p: 2, tau }),
  smoothing: Penalty.lp(Op.difference([n]), { p: 2, tau }),
  "singular smoothing": Penalty.lp(neumann, { p: 2, tau }),
  "Fourier ridge": Penalty.lp(Op.fourier([n]), { p: 2, tau, weights: [1, 2, 3, 4, 5, 6, 7, 8] }),
  ℓ1: Penalty.lp(I, { p: 1, tau }),
  "ℓ1 with a zero weight": Penalty.lp(I, { p: 1, tau, weights: [0, 1, 1, 1, 1, 1, 1, 1] }),
  "wavelet ℓ1": Penalty.lp(Op.wavelet([n], { family: "haar" }), { p: 1, tau }),
  "total variation": Penalty.lp(neumann, { p: 1, tau }),
  "overlapping groups": Penalty.group(I, {
    tau,
    groups: [
      [0, 1, 2, 3],
      [2, 3, 4, 5],
      [5, 6, 7],
    ],
  }),
  Huber: Penalty.make(neumann, { potential: Penalty.huber(0.1), tau }),
  "p = 1.5": Penalty.lp(I, { p: 1.5, tau }),
  "elastic net": Penalty.sum(Penalty.lp(I, { p: 1, tau }), Penalty.lp(I, { p: 2, tau })),
}
const penalties = {
  ...convex,
  "p = ½": Penalty.lp(I, { p: 0.5, tau }),
  "p = ½ on differences": Penalty.lp(neumann, { p: 0.5, tau }),
}

const support = Vec.real([1, 1, 0, 1, 1, 1, 0, 1])
const constraints = {
  free: undefined,
  real: { real: true },
  "non-negative": { nonNegative: true },
  support: { support },
  "non-negative on a support": { nonNegative: true, support },
}

/** The calls that a message recommends: each method that it names after "use", with the inner method that goes with it. */
const adviceIn = (message, refuser) => {
  const advice = message.match(/\buse\b.*/is)?.[0] ?? ""
  const calls = advice.matchAll(new RegExp(`(?:irls with )?inner: "(\\w+)"|\\b(${METHODS.join("|")})\\b`, "g"))
  return [...calls].map(([whole, inner, method]) =>
    inner ? [whole.startsWith("irls") ? "irls" : refuser, { inner }] : [method, {}],
  )
}

test("advice is read from a message", () => {
  expect(adviceIn('fista needs more. Use admm, irls with inner: "gcgme" or solve.', "fista")).toEqual([
    ["admm", {}],
    ["irls", { inner: "gcgme" }],
    ["solve", {}],
  ])
})

/** A refusal comes before the first step. */
const refusalOf = (method, problem, options = {}) =>
  run(
    Effect.match(Solver[method](problem, { maxIterations: 1, ...options }), {
      onSuccess: () => undefined,
      onFailure: (error) => error.message,
    }),
  )

describe.each(Object.entries(covariances))("C is %s", (_, C) => {
  test.each(Object.entries(penalties))("with the penalty %s", async (name, penalty) => {
    const faults = []
    for (const [kind, constraint] of Object.entries(constraints)) {
      const problem = { A, b, C, penalty, constraint }
      for (const method of METHODS) {
        const message = await refusalOf(method, problem)
        if (message === undefined) continue
        const advice = adviceIn(message, method)
        if (name in convex && method === "solve") faults.push(`${kind}: solve refuses: ${message}`)
        else if (name in convex && advice.length === 0)
          faults.push(`${kind}: ${method} names no other method: ${message}`)
        for (const [next, options] of advice) {
          const again = await refusalOf(next, problem, options)
          if (again) faults.push(`${kind}: ${method} says "${message}", but then "${again}"`)
        }
      }
    }
    expect(faults).toEqual([])
  })
})
