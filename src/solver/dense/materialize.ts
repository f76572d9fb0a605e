/** Operators as real rows. A complex array is its real parts followed by its imaginary parts. */
import { Dense } from "../../operator/algebra/dense.ts"
import { compile } from "../../operator/core/compile.ts"
import { matrixOf } from "../../operator/core/matrix.ts"
import { columnsOf, type Operator, rowsOf } from "../../operator/core/operator.ts"
import { simplify, structureOf } from "../../operator/core/simplify.ts"
import { openPlan, using } from "../../runtime/machine/plan.ts"
import { inSlices, type Work } from "../../runtime/machine/work.ts"
import { countTo } from "../../vector/shape.ts"
import { allocate, firstNonFinite, Vec } from "../../vector/vec.ts"
import { overflow } from "../problem/errors.ts"
import { type Row, rowOf } from "./compensated.ts"

/** One row of a complex matrix. */
interface Line {
  readonly indices: ArrayLike<number>
  readonly re: Float64Array
  readonly im: Float64Array | undefined
}

const byProducts = (M: Operator): Work<Vec> =>
  using(openPlan(!structureOf(M).real), function* (plan) {
    const [rows, columns] = [rowsOf(M), columnsOf(M)]
    const [x, y, run] = [plan.vector(columns), plan.vector(rows), yield* compile(plan, M)]
    const [re, im] = [allocate(rows * columns), plan.complex ? allocate(rows * columns) : undefined]
    yield* inSlices(columns, 1, (j) => {
      plan.doubles(x.re, columns).fill(0)[j] = 1
      run(x, y)
      plan.doubles(y.re, rows).forEach((value, i) => (re[i * columns + j] = value))
      if (im) plan.doubles(y.im, rows).forEach((value, i) => (im[i * columns + j] = value))
    })
    const matrix = new Vec([rows, columns], re, im)
    return firstNonFinite(matrix) < 0 ? matrix : overflow(`${M}`)
  })

function* linesOf(M: Operator): Work<(i: number) => Line> {
  const simple = simplify(M)
  const sparse = simple instanceof Dense ? undefined : yield* matrixOf(simple)
  if (sparse) {
    const { starts, indices, re, im } = sparse
    return (i) => {
      const [from, to] = [starts[i], starts[i + 1]]
      return { indices: indices.subarray(from, to), re: re.subarray(from, to), im: im?.subarray(from, to) }
    }
  }
  const { re, im } = simple instanceof Dense ? simple.values : yield* byProducts(M)
  const [n, indices] = [columnsOf(M), countTo(columnsOf(M))]
  return (i) => ({ indices, re: re.subarray(i * n, (i + 1) * n), im: im?.subarray(i * n, (i + 1) * n) })
}

export function* materialize(M: Operator, complex: boolean): Work<Array<Row>> {
  const [lineOf, m, n] = [yield* linesOf(M), rowsOf(M), columnsOf(M)]
  const rows: Array<Row> = []
  yield* inSlices(complex ? 2 * m : m, Math.ceil(1e5 / n), (from, to) => {
    for (let i = from; i < to; i++) {
      const { indices, re, im } = lineOf(i % m)
      const [places, values]: [Array<number>, Array<number>] = [[], []]
      const append = (plane: Float64Array, shift: number, sign: number): void => {
        for (let k = 0; k < plane.length; k++) {
          if (plane[k] === 0) continue
          places.push(indices[k] + shift)
          values.push(sign * plane[k])
        }
      }
      append(re, i < m ? 0 : n, 1)
      if (im && complex) append(im, i < m ? n : 0, i < m ? -1 : 1)
      rows.push(rowOf(places, values))
    }
  })
  return rows
}

export const flatten = ({ re, im }: Vec, complex: boolean): Float64Array => {
  if (!complex) return re
  const flat = allocate(2 * re.length)
  flat.set(re)
  if (im) flat.set(im, re.length)
  return flat
}
