/** A problem as the primal-dual method sees it: which terms have dual variables, and how long the steps may be. */
import { diagonalValues } from "../../operator/algebra/diagonal.ts"
import { isZero } from "../../operator/algebra/zero.ts"
import { compile } from "../../operator/core/compile.ts"
import { simplify } from "../../operator/core/simplify.ts"
import type { Summand } from "../../penalty/summand.ts"
import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer, Run } from "../../runtime/machine/plan.ts"
import { each, type Work } from "../../runtime/machine/work.ts"
import { abs, broadcast } from "../../vector/arithmetic.ts"
import type { Vec } from "../../vector/vec.ts"
import { meanDiagonal } from "../estimate/diagonals.ts"
import { eigenvalueBound, gramBound } from "../estimate/gram-bound.ts"
import { roughImage } from "../estimate/rough-image.ts"
import type { Model } from "../problem/model.ts"
import { firstWeights } from "./first-weights.ts"
import { SmoothPart } from "./smooth-part.ts"
import { splitData } from "./split-data.ts"

export interface Dual {
  readonly term: Summand
  /** Fᴴ, which adds onto what came before it. */
  readonly pull: Run
  /** The multiplier, and y − σ(Fx − offset). */
  readonly y: Buffer
  readonly q: Buffer
  /** Its step length. */
  σ: number
  readonly first: number
  /** A diagonal that is at least FᴴF. */
  readonly bound: Buffer
  /** y when the step lengths were last set. */
  readonly before: Buffer
}

/** One change of a step length, and all together, stay within these factors. */
const CHANGE = 4
const RANGE = 1e6
/** Dual variables stop moving sooner than x does. This made up for it best on denoising, deblurring, CT and MRI. */
const BIAS = 2

export class Saddle {
  /** The step length of each unknown: 1 / (Σ σ·bound + the bound on an explicit gradient's curvature). */
  private readonly T: Buffer
  /** 1 / (1 + T·diagonal) */
  private readonly damping: Buffer | undefined
  /** x when the step lengths were last set. */
  private readonly before: Buffer

  private constructor(
    private readonly model: Model,
    /** One for each of `model.summands()`, and then one for the squares of the data unless they are in `smooth`. */
    readonly duals: ReadonlyArray<Dual>,
    readonly smooth: SmoothPart,
    /** The smooth part's Hessian if it is a diagonal, which the proximal step then takes exactly. */
    private readonly diagonal: Buffer | undefined,
    /** Otherwise its largest eigenvalue, or 0 if it is zero. */
    readonly explicit: number,
    readonly residual: (() => Buffer) | undefined,
    x: Buffer,
  ) {
    const { plan, columns } = model
    ;[this.T, this.damping] = [plan.realVector(columns), diagonal && plan.realVector(columns)]
    blas.copy(plan, (this.before = plan.vector(columns)), x)
    this.setSteps()
  }

  /** Without a start that is `given`, x becomes a rough image. */
  static *of(model: Model, x: Buffer, given: boolean): Work<Saddle> {
    const { plan, data, problem, columns, rows } = model
    const spread = (v: Vec): Buffer => plan.constant(abs(broadcast(v, problem.A.domain)))
    const entrywise = (yield* data.weighable()) && diagonalValues(simplify(yield* data.normal())) !== undefined
    const split = entrywise || data.loss ? undefined : yield* splitData(model)
    const smooth = yield* SmoothPart.of(model, entrywise)
    const hessian = simplify(smooth.hessian)
    const diagonal = diagonalValues(hessian)
    const explicit = diagonal || isZero(hessian) ? 0 : yield* eigenvalueBound(plan, hessian)

    const terms = [...(yield* model.summands()), ...(split ? [split.term] : [])]
    const guess = yield* roughImage(model, plan.vector(columns))
    if (!given) model.feasible.project((blas.copy(plan, x, guess), x))
    const weights = yield* firstWeights(plan, terms, guess, yield* meanDiagonal(plan, hessian))
    if (terms.some(({ valued }) => !valued) && (yield* data.weighable())) {
      // A denoiser takes the step that it takes in ADMM, so that both have one fixed point.
      const whole = yield* SmoothPart.of(model)
      const curvature = plan.borrow(columns, (spare) => whole.curvatureOfData(spare))
      weights.splice(
        0,
        model.penalty.terms.length,
        ...(yield* firstWeights(plan, yield* model.summands(), guess, curvature)),
      )
    }
    const duals = yield* each(terms, function* (term, k) {
      const [y, q, before] = plan.neighbors(3, term.size)
      const pull = yield* compile(plan, term.operator, true, k > 0 || explicit > 0)
      const bound = spread(yield* gramBound(plan, term.operator))
      return { term, pull, y, q, before, bound, σ: weights[k], first: weights[k] }
    })
    const r = split && plan.vector(rows)
    const residual = r && (() => (blas.copy(plan, r, duals.at(-1)!.y), split.toResidual(r)))
    return new Saddle(model, duals, smooth, diagonal && spread(diagonal), explicit, residual, x)
  }

  /** Moves p toward x − T(ΣFᴴy + the gradient of all that `proximal` leaves). Returns the smooth part's value at x. */
  descend(x: Buffer, p: Buffer, relaxation: number): number {
    const [{ plan }, { H, g, constant }, { T, diagonal }] = [this.model, this.smooth, this]
    return plan.borrow(x.length, (sum) => {
      if (this.explicit) H(x, sum)
      else if (this.duals.length === 0) blas.fill(plan, sum, 0)
      const curved = this.explicit && blas.dot(plan, x, sum) / 2
      for (const { pull, y } of this.duals) pull(y, sum)
      const [rest] = plan.sumOnPlanes("primalUpdate", x, 1, (sums, plane) => [
        x.length,
        sums,
        relaxation,
        T.re,
        diagonal?.re ?? 0,
        p[plane],
        x[plane],
        sum[plane],
        g[plane],
      ])
      return curved + rest + constant
    })
  }

  /** Of the diagonal and the constraints. */
  proximal(p: Buffer, x: Buffer): void {
    const { plan, feasible } = this.model
    if (this.damping) blas.multiply(plan, x, this.damping, p)
    else blas.copy(plan, x, p)
    feasible.project(x)
  }

  /**
   * The method's error bound is Σ σ‖Δx‖²_bound + ‖Δy‖²/σ over the distances still to go. Each σ moves toward the one
   * that is best for the distances gone since the last time. That of a denoiser stays, since its fixed point depends on it.
   */
  balance(x: Buffer): void {
    const [{ plan }, moved] = [this.model, this.before]
    blas.combine(plan, moved, 1, x, -1, moved)
    for (const dual of this.duals) {
      const primal = plan.borrow(x.length, (v) => (blas.multiply(plan, v, dual.bound, moved), blas.dot(plan, v, moved)))
      const best = BIAS * Math.sqrt(blas.squaredDistance(plan, dual.y, dual.before) / primal)
      const factor = Math.min(CHANGE, Math.max(1 / CHANGE, Math.sqrt(best / dual.σ)))
      if (dual.term.valued && factor > 0)
        dual.σ = Math.min(RANGE * dual.first, Math.max(dual.first / RANGE, factor * dual.σ))
      blas.copy(plan, dual.before, dual.y)
    }
    blas.copy(plan, this.before, x)
    this.setSteps()
  }

  private setSteps(): void {
    const [{ plan }, { T, damping, diagonal }] = [this.model, this]
    blas.fill(plan, T, this.explicit)
    for (const { σ, bound } of this.duals) blas.addScaled(plan, T, σ, bound)
    // An unknown that no dual variable reaches takes a long step, and one that nothing reaches takes any.
    if (diagonal) blas.addScaled(plan, T, 1e-3, diagonal)
    blas.reciprocal(plan, T, T, plan.precision === "float32" ? 1e-36 : 1e-300)
    if (!damping || !diagonal) return
    blas.multiply(plan, damping, diagonal, T)
    blas.reciprocal(plan, damping, damping, 1)
  }
}
