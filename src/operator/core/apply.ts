import * as blas from "../../runtime/machine/blas.ts"
import { checkFits } from "../../runtime/machine/heap.ts"
import { openPlan, type Plan, using } from "../../runtime/machine/plan.ts"
import { finish, type Work } from "../../runtime/machine/work.ts"
import { InputError } from "../../vector/errors.ts"
import { allocate, checkFinite, checkSameShape, checkVec, firstNonFinite, Vec } from "../../vector/vec.ts"
import { compile } from "./compile.ts"
import { checkOperator, columnsOf, type Operator, rowsOf } from "./operator.ts"
import { structureOf } from "./simplify.ts"

const checkResult = (A: Operator, y: Vec): Vec => {
  if (firstNonFinite(y) < 0) return y
  throw new InputError({ message: `The result of ${A} overflows. Scale the operator or the vector down.` })
}

/** Ax, as work in a plan that the caller releases. */
export function* applyIn(plan: Plan, A: Operator, x: Vec): Work<Vec> {
  const input = plan.upload(x)
  // A sum of squares on the kernels is the quick way to rule out NaN.
  if (!Number.isFinite(blas.squaredNorm(plan, input))) checkFinite("Op.apply: the vector", x)
  const output = plan.vector(rowsOf(A), false)
  const run = yield* compile(plan, A)
  run(input, output)
  const y = plan.read(output, A.codomain)
  return Number.isFinite(blas.squaredNorm(plan, output)) ? y : checkResult(A, y)
}

export const applying = (A: Operator, x: Vec): Work<Vec> =>
  using(openPlan(x.im !== undefined || !structureOf(A).real), (plan) => applyIn(plan, A, x))

/** Ax. The result is real if x is real and A is known to be. */
export const apply = (A: Operator, x: Vec): Vec => {
  checkOperator("Op.apply: the first argument", A)
  return finish(
    applying(
      A,
      checkSameShape(
        "Op.apply: the vector",
        checkVec("Op.apply: the second argument", x),
        A.domain,
        `the domain of ${A}`,
      ),
    ),
  )
}

/** The matrix of A, as a vector of shape [rows, columns]. */
export const toDense = (A: Operator): Vec => {
  const [rows, columns] = [rowsOf(checkOperator("Op.toDense: the operand", A)), columnsOf(A)]
  checkFits(8 * rows * columns)
  return finish(
    using(openPlan(!structureOf(A).real), function* (plan) {
      const [x, y] = [plan.vector(columns), plan.vector(rows)]
      const run = yield* compile(plan, A)
      const matrix = { re: allocate(rows * columns), im: plan.complex ? allocate(rows * columns) : undefined }
      for (let column = 0; column < columns; column++) {
        plan.reals(x.re, columns)[column] = 1
        run(x, y)
        plan.reals(x.re, columns)[column] = 0
        for (const plane of blas.planesOf(y))
          plan.reals(y[plane], rows).forEach((value, row) => (matrix[plane]![row * columns + column] = value))
      }
      return checkResult(A, new Vec([rows, columns], matrix.re, matrix.im))
    }),
  )
}
