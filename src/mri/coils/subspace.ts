/** The span of the large eigenvalues of a positive semidefinite matrix, by Lanczos's method. */
import type { Work } from "../../runtime/machine/work.ts"
import { gramMatrix } from "../../runtime/matrix/gram.ts"
import { uniformSource } from "../../vector/random.ts"
import { offsetsOf } from "../../vector/shape.ts"
import { allocate, Vec } from "../../vector/vec.ts"
import { addMultiple, inner, leadingEigenpairs, product } from "./hermitian.ts"

/** After this many steps in a row that meet only small eigenvalues, the large ones have converged. */
const QUIET_STEPS = 12

interface Krylov {
  readonly basis: ReadonlyArray<Float64Array>
  /** The matrix in that basis, where it is tridiagonal. */
  readonly small: Float64Array
}

/** Takes out of v what the basis has, and gives the norm of the rest. */
const deflate = (v: Float64Array, basis: ReadonlyArray<Float64Array>): number => {
  for (const q of [...basis.slice(-2), ...basis]) {
    const [re, im] = inner(q, v)
    addMultiple(v, -re, -im, q)
  }
  return Math.sqrt(inner(v, v)[0])
}

function* krylov(matrix: Float64Array, size: number, cutoffFor: (largest: number) => number): Work<Krylov> {
  const uniform = uniformSource(0)
  const [basis, α, β]: [Array<Float64Array>, Array<number>, Array<number>] = [[], [], []]
  const next = allocate(2 * size)
  for (let quiet = 0, length = 0; quiet < QUIET_STEPS && basis.length < size;) {
    // At the start, and where an invariant subspace is used up, any new direction will do.
    if (length === 0) {
      next.forEach((_, k) => (next[k] = uniform() - 0.5))
      length = deflate(next, basis)
    }
    const q = next.map((value) => value / length)
    basis.push(q)
    product(matrix, q, next)
    α.push(inner(q, next)[0])
    length = deflate(next, basis)
    if (length <= 1e-12 * Math.max(...α)) length = 0
    β.push(length)
    quiet = α.at(-1)! + length <= cutoffFor(Math.max(...α)) ? quiet + 1 : 0
    yield
  }
  const n = basis.length
  const small = allocate(2 * n * n)
  for (let k = 0; k < n; k++) {
    small[2 * k * (n + 1)] = α[k]
    if (k + 1 < n) small[2 * (k * n + k + 1)] = small[2 * (k * n + k + n)] = β[k]
  }
  return { basis, small }
}

/** The projection onto the eigenvectors whose eigenvalues reach a cutoff, which may depend on the largest. */
export function* projectionAbove(
  matrix: Float64Array,
  size: number,
  cutoffFor: (largest: number) => number,
): Work<Float64Array> {
  const { basis, small } = yield* krylov(matrix, size, cutoffFor)
  const pairs = yield* leadingEigenpairs(small, basis.length, 1e-9 * small[0])
  const kept = pairs.filter(({ value }) => value >= cutoffFor(pairs[0].value))
  const [re, im] = [allocate(kept.length * size), allocate(kept.length * size)]
  for (const [k, { vector }] of kept.entries()) {
    const whole = allocate(2 * size)
    basis.forEach((q, j) => addMultiple(whole, vector[2 * j], vector[2 * j + 1], q))
    for (let i = 0; i < size; i++) {
      re[k * size + i] = whole[2 * i]
      im[k * size + i] = whole[2 * i + 1]
    }
    yield
  }
  return yield* gramMatrix(
    new Vec([kept.length, size], re, im),
    offsetsOf([size], [1]),
    offsetsOf([kept.length], [size]),
  )
}
