/** Which method suits a problem. The rules use its structure and a few products; the benchmark "choice" measures them. */
import { leavesOf } from "../../operator/core/leaves.ts"
import { overlaps } from "../../penalty/disjoint.ts"
import { shrinksInClosedForm } from "../../penalty/shrinkage.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { denseCost } from "../dense/cost.ts"
import { suitsGcgme } from "../problem/applicability.ts"
import type { Model } from "../problem/model.ts"
import { type MethodName, REWEIGHTING_KEYS, type SolveOptions } from "../problem/options.ts"
import { hasExactProximal } from "../proximal/proximal.ts"
import { type Facts, factsOf } from "./facts.ts"

/** What `solve` would do. The method and the preconditioner can be passed to it as options. */
export interface Explanation {
  readonly method: MethodName
  readonly preconditioner?: SolveOptions["preconditioner"]
  /** One sentence, for people. */
  readonly reason: string
}

export interface Rule {
  /** The condition in words, as the manual's table has it. */
  readonly when: string
  readonly method: MethodName
  readonly because: string
  applies(facts: Facts, options: SolveOptions): boolean | Work<boolean>
  preconditioner?(facts: Facts): Work<Explanation["preconditioner"]>
}

/** Below this ratio of τR to AᴴC⁻¹A, in mean diagonals, a preconditioner costs more than it saves. */
const STRONG_PENALTY = 8
/** Above this ratio of the largest to the mean eigenvalue of AᴴC⁻¹A, gradient steps are too short. */
const STIFF = 30

/** The operations of a dense solve that nobody waits for. */
const QUICK = 1e8

function* pseudoDiagonal(): Work<"pseudoDiagonal"> {
  return "pseudoDiagonal"
}

const byOptions: ReadonlyArray<Rule> = [
  {
    when: "the option `rho`",
    method: "admm",
    because: "Only ADMM takes rho.",
    applies: (_, { rho }) => rho !== undefined,
  },
  {
    when: "an option of reweighting",
    method: "irls",
    because: "The options ask for reweighting.",
    applies: (_, options) => [...REWEIGHTING_KEYS, "inner", "schedule"].some((key) => key in options),
  },
  {
    when: "a `preconditioner`, and a quadratic penalty",
    method: "gcgls",
    because: "A preconditioner was given.",
    applies: ({ quadratic }, { preconditioner }) => quadratic && preconditioner !== undefined,
  },
  {
    when: "a `preconditioner`",
    method: "firls",
    because: "A preconditioner was given.",
    applies: (_, { preconditioner }) => preconditioner !== undefined,
  },
]

/** For a loss, a hidden unknown, or a term that offers only a proximal step. */
const composite: ReadonlyArray<Rule> = [
  {
    when: "composite, with squares as the data term and one exact proximal step that has a value",
    method: "fista",
    because: "The data term is smooth, and the proximal step of the rest is exact.",
    *applies({ composite, weighable, model }) {
      return composite && weighable && hasExactProximal(model) && (yield* model.summands())[0].valued
    },
  },
  {
    when: "composite, and not convex, or ADMM's system has an exact inverse",
    method: "admm",
    because: "Each term has a proximal step, and ADMM takes them in few steps of its own.",
    *applies({ composite, model, exactSplitting }) {
      return composite && (!model.penalty.convex || (yield* exactSplitting()))
    },
  },
  {
    when: "composite",
    method: "pdhg",
    because: "Each term has a proximal step, and the primal-dual method needs no linear solve to combine them.",
    applies: ({ composite }) => composite,
  },
]

const withoutInverseC: ReadonlyArray<Rule> = [
  {
    when: "C has no exact inverse, and GCGME has all that it needs",
    method: "gcgme",
    because: "C has no exact inverse, and GCGME needs only that of R.",
    *applies({ weighable, model }) {
      return !weighable && (yield* suitsGcgme(model))
    },
  },
  {
    when: "C has no exact inverse, the penalty is convex, and a transform diagonalizes AᴴA",
    method: "admm",
    because: "C has no exact inverse, and with a fast transform for AᴴA the data term is cheap to split off.",
    *applies({ weighable, model, diagonalized }) {
      return !weighable && model.penalty.convex && (yield* diagonalized())
    },
  },
  {
    when: "C has no exact inverse, and FᴴDF has one; a cheap one, if convex",
    method: "irls",
    because: "C has no exact inverse, and IRLS over GCGME needs only that of FᴴDF.",
    *applies({ weighable, reweightedInverse }) {
      return !weighable && (yield* reweightedInverse())
    },
  },
  {
    when: "C has no exact inverse",
    method: "admm",
    because: "C has no exact inverse, and ADMM can split the data term off.",
    applies: ({ weighable }) => !weighable,
  },
]

const linear: ReadonlyArray<Rule> = [
  {
    when: "linear, without a penalty",
    method: "gcgls",
    because: "Without a penalty this is least squares, which CG solves from the data term alone.",
    applies: ({ linear, model }) => linear && !model.penalty.R,
  },
  {
    when: "linear, with one eigenbasis for both terms",
    method: "gcgls",
    because: "The data term and the penalty share an eigenbasis, so the preconditioner is the exact inverse.",
    *applies({ linear, exactInverse }) {
      return linear && (yield* exactInverse()) !== undefined
    },
    preconditioner: ({ exactInverse }) => exactInverse(),
  },
  {
    when: "linear, κ(R) ≫ κ(C), and τ past the crossover",
    method: "gcgme",
    because: "κ(R) far exceeds κ(C), τ is past the crossover, and R⁻¹ is exact.",
    *applies({ linear, model, conditionOfR, conditionOfC, strength }) {
      if (!linear || !model.feasible.commutesWith([model.penalty.R!])) return false
      const [ofR = Infinity, ofC = Infinity] = [conditionOfR(), conditionOfC()]
      return ofR < 1e12 && ofR > 10 * ofC && (yield* strength()) > Math.sqrt(ofR)
    },
  },
  {
    when: "linear, and an uneven penalty outweighs the data term",
    method: "gcgls",
    because: "The penalty is quadratic and outweighs the data term, so āI + τR is close to the whole system.",
    *applies({ linear, conditionOfR, strength }) {
      return linear && conditionOfR() !== 1 && (yield* strength()) > STRONG_PENALTY
    },
    preconditioner: pseudoDiagonal,
  },
  {
    when: "linear",
    method: "gcgls",
    because: "The penalty is quadratic, and too weak or too even to be worth inverting.",
    applies: ({ linear }) => linear,
  },
]

const notConvex: ReadonlyArray<Rule> = [
  {
    when: "not convex, and x has no bounds",
    method: "irls",
    because: "The penalty is not convex, and reweighting from a smoothed start finds the lowest minima.",
    applies: ({ model }) => !model.penalty.convex && !model.feasible.bounds,
  },
  {
    when: "not convex, and the proximal step is one shrinkage",
    method: "fista",
    because: "The penalty is not convex, and reweighting cannot keep x within bounds.",
    applies: ({ model }) => !model.penalty.convex && hasExactProximal(model),
  },
  {
    when: "not convex",
    method: "admm",
    because: "The penalty is not convex, and reweighting cannot keep x within bounds.",
    applies: ({ model }) => !model.penalty.convex,
  },
]

const convex: ReadonlyArray<Rule> = [
  {
    when: "bounded least squares with a small stored matrix, and no `maxIterations`",
    method: "direct",
    because: "Small least squares with bounds can be solved exactly, however A is conditioned.",
    applies: ({ quadratic, model: { problem } }, { maxIterations }) =>
      quadratic &&
      maxIterations === undefined &&
      leavesOf(problem.A).some(({ traits }) => traits.stored) &&
      denseCost(problem) <= QUICK,
  },
  {
    when: "x has bounds",
    method: "fista",
    because: "The proximal step of FISTA keeps x non-negative, or within other bounds, at no further cost.",
    applies: ({ model }) => model.feasible.bounds !== undefined,
  },
  {
    when: "no potential shrinks in closed form",
    method: "irls",
    because: "The potential has no closed-form shrinkage, and reweighting needs only its weight.",
    applies: ({ model }) => !model.penalty.weighted.some(({ potential }) => shrinksInClosedForm(potential)),
  },
  {
    when: "the proximal step is one shrinkage",
    method: "fista",
    because: "The penalty is convex and its proximal step is one shrinkage.",
    applies: ({ model }) => hasExactProximal(model),
  },
  {
    when: "a transform diagonalizes AᴴC⁻¹A, and groups overlap",
    method: "firls",
    because: "Overlapping groups only add up their weights, and āI is close to AᴴC⁻¹A.",
    *applies({ model, diagonalized }) {
      return model.penalty.terms.some(overlaps) && (yield* diagonalized())
    },
    preconditioner: pseudoDiagonal,
  },
  {
    when: "a transform diagonalizes AᴴC⁻¹A",
    method: "admm",
    because:
      "The penalty has no cheap proximal step, but a fast transform diagonalizes AᴴC⁻¹A, so the linear solves are cheap.",
    applies: ({ diagonalized }) => diagonalized(),
  },
  {
    when: "A is badly conditioned",
    method: "firls",
    because:
      "The penalty has no cheap proximal step and A is badly conditioned, which CG handles better than gradient steps.",
    *applies({ stiffness }) {
      return (yield* stiffness()) > STIFF
    },
    preconditioner: pseudoDiagonal,
  },
  {
    when: "otherwise",
    method: "fista",
    because:
      "A is well conditioned and has no fast inverse, so gradient steps with an iterated proximal step use it least.",
    applies: () => true,
  },
]

/** The first that applies decides. */
export const rules: ReadonlyArray<Rule> = /* @__PURE__ */ [
  byOptions,
  composite,
  withoutInverseC,
  linear,
  notConvex,
  convex,
].flat()

export function* firstRule(facts: Facts, options: SolveOptions): Work<Rule> {
  for (const rule of rules) {
    const applies = rule.applies(facts, options)
    if (typeof applies === "boolean" ? applies : yield* applies) return rule
  }
  return rules.at(-1)!
}

export function* choose(model: Model, options: SolveOptions): Work<Explanation> {
  const { method, preconditioner } = options
  if (method) return { method, reason: "It was asked for.", preconditioner }
  const facts = yield* factsOf(model)
  const rule = yield* firstRule(facts, options)
  return {
    method: rule.method,
    reason: rule.because,
    preconditioner: rule.preconditioner ? yield* rule.preconditioner(facts) : preconditioner,
  }
}
