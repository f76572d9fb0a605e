import { compile, compileBoth } from "../../operator/core/compile.ts"
import { diagonalValues } from "../../operator/algebra/diagonal.ts"
import { columnsOf, type Operator } from "../../operator/core/operator.ts"
import { simplify, structureOf } from "../../operator/core/simplify.ts"
import * as blas from "../../runtime/machine/blas.ts"
import { type Plan, using } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { IndefiniteError } from "../problem/errors.ts"
import { lanczos, randomize } from "./lanczos.ts"

const fail = (name: string, M: Operator, what: string): never => {
  throw new IndefiniteError({
    message: `${name} = ${M} ${what}. It must be Hermitian and positive, as Op.gram(F) is for any F.`,
    operand: name.replace(/^The /, ""),
  })
}

const slackOf = (plan: Plan): number => plan.epsilon ** 0.6

/** Compares M with its adjoint on a seeded vector, unless the structure settles it. */
export function* checkHermitian(parent: Plan, name: string, M: Operator): Work<void> {
  if (structureOf(M).hermitian) return
  yield* using(parent.branch(), function* (plan) {
    const size = columnsOf(M)
    const { forward, adjoint } = yield* compileBoth(plan, M)
    const [probe, image, mirror] = [randomize(plan, plan.vector(size), 2), plan.vector(size), plan.vector(size)]
    forward(probe, image)
    adjoint(probe, mirror)
    if (blas.squaredDistance(plan, image, mirror) > slackOf(plan) ** 2 * blas.squaredNorm(plan, image))
      fail(name, M, "is not Hermitian")
  })
}

/** Tests what the structure does not show. A slightly negative eigenvalue may pass here, and is then met during CG. */
export function* checkSemidefinite(parent: Plan, name: string, M: Operator): Work<void> {
  if (structureOf(M).positiveSemidefinite) return
  const negative = diagonalValues(simplify(M))?.re.find((value) => value < 0)
  if (negative !== undefined) fail(name, M, `is indefinite: it has the eigenvalue ${negative}`)
  yield* checkHermitian(parent, name, M)
  yield* using(parent.branch(), function* (plan) {
    const { smallest, largest } = yield* lanczos(plan, yield* compile(plan, M), columnsOf(M), {
      maxSteps: 100,
      tolerance: 1e-2,
    })
    if (smallest < -slackOf(plan) * Math.abs(largest))
      fail(name, M, `is indefinite: it has an eigenvalue of ${smallest.toPrecision(3)} or less`)
  })
}
