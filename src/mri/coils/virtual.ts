/** Mixes of the coils whose noise is white, without those that hold nothing but noise. */
import { compile } from "../../operator/core/compile.ts"
import * as Op from "../../operator/index.ts"
import { planesOf } from "../../runtime/machine/blas.ts"
import { openPlan, using } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { gramMatrix } from "../../runtime/matrix/gram.ts"
import { conjugate } from "../../vector/arithmetic.ts"
import { transpose } from "../../vector/axes.ts"
import { offsetsOf, sizeOf } from "../../vector/shape.ts"
import { mean } from "../../vector/statistics.ts"
import { allocate, Vec } from "../../vector/vec.ts"
import type { Scan } from "../scan/scan.ts"
import { type Eigenpair, leadingEigenpairs } from "./hermitian.ts"

/** A mix is idle if its power is within this factor of the noise's. */
const IDLE = 1.1
/** And all that are left out hold at most this share of the signal. */
const LOST = 0.002
const BLOCK = 2 ** 13

/** The matrix times the coils of an array, a block of samples at a time. */
export function* mixed(matrix: Vec | undefined, v: Vec): Work<Vec> {
  if (!matrix) return v
  const [[rows, coils], size] = [matrix.shape, sizeOf(v.shape.slice(1))]
  const [block, result] = [Math.min(BLOCK, size), { re: allocate(rows * size), im: allocate(rows * size) }]
  yield* using(openPlan(true), function* (plan) {
    const run = yield* compile(plan, Op.kron(Op.dense(matrix), Op.identity([block])))
    const [x, y] = [plan.vector(coils * block), plan.vector(rows * block)]
    for (let first = 0; first < size; first += block) {
      const count = Math.min(block, size - first)
      for (const plane of planesOf(x))
        for (let k = 0, at = first; k < coils; k++, at += size)
          plan.doubles(x[plane], x.length).set(v[plane]?.subarray(at, at + count) ?? [], k * block)
      run(x, y)
      for (const plane of planesOf(y))
        for (let k = 0; k < rows; k++)
          result[plane].set(plan.doubles(y[plane] + 8 * k * block, count), k * size + first)
      yield
    }
  })
  return new Vec(v.shape.with(0, rows), result.re, result.im)
}

/** A row for each pair: the conjugate of its vector, times a gain. */
const rowsOf = (pairs: ReadonlyArray<Eigenpair>, gain: (value: number) => number): Vec => {
  const part = (offset: number, sign: number): Float64Array =>
    Float64Array.from(
      pairs.flatMap(({ value, vector }) =>
        [...vector.filter((_, k) => k % 2 === offset)].map((x) => sign * x * gain(value)),
      ),
    )
  return new Vec([pairs.length, pairs[0].vector.length / 2], part(0, 1), part(1, -1))
}

const interleaved = ({ re, im }: Vec): Float64Array =>
  allocate(2 * re.length).map((_, k) => (k % 2 ? im : re)?.[k >> 1] ?? 0)

const apart = (matrix: Float64Array, size: number): Vec =>
  new Vec(
    [size, size],
    matrix.filter((_, k) => k % 2 === 0),
    matrix.filter((_, k) => k % 2 === 1),
  )

/** The principal mixes of the whitened coils that hold signal, unless that is all of them. */
function* principal(
  { data, mask, averages }: Scan,
  whitening: Vec | undefined,
  deviation: number,
): Work<Vec | undefined> {
  const [coils, size] = [data.shape[0], data.re.length / data.shape[0]]
  let gram = yield* gramMatrix(data, offsetsOf([coils], [size]), offsetsOf([size], [1]))
  // W·G·Wᴴ is W·(W·G)ᴴ.
  if (whitening) {
    const left = yield* mixed(whitening, apart(gram, coils))
    gram = interleaved(yield* mixed(whitening, conjugate(transpose(left))))
  }
  const pairs = yield* leadingEigenpairs(gram, coils, 0)
  const shares = averages ? averages.re.map((count) => count && 1 / count) : mask.re
  // An estimate of the noise can be too high, and the weakest mix is a second bound on it.
  const noise = Math.min(size * mean(shares) * deviation ** 2, pairs.at(-1)?.value ?? 0)
  const signalFrom = (k: number): number => pairs.slice(k).reduce((sum, { value }) => sum + value - noise, 0)
  const kept = pairs.findIndex(({ value }, k) => value <= IDLE * noise && signalFrom(k) <= LOST * signalFrom(0))
  return kept > 1 ? rowsOf(pairs.slice(0, kept), () => 1) : undefined
}

/** The matrix from the real coils to the virtual ones, unless they are the same. */
export function* virtualCoils(
  scan: Scan,
  { deviation, coilCovariance }: { readonly deviation: number; readonly coilCovariance?: Vec | undefined },
  compress: boolean,
): Work<Vec | undefined> {
  const pairs = coilCovariance && (yield* leadingEigenpairs(interleaved(coilCovariance), coilCovariance.shape[0], 0))
  const whitening = pairs && rowsOf(pairs, (value) => value ** -0.5)
  const square = !whitening || whitening.shape[0] === whitening.shape[1]
  const fewer = compress && square ? yield* principal(scan, whitening, deviation) : undefined
  return fewer && whitening ? yield* mixed(fewer, whitening) : (fewer ?? whitening)
}
