import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer, Plan, Run } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { ConjugateGradient } from "./conjugate-gradient.ts"

const MAX_STEPS = 50

/** CG on My = c, continued from the last y. It keeps My, so a new right-hand side costs no product. */
export class WarmSystem extends ConjugateGradient {
  private readonly Mp: Buffer
  private readonly My: Buffer
  private y: Buffer | undefined

  constructor(
    plan: Plan,
    size: number,
    private readonly M: Run,
    private readonly reduction: number,
  ) {
    super(plan, size)
    this.Mp = plan.vector(size)
    this.My = plan.vector(size)
  }

  forget(): void {
    this.y = undefined
  }

  *solve(c: Buffer, y: Buffer): Work<number> {
    const { plan, s } = this
    if (this.y !== y) this.M(y, this.My)
    this.y = y
    blas.combine(plan, s, 1, c, -1, this.My)
    this.restart()
    const goal = this.reduction ** 2 * this.squaredResidual
    for (let k = 0; k < MAX_STEPS && !this.stalled && this.squaredResidual > goal; k++) {
      this.step()
      yield
    }
    blas.combine(plan, this.My, 1, c, -1, s)
    return blas.dot(plan, y, this.My)
  }

  protected curvature(p: Buffer): number {
    this.M(p, this.Mp)
    return blas.dot(this.plan, p, this.Mp)
  }

  protected advance(alpha: number, p: Buffer): number {
    blas.addScaled(this.plan, this.y!, alpha, p)
    return blas.combineAndMeasure(this.plan, this.s, 1, this.s, -alpha, this.Mp)
  }
}
