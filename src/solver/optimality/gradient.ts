/** The data term and the quadratic penalties at a point, from their definitions. */
import { compile } from "../../operator/core/compile.ts"
import * as blas from "../../runtime/machine/blas.ts"
import type { Buffer } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import type { Model } from "../problem/model.ts"

interface DataPart {
  readonly value: number
  /** What the mismatch e = b − Ax − Cr adds to the gap. */
  readonly slack: number
  /** ‖e‖², where C has no inverse to weigh it by. */
  readonly unmet: number
}

/** Writes −Aᴴr, for the method's own r or else for C⁻¹(b − Ax). */
function* dataPart({ plan, data, rows }: Model, x: Buffer, own: Buffer | undefined, out: Buffer): Work<DataPart> {
  const { addScaled, combine, dot, fill, scale } = blas.on(plan)
  // A loss is fitted as the other terms are.
  if (data.loss) return (fill(out, 0), { value: 0, slack: 0, unmet: 0 })
  const [A, inverseC, weighable] = [yield* data.A(), yield* data.weigh(), yield* data.weighable()]
  const C = own && data.C && (yield* compile(plan, data.C))
  const part = plan.borrow(rows, (e) => {
    A.forward(x, e)
    combine(e, 1, data.b, -1, e)
    const misfit = data.withWeighted(inverseC, e, (r) => (A.adjoint(own ?? r, out), dot(e, r) / 2))
    if (!own) return { value: misfit, slack: 0, unmet: 0 }
    const noise = plan.borrow(rows, (Cr) => {
      C?.(own, Cr)
      addScaled(e, -1, C ? Cr : own)
      return dot(own, C ? Cr : own) / 2
    })
    if (weighable)
      return { value: misfit, slack: data.withWeighted(inverseC, e, (weighted) => dot(e, weighted) / 2), unmet: 0 }
    return { value: noise, slack: Math.abs(dot(own, e)), unmet: dot(e, e) }
  })
  scale(out, -1, out)
  return part
}

/** Adds τR(x − prior), and returns the value of the quadratic terms. */
function* addQuadraticPart({ plan, penalty }: Model, x: Buffer, onto: Buffer): Work<number> {
  const { R, pull, constant } = yield* penalty.quadratic()
  if (!R) return 0
  return plan.borrow(x.length, (Rx) => {
    R(x, Rx)
    const value = blas.dot(plan, x, Rx) / 2 - (pull ? blas.dot(plan, x, pull) : 0) + constant
    if (pull) blas.addScaled(plan, Rx, -1, pull)
    blas.addScaled(plan, onto, 1, Rx)
    return value
  })
}

export interface Smooth extends DataPart {
  /** The value of the quadratic penalties. */
  readonly quadratic: number
}

/** Writes −Aᴴr + τR(x − prior), within the subspace of the constraints. */
export function* smoothGradient(model: Model, x: Buffer, r: Buffer | undefined, out: Buffer): Work<Smooth> {
  const parts = { ...(yield* dataPart(model, x, r, out)), quadratic: yield* addQuadraticPart(model, x, out) }
  model.feasible.restrict(out)
  return parts
}
