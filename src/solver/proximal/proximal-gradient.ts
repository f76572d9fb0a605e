import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import type { Vec } from "../../vector/vec.ts"
import { requireInverseC } from "../problem/applicability.ts"
import type { Progress } from "../problem/method.ts"
import type { Model } from "../problem/model.ts"
import type { Proximal } from "./dual-proximal.ts"
import { hasExactProximal, proximalFor } from "./proximal.ts"
import { SmoothPart } from "./smooth-part.ts"

/** A point with its product by the Hessian. The gradient and the objective follow from these without another product. */
export interface Point {
  readonly x: Buffer
  readonly Hx: Buffer
}

export interface Trial extends Progress {
  /** ‖d‖² for the move d from the origin. */
  readonly squaredMove: number
  /** dᴴHd / ‖d‖², or 0 if d is too short to tell. */
  readonly curvature: number
  /** Whether the move opposes the whole way from the point `before`. */
  readonly turnsBack: boolean
}

const SAFE_SLACK = 0.1

/** The step that FISTA and SpaRSA share: down the gradient, then the proximal step. */
export class ProximalGradient {
  /** Whether the proximal step is exact. */
  readonly exact: boolean
  /** The bound overstates the error of an inexact step, so the slack starts high, and falls whenever the objective rises. */
  private slack = 8
  private latest = Infinity

  private constructor(
    private readonly model: Model,
    readonly smooth: SmoothPart,
    readonly proximal: Proximal,
  ) {
    this.exact = hasExactProximal(model)
  }

  static *of(model: Model, method: string, maxSteps?: number): Work<ProximalGradient> {
    const proximal = yield* proximalFor(model, method, maxSteps)
    yield* requireInverseC(model, method)
    return new ProximalGradient(model, yield* SmoothPart.of(model), proximal)
  }

  /** An iterated proximal step takes up to 200 products with each F, and many just where progress is slow. */
  get products(): number {
    return this.exact ? 1 : 20
  }

  point(x0?: Vec): Point {
    const point = { x: this.model.feasible.startAt(x0), Hx: this.model.plan.vector(this.model.columns) }
    if (x0 || !this.model.feasible.isCone) this.smooth.H(point.x, point.Hx)
    return point
  }

  *objective({ x, Hx }: Point): Work<number> {
    const terms = yield* this.model.penalty.disjoint()
    return terms.reduce((sum, term) => sum + term.valueAt(x), this.smooth.value(x, Hx))
  }

  /** Steps by 1/L from `origin` into `next`. */
  *step(origin: Point, L: number, next: Point, before: Point = origin): Work<Trial> {
    const { plan } = this.model
    const { x, Hx } = next
    blas.combine3(plan, x, 1, origin.x, -1 / L, origin.Hx, 1 / L, this.smooth.g)
    const value = yield* this.proximal.step(x, 1 / L, origin.x, this.slack)
    this.smooth.H(x, Hx)
    const { g, constant } = this.smooth
    const [squaredSize, smooth, squaredMove, bend, turn] = plan.sumOnPlanes("stepSums", x, 5, (sums, plane) => [
      x.length,
      sums,
      x[plane],
      Hx[plane],
      origin.x[plane],
      origin.Hx[plane],
      g[plane],
      before.x[plane],
    ])
    const objective = smooth + constant + value
    if (objective > this.latest + this.smooth.noise) this.slack = Math.max(SAFE_SLACK, this.slack / 2)
    this.latest = objective

    const measurable = squaredMove > (1000 * plan.epsilon) ** 2 * squaredSize
    return {
      objective,
      squaredMove,
      curvature: measurable ? bend / squaredMove : 0,
      turnsBack: turn < 0,
      stalled: this.exact && squaredMove <= (4 * plan.epsilon) ** 2 * squaredSize,
    }
  }
}
