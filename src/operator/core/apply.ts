import * as blas from "../../runtime/machine/blas.ts"
import { checkFits } from "../../runtime/machine/heap.ts"
import { type Buffer, openPlan, type Plan, type Run, using } from "../../runtime/machine/plan.ts"
import { finish, type Work } from "../../runtime/machine/work.ts"
import { InputError } from "../../vector/errors.ts"
import { sameShape } from "../../vector/shape.ts"
import { allocate, checkFinite, checkSameShape, checkVec, firstNonFinite, Vec } from "../../vector/vec.ts"
import { compile } from "./compile.ts"
import { checkOperator, columnsOf, type Operator, rowsOf } from "./operator.ts"
import { applyRecent } from "./recent.ts"
import { simplify, structureOf } from "./simplify.ts"

const checkResult = (A: Operator, y: Vec): Vec => {
  if (firstNonFinite(y) < 0) return y
  throw new InputError({ message: `The result of ${A} overflows. Scale the operator or the vector down.` })
}

/** Refuses what is not a vector in the domain of A. The formula of A is written out only then. */
export const checkArgument = (name: string, A: Operator, x: Vec): Vec =>
  sameShape(x.shape, A.domain) ? x : checkSameShape(name, x, A.domain, `the domain of ${A}`)

/** Ax, by a compiled A and two buffers that it may overwrite. */
export const applyRun = (
  owner: string,
  plan: Plan,
  A: Operator,
  run: Run,
  x: Vec,
  input: Buffer,
  output: Buffer,
): Vec => {
  plan.write(input, x)
  // A sum of squares on the kernels is the quick way to rule out NaN.
  if (!Number.isFinite(blas.squaredNorm(plan, input))) checkFinite(`${owner}: the vector`, x)
  run(input, output)
  const y = plan.read(output, A.codomain)
  return Number.isFinite(blas.squaredNorm(plan, output)) ? y : checkResult(A, y)
}

function* prepared(plan: Plan, A: Operator): Work<(x: Vec) => Vec> {
  const input = plan.vector(columnsOf(A), false)
  const output = simplify(A).abilities.inPlace ? input : plan.vector(rowsOf(A), false)
  const run = yield* compile(plan, A)
  return (x) => applyRun("Op.apply", plan, A, run, x, input, output)
}

/** Ax, as work in a plan that the caller releases. */
export function* applyIn(plan: Plan, A: Operator, x: Vec): Work<Vec> {
  return (yield* prepared(plan, A))(x)
}

export const applying = (A: Operator, x: Vec): Work<Vec> =>
  using(openPlan(x.im !== undefined || !structureOf(A).real), (plan) => applyIn(plan, A, x))

/** A on each member along the first axis. Only one of them is in the kernels' memory at a time. */
export const applyingToEach = (A: Operator, x: Vec): Work<Vec> =>
  using(openPlan(x.im !== undefined || !structureOf(A).real), function* (plan) {
    const [count, columns, rows] = [x.shape[0], columnsOf(A), rowsOf(A)]
    const [run, input, output] = [yield* compile(plan, A), plan.vector(columns), plan.vector(rows, false)]
    const y = new Vec([count, ...A.codomain], allocate(count * rows), plan.complex ? allocate(count * rows) : undefined)
    for (let k = 0; k < count; k++) {
      for (const plane of blas.planesOf(input))
        plan.doubles(input[plane], columns).set(x[plane]?.subarray(k * columns, (k + 1) * columns) ?? [])
      run(input, output)
      for (const plane of blas.planesOf(output)) y[plane]!.set(plan.doubles(output[plane], rows), k * rows)
      if (!Number.isFinite(blas.squaredNorm(plan, output))) checkResult(A, y)
      yield
    }
    return y
  })

const applied = (A: Operator, x: Vec): Vec => {
  checkOperator("Op.apply: the first argument", A)
  checkArgument("Op.apply: the vector", A, checkVec("Op.apply: the second argument", x))
  return applyRecent(A, x, x.im !== undefined || !structureOf(A).real, (plan) => finish(prepared(plan, A)))
}

/**
 * Ax. The result is real if x is real and A is known to be. In a pipe, either argument may come down the pipe.
 *
 * @example
 * ```ts
 * import { Op, Vec } from "schur"
 *
 * const [A, x] = [Op.laplacian([3]), Vec.real([1, 2, 4])]
 * console.log(Op.apply(A, x)) // => Vec[3] real (0, -1, 6)
 * console.log(x.pipe(Op.apply(A))) // => Vec[3] real (0, -1, 6)
 * ```
 */
export const apply: {
  (A: Operator): (x: Vec) => Vec
  (x: Vec): (A: Operator) => Vec
  (A: Operator, x: Vec): Vec
} = ((...given: [Operator, Vec] | [Operator | Vec]) => {
  if (given.length !== 1) return applied(given[0], given[1])
  const [first] = given
  if (first instanceof Vec) return (A: Operator) => applied(A, first)
  checkOperator("Op.apply: the first argument", first)
  return (x: Vec) => applied(first, x)
}) as typeof apply

/**
 * The matrix of A, as a vector of shape [rows, columns].
 *
 * @example
 * ```ts
 * import { Op } from "schur"
 *
 * console.log(Op.toDense(Op.laplacian([2]))) // => Vec[2×2] real (2, -1, -1, 2)
 * ```
 */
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
