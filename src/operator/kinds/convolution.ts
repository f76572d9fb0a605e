import { fastLength } from "../../runtime/transform/fft.ts"
import { padShape, scale } from "../../vector/arithmetic.ts"
import * as check from "../../vector/check.ts"
import { ShapeError } from "../../vector/errors.ts"
import { checkShape, offsetsOf, type Shape, showShape, sizeOf, stridesOf } from "../../vector/shape.ts"
import { allocate, checkFinite, Vec } from "../../vector/vec.ts"
import { adjoint } from "../algebra/adjoint.ts"
import { apply } from "../core/apply.ts"
import { compose } from "../algebra/compose.ts"
import { diagonalOf } from "../algebra/diagonal.ts"
import { type Formula, leaf } from "../core/formula.ts"
import { circulantSpectrum, fourier } from "./fourier.ts"
import { reshape } from "../algebra/identity.ts"
import { Operator, type Spectrum, type Traits } from "../core/operator.ts"
import { type Outside, OUTSIDES, pad } from "./pad.ts"
import { select } from "./select.ts"
import type { Structure } from "../core/structure.ts"
import { sealed } from "../core/sealed.ts"

export interface ConvolutionOptions {
  /** What lies outside the array: the array again (the default), zeros, or its mirror image, which repeats the edge. */
  readonly boundary?: Outside
}

/** The eigenvalues of the periodic convolution, of length 1 along the axes where the kernel is. */
const transfer = (kernel: Vec, period: Shape): Vec => {
  const own = padShape(kernel.shape, period.length)
  const shape = period.map((n, axis) => (own[axis] > 1 ? n : 1))
  const [ownStrides, strides] = [stridesOf(own), stridesOf(shape)]
  const [re, im] = [allocate(sizeOf(shape)), allocate(sizeOf(shape))]
  kernel.re.forEach((value, k) => {
    const at = shape.reduce((sum, n, axis) => {
      const offset = (Math.floor(k / ownStrides[axis]) % own[axis]) - (own[axis] >> 1)
      return sum + (((offset % n) + n) % n) * strides[axis]
    }, 0)
    re[at] += value
    im[at] += kernel.im?.[k] ?? 0
  })
  return scale(apply(fourier(shape, { centered: false }), new Vec(shape, re, im)), Math.sqrt(re.length))
}

class Convolution extends Operator {
  readonly _tag = "convolution"
  constructor(
    shape: Shape,
    readonly kernel: Vec,
    readonly boundary: Outside,
  ) {
    super(shape, shape)
  }
  get parameters(): { shape: Shape; kernel: Vec } & ConvolutionOptions {
    return { shape: this.domain, kernel: this.kernel, boundary: this.boundary }
  }
  formula(): Formula {
    return leaf("convolution", this.domain, this.kernel.shape.join("×"), this.boundary !== "periodic" && this.boundary)
  }
  override get traits(): Traits {
    return { shiftInvariant: true }
  }
  protected infer(): Partial<Structure> {
    return { real: !this.kernel.im?.some((im) => im !== 0) }
  }
  override spectrum(): Spectrum | undefined {
    return this.boundary === "periodic" ? circulantSpectrum(this.domain, transfer(this.kernel, this.domain)) : undefined
  }
  override gram(): Operator | undefined {
    if (this.boundary !== "periodic") return undefined
    const expanded = this.expansion()
    return compose(adjoint(expanded), expanded)
  }
  override expansion(): Operator {
    const { domain, kernel } = this
    const reach = padShape(kernel.shape, domain.length).map((n) => n >> 1)
    // Both ends can share one margin of zeros, but each needs its own mirror image.
    const margins = { periodic: 0, zero: 1, reflect: 2 }[this.boundary]
    const period = domain.map((n, axis) => (margins && reach[axis] ? fastLength(n + margins * reach[axis]) : n))
    const F = fourier(period, { centered: false })
    const circulant = compose(adjoint(F), diagonalOf(transfer(kernel, period), period), F)
    if (this.boundary === "periodic") return circulant
    if (this.boundary === "reflect") {
      const widths = { before: reach, after: period.map((n, axis) => n - domain[axis] - reach[axis]) }
      return compose(adjoint(pad(domain, widths)), circulant, pad(domain, { ...widths, boundary: "reflect" }))
    }
    const crop = compose(reshape([sizeOf(domain)], domain), select(period, offsetsOf(domain, stridesOf(period))))
    return compose(crop, circulant, adjoint(crop))
  }
}

/**
 * Convolution with a kernel whose origin is at index ⌊n/2⌋ of each axis. The result has the shape of the input.
 * A kernel with fewer axes acts on the last ones.
 *
 * @example
 * ```ts
 * import { Op, Vec } from "schur"
 *
 * const A = Op.convolution([4], Vec.real([1, 2, 1]))
 * console.log(Op.apply(A, Vec.real([0, 1, 0, 0]))) // => Vec[4] real (1, 2, 1, 0)
 * ```
 */
export const convolution = (shape: Shape, kernel: Vec, options: ConvolutionOptions = {}): Operator => {
  const { boundary = "periodic" } = check.knownKeys("Op.convolution", options, ["boundary"])
  checkShape("Op.convolution", checkFinite("Op.convolution: the kernel", kernel).shape)
  if (kernel.shape.length > checkShape("Op.convolution", shape).length) {
    throw new ShapeError({
      message: `Op.convolution: the kernel ${showShape(kernel.shape)} has more axes than ${showShape(shape)}.`,
      expected: [...shape],
      found: kernel.shape,
    })
  }
  return sealed(new Convolution(shape, kernel, check.oneOf("Op.convolution: boundary", boundary, OUTSIDES)))
}
