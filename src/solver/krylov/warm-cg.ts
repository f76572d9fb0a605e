import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer, Plan, Run } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { isExhausted } from "./guards.ts"

const MAX_STEPS = 50

export interface WarmCg {
  /** To be called after the system has changed. */
  forget(): void
  /** Moves y until its residual has fallen by the factor `reduction`, and returns yᴴHy. */
  solve(c: Buffer, y: Buffer, reduction: number): Work<number>
}

/** Preconditioned CG on Hy = c, continued from the last y. It keeps Hy, so a new right-hand side costs no product. */
export const warmCg = (plan: Plan, size: number, H: Run, inverseM: Run | undefined, maxSteps = MAX_STEPS): WarmCg => {
  const { addScaled, combine, combineAndMeasure, dot } = blas.on(plan)
  const [s, p, Hp, Hy] = [size, size, size, size].map((length) => plan.vector(length))
  const z = inverseM ? Hp : s
  let known: Buffer | undefined
  return {
    forget: () => void (known = undefined),
    *solve(c, y, reduction) {
      if (known !== y) H(y, Hy)
      known = y
      combine(s, 1, c, -1, Hy)
      let ss = dot(s, s)
      const goal = reduction ** 2 * ss
      for (let k = 0, γBefore = 0; k < maxSteps && ss > goal; k++) {
        inverseM?.(s, z)
        const γ = inverseM ? dot(s, z) : ss
        combine(p, 1, z, γBefore && γ / γBefore, p)
        if (isExhausted(plan, p, s, γ)) break
        H(p, Hp)
        const α = γ / dot(p, Hp)
        if (α < 0 || α === Infinity) break
        addScaled(y, α, p)
        ss = combineAndMeasure(s, 1, s, -α, Hp)
        γBefore = γ
        yield
      }
      combine(Hy, 1, c, -1, s)
      return dot(y, Hy)
    },
  }
}
