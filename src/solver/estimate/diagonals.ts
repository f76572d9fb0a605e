/** Estimates of a Hermitian operator's diagonal, for preconditioners. */
import { compile } from "../../operator/core/compile.ts"
import { matrixOf } from "../../operator/core/matrix.ts"
import type { Operator } from "../../operator/core/operator.ts"
import { spectrumOf } from "../../operator/core/simplify.ts"
import * as blas from "../../runtime/machine/blas.ts"
import { type Buffer, type Plan, type Run, using } from "../../runtime/machine/plan.ts"
import { emitRow } from "../../runtime/matrix/sparse-matrix.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { sizeOf } from "../../vector/shape.ts"
import { mean } from "../../vector/statistics.ts"
import { randomize } from "./lanczos.ts"
import type { Model } from "../problem/model.ts"

/** The mean of the diagonal: exact from a known spectrum, and from seeded probes otherwise. */
export function* meanDiagonal(parent: Plan, M: Operator): Work<number> {
  const eigenvalues = spectrumOf(M)?.values.re
  if (eigenvalues) return mean(eigenvalues)
  return yield* using(parent.branch(), function* (plan) {
    const size = sizeOf(M.domain)
    const [run, probe, image] = [yield* compile(parent, M), plan.vector(size), plan.vector(size)]
    const probes = Math.min(8, Math.ceil(4096 / size))
    let sum = 0
    for (let seed = 0; seed < probes; seed++) {
      run(randomize(plan, probe, seed, true), image)
      sum += blas.dot(plan, probe, image) / blas.squaredNorm(plan, probe)
      yield
    }
    return sum / probes
  })
}

const PROBES = 16

/** Adds to a real buffer an estimate of a map's diagonal from random signs. It is exact for a diagonal map. */
export function* addProbedDiagonal(plan: Plan, run: Run, out: Buffer): Work<void> {
  const sums = new Float64Array(out.length)
  yield* using(plan.branch(), function* (own) {
    const [probe, image] = [own.vector(out.length, false), own.vector(out.length, false)]
    const planes = blas.planesOf(probe)
    for (let seed = 0; seed < PROBES; seed++) {
      run(randomize(plan, probe, seed, true), image)
      for (const plane of planes) {
        const [signs, values] = [plan.reals(probe[plane], out.length), plan.reals(image[plane], out.length)]
        for (let i = 0; i < sums.length; i++) sums[i] += (signs[i] * values[i]) / (PROBES * planes.length)
      }
      yield
    }
  })
  // A true diagonal is positive, so the size of a negative estimate is that of the noise.
  const floor = sums.reduce((most, value) => Math.max(most, -value), 0)
  const target = plan.reals(out.re, out.length)
  for (let i = 0; i < sums.length; i++) target[i] += Math.max(sums[i], floor)
}

/** The diagonal of AᴴC⁻¹A: exact where A has a matrix and C = I. */
export function* dataDiagonal(model: Model): Work<Buffer> {
  const { plan, columns } = model
  const diagonal = plan.realVector(columns)
  const M = model.data.C ? undefined : yield* matrixOf(model.problem.A)
  const normal = yield* model.data.normal()
  if (M) {
    const sums = plan.reals(diagonal.re, columns)
    for (let row = 0; row < M.rows; row++) emitRow(M, row, (column, re, im) => (sums[column] += re * re + im * im))
  } else if (spectrumOf(normal)?.basis?.traits.flat) blas.fill(plan, diagonal, yield* meanDiagonal(plan, normal))
  else yield* addProbedDiagonal(plan, yield* compile(plan, normal), diagonal)
  return diagonal
}
