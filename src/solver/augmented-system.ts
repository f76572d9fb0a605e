/** The linear system of ADMM, (H + Σ ρₖGₖ)x = c with Gₖ = FₖᴴFₖ, for weights ρ that change now and then. */
import { add } from "../operator/add.ts"
import { applying } from "../operator/apply.ts"
import { compile, compileBoth } from "../operator/compile.ts"
import { equals } from "../operator/equality.ts"
import { fourier } from "../operator/fourier.ts"
import { inverseOf } from "../operator/inverse.ts"
import { leavesOf } from "../operator/leaves.ts"
import type { Operator } from "../operator/operator.ts"
import { scale } from "../operator/scale.ts"
import { simplify, spectrumOf } from "../operator/simplify.ts"
import * as blas from "../runtime/blas.ts"
import type { Buffer, Plan, Run } from "../runtime/plan.ts"
import { each, type Work } from "../runtime/work.ts"
import { abs, broadcast, scalar } from "../vector/arithmetic.ts"
import { stridesOf } from "../vector/shape.ts"
import { allocate, Vec } from "../vector/vec.ts"
import { ConjugateGradient } from "./conjugate-gradient.ts"
import { meanDiagonal } from "./diagonals.ts"
import { rangeOf } from "./lanczos.ts"
import type { Model } from "./model.ts"
import type { SmoothPart } from "./smooth-part.ts"

export interface AugmentedSystem {
  /** Whether a change of the weights costs a factorization. */
  readonly factored: boolean
  /** False if the system would be singular to rounding, and stays as it was. */
  reweigh(rhos: ReadonlyArray<number>): Work<boolean>
  /** Brings x to the solution or near it, and returns xᴴ(H + Σ ρG)x. */
  solve(c: Buffer, x: Buffer): Work<number>
}

/** Explicit matrices are factored up to this size. Beyond it, refactoring for each ρ costs more than CG. */
const FACTORED_SIZE = 256
const MAX_STEPS = 50
/**
 * CG starts from the last x, so its residual shrinks as ADMM converges. Halving it at each step is enough where the
 * preconditioner has H exactly. Otherwise the residual hides the error along weak directions, and must fall further.
 */
const REDUCTION = { exactHessian: 0.5, otherwise: 0.1 }

/** Eigenvalues, true or approximate, of several operators in one basis. */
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

/** Kinds that act nearly alike at every pixel, so that the response to one pixel describes them. */
const SHIFT_INVARIANT = ["fourier", "difference", "gradient", "laplacian", "convolution", "nufft"]

/** The nearest circulant of each operator, or failing that its mean diagonal. */
function* nearSpectra(plan: Plan, operators: ReadonlyArray<Operator>): Work<Spectra> {
  const shape = operators[0].domain
  const basis = fourier(shape, { centered: false })
  const values = yield* each(operators, function* (M) {
    const exact = spectrumOf(M)
    if (exact && (!exact.basis || equals(exact.basis, basis))) return abs(exact.values)
    const tags = leavesOf(M).map((leaf) => leaf._tag)
    if (tags.includes("wavelet") || !tags.some((tag) => SHIFT_INVARIANT.includes(tag)))
      return scalar(yield* meanDiagonal(plan, M))
    const pixel = allocate(stridesOf(shape)[0] * shape[0])
    pixel[stridesOf(shape).reduce((at, stride, axis) => at + stride * (shape[axis] >> 1), 0)] = Math.sqrt(pixel.length)
    return abs(yield* applying(basis, yield* applying(M, new Vec(shape, pixel))))
  })
  return { basis: values.some((v) => v.re.length > 1) ? basis : undefined, values }
}

const addMultiple = (out: Float64Array | Float32Array, factor: number, part: Float64Array): void => {
  for (let i = 0, step = Number(part.length > 1); i < out.length; i++) out[i] += factor * part[i * step]
}

/** Divides by the weighted sum of the eigenvalues. Where that is zero nothing acts on x, and `floor` decides. */
function* spectralDivision(
  model: Model,
  { basis, values }: Spectra,
  floor: number,
): Work<{ run: Run; reweigh(rhos: ReadonlyArray<number>): void }> {
  const { plan, columns } = model
  const shape = basis?.codomain ?? model.problem.A.domain
  const wide = plan.withComplex(plan.complex || basis?.structure.real === false)
  const U = basis && (yield* compileBoth(wide, simplify(basis)))
  const [gains, coefficients] = [plan.realVector(columns), wide.temporary("image", columns)]
  const input = wide === plan ? coefficients : wide.vector(columns)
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
      if (wide !== plan) {
        blas.copy(plan, blas.planeOf(input, "re"), x)
        blas.fill(plan, blas.planeOf(input, "im"), 0)
      }
      U.forward(wide === plan ? x : input, coefficients)
      blas.multiply(plan, coefficients, gains, coefficients)
      U.adjoint(coefficients, wide === plan ? y : input)
      if (wide !== plan) blas.copy(plan, y, input)
    },
  }
}

/** CG on My = c, continued from the last y. It keeps My, so a new right-hand side costs no product. */
class WarmSystem extends ConjugateGradient {
  private readonly Mp: Buffer
  private readonly My: Buffer
  private y: Buffer | undefined

  constructor(
    plan: Plan,
    size: number,
    private readonly M: Run,
    private readonly reduction: number,
  ) {
    super(plan, size)
    this.Mp = plan.vector(size)
    this.My = plan.vector(size)
  }

  forget(): void {
    this.y = undefined
  }

  *solve(c: Buffer, y: Buffer): Work<number> {
    const { plan, s } = this
    if (this.y !== y) this.M(y, this.My)
    this.y = y
    blas.combine(plan, s, 1, c, -1, this.My)
    this.restart()
    const goal = this.reduction ** 2 * this.squaredResidual
    for (let k = 0; k < MAX_STEPS && !this.stalled && this.squaredResidual > goal; k++) {
      this.step()
      yield
    }
    blas.combine(plan, this.My, 1, c, -1, s)
    return blas.dot(plan, y, this.My)
  }

  protected curvature(p: Buffer): number {
    this.M(p, this.Mp)
    return blas.dot(this.plan, p, this.Mp)
  }

  protected advance(alpha: number, p: Buffer): number {
    blas.addScaled(this.plan, this.y!, alpha, p)
    return blas.combineAndMeasure(this.plan, this.s, 1, this.s, -alpha, this.Mp)
  }
}

const direct = (plan: Plan, run: Run): AugmentedSystem["solve"] =>
  function* (c, x) {
    run(c, x)
    return blas.dot(plan, x, c)
  }

function* factored(
  { plan }: Model,
  H: Operator,
  grams: ReadonlyArray<Operator>,
  first: ReadonlyArray<number>,
): Work<AugmentedSystem | undefined> {
  let run: Run | undefined
  const factor = function* (rhos: ReadonlyArray<number>): Work<boolean> {
    const inverse = yield* inverseOf(add(H, ...grams.map((G, k) => scale(G, rhos[k]))))
    if (inverse) run = yield* compile(plan, inverse)
    return inverse !== undefined
  }
  if (!(yield* factor(first))) return undefined
  return { factored: true, reweigh: factor, solve: direct(plan, (c, x) => run!(c, x)) }
}

function* iterative(model: Model, smooth: SmoothPart, grams: ReadonlyArray<Operator>): Work<AugmentedSystem> {
  const { plan, columns } = model
  const runs = yield* each(grams, (G) => compile(plan, G))
  const spectra = yield* nearSpectra(plan, [smooth.hessian, ...grams])
  const division = spectra.basis && (yield* spectralDivision(model, spectra, 1e-6))
  const share = plan.vector(columns)
  let weights: ReadonlyArray<number> = []
  const system = new WarmSystem(
    plan,
    columns,
    (x, y) => {
      smooth.H(x, y)
      runs.forEach((G, k) => {
        G(x, share)
        blas.addScaled(plan, y, weights[k], share)
      })
    },
    spectrumOf(smooth.hessian) ? REDUCTION.exactHessian : REDUCTION.otherwise,
  )
  system.precondition = division?.run
  return {
    factored: false,
    *reweigh(rhos) {
      weights = rhos
      division?.reweigh(rhos)
      system.forget()
      return true
    },
    solve: (c, x) => system.solve(c, x),
  }
}

/** Exact where the operators share an eigenbasis or are small matrices; by preconditioned CG otherwise. */
export function* augmentedSystem(
  model: Model,
  smooth: SmoothPart,
  grams: ReadonlyArray<Operator>,
  rhos: ReadonlyArray<number>,
): Work<AugmentedSystem> {
  const spectra = exactSpectra([smooth.hessian, ...grams])
  if (spectra) {
    const division = yield* spectralDivision(model, spectra, 0)
    division.reweigh(rhos)
    return {
      factored: false,
      *reweigh(next) {
        division.reweigh(next)
        return true
      },
      solve: direct(model.plan, division.run),
    }
  }
  const small = model.columns <= FACTORED_SIZE ? yield* factored(model, smooth.hessian, grams, rhos) : undefined
  if (small) return small
  const system = yield* iterative(model, smooth, grams)
  yield* system.reweigh(rhos)
  return system
}
