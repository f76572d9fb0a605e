/** Eigenvalues of several operators in one basis, and division by their weighted sum. */
import { applying } from "../../operator/core/apply.ts"
import { compileBoth } from "../../operator/core/compile.ts"
import { equals } from "../../operator/core/equality.ts"
import { fourier } from "../../operator/kinds/fourier.ts"
import { leavesOf } from "../../operator/core/leaves.ts"
import type { Operator } from "../../operator/core/operator.ts"
import { simplify, spectrumOf } from "../../operator/core/simplify.ts"
import * as blas from "../../runtime/machine/blas.ts"
import type { Plan, Run } from "../../runtime/machine/plan.ts"
import { each, type Work } from "../../runtime/machine/work.ts"
import { abs, broadcast, multiply, norm, scalar } from "../../vector/arithmetic.ts"
import { alongAxis } from "../../vector/axes.ts"
import { stridesOf } from "../../vector/shape.ts"
import { allocate, Vec } from "../../vector/vec.ts"
import { meanDiagonal } from "../estimate/diagonals.ts"
import { rangeOf } from "../estimate/lanczos.ts"
import type { Model } from "../problem/model.ts"

/** A response is compact if no more than this share of its norm lies near the edges. */
const COMPACT = 1e-6

/** The eigenvalues may be approximate. */
interface Spectra {
  readonly basis: Operator | undefined
  readonly values: ReadonlyArray<Vec>
}

export const exactSpectra = (operators: ReadonlyArray<Operator>): Spectra | undefined => {
  const spectra = operators.map((M) => spectrumOf(M))
  const basis = spectra.find((spectrum) => spectrum?.basis)?.basis
  if (!spectra.every((spectrum) => spectrum && (!spectrum.basis || equals(spectrum.basis, basis!)))) return undefined
  return { basis, values: spectra.map((spectrum) => abs(spectrum!.values)) }
}

/** A response that is cut off at the edges has a spectrum that rings through 0. Fejér's window keeps it positive. */
const tapered = (response: Vec): Vec => {
  const { shape } = response
  const windowOf = (weight: (distance: number) => number): Vec =>
    shape
      .map((n, axis) =>
        alongAxis(
          allocate(n).map((_, k) => weight(Math.abs(k - (n >> 1)) / ((n + 1) / 2))),
          axis,
          shape.length,
        ),
      )
      .reduce(multiply)
  const near = norm(
    multiply(
      response,
      windowOf((distance) => Number(distance < 3 / 4)),
    ),
  )
  return near >= (1 - COMPACT) * norm(response)
    ? response
    : multiply(
        response,
        windowOf((distance) => 1 - distance),
      )
}

/** The nearest circulant of each operator, or failing that its mean diagonal. */
export function* nearSpectra(plan: Plan, operators: ReadonlyArray<Operator>): Work<Spectra> {
  const shape = operators[0].domain
  const basis = fourier(shape, { centered: false })
  const values = yield* each(operators, function* (M) {
    const exact = spectrumOf(M)
    if (exact && (!exact.basis || equals(exact.basis, basis))) return abs(exact.values)
    // Where it acts nearly alike at every pixel, the response to one pixel describes it.
    const invariant = leavesOf(M).map(({ traits }) => traits.shiftInvariant)
    if (invariant.includes(false) || !invariant.includes(true)) return scalar(yield* meanDiagonal(plan, M))
    const pixel = allocate(stridesOf(shape)[0] * shape[0])
    pixel[stridesOf(shape).reduce((at, stride, axis) => at + stride * (shape[axis] >> 1), 0)] = Math.sqrt(pixel.length)
    return abs(yield* applying(basis, tapered(yield* applying(M, new Vec(shape, pixel)))))
  })
  return { basis: values.some((v) => v.re.length > 1) ? basis : undefined, values }
}

const addMultiple = (out: Float64Array | Float32Array, factor: number, part: Float64Array): void => {
  for (let i = 0, step = Number(part.length > 1); i < out.length; i++) out[i] += factor * part[i * step]
}

/** Divides by the weighted sum of the eigenvalues. Where that is zero nothing acts on x, and `floor` decides. */
export function* spectralDivision(
  model: Model,
  { basis, values }: Spectra,
  floor: number,
): Work<{ run: Run; reweigh(rhos: ReadonlyArray<number>): void }> {
  const { plan, columns } = model
  const shape = basis?.codomain ?? model.problem.A.domain
  const wide = plan.withComplex(plan.complex || basis?.structure.real === false)
  const U = basis && (yield* compileBoth(wide, simplify(basis)))
  const gains = plan.realVector(columns)
  const input = wide === plan ? undefined : wide.vector(columns)
  const eigenvalues = values.map((v) => (v.re.length > 1 ? broadcast(v, shape) : v).re)
  return {
    reweigh(rhos) {
      const out = plan.reals(gains.re, columns).fill(0)
      eigenvalues.forEach((part, k) => addMultiple(out, k ? rhos[k - 1] : 1, part))
      const { largest } = rangeOf(out)
      for (let i = 0; i < columns; i++)
        out[i] = out[i] + floor * largest > 64 * Number.EPSILON * largest ? 1 / (out[i] + floor * largest) : 0
    },
    run(x, y) {
      if (!U) return blas.multiply(plan, y, gains, x)
      if (input) {
        blas.copy(plan, blas.planeOf(input, "re"), x)
        blas.fill(plan, blas.planeOf(input, "im"), 0)
      }
      wide.borrow(columns, (coefficients) => {
        U.forward(input ?? x, coefficients)
        blas.multiply(plan, coefficients, gains, coefficients)
        U.adjoint(coefficients, input ?? y)
      })
      if (input) blas.copy(plan, y, input)
    },
  }
}
