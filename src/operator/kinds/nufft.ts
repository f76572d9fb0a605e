import { fastLength } from "../../runtime/transform/fft.ts"
import { compileGridding, griddingTables, kernelTransform, kernelWidth } from "../../runtime/transform/gridding.ts"
import { paddedFourier } from "../../runtime/transform/padded-fourier.ts"
import { cached } from "../../runtime/machine/work.ts"
import { multiply, scalar } from "../../vector/arithmetic.ts"
import * as check from "../../vector/check.ts"
import { ShapeError } from "../../vector/errors.ts"
import { checkShape, type Shape, showShape } from "../../vector/shape.ts"
import { checkReal, equals, Vec } from "../../vector/vec.ts"
import { compose } from "../algebra/compose.ts"
import { diag } from "../algebra/diagonal.ts"
import { checkAccuracy, Engine } from "./engine.ts"
import { type Formula, leaf } from "../core/formula.ts"
import { type Multiplier, Operator, rowsOf, type Traits } from "../core/operator.ts"
import { Toeplitz } from "./toeplitz.ts"
import { simplify } from "../core/simplify.ts"
import type { Structure } from "../core/structure.ts"
import { sealed } from "../core/sealed.ts"

export interface NufftOptions {
  /** The frequencies, in cycles per field of view, shaped […samples, axes]. */
  readonly trajectory: Vec
  /** The relative error allowed, from 1e-12 to 1e-2; 1e-6 by default. The adjoint is exact at any accuracy. */
  readonly accuracy?: number
}

/** The Toeplitz form is that of the exact transform. Beside a coarser one it would move a problem's optimum. */
const COARSEST_TOEPLITZ = 1e-4

class Nufft extends Operator {
  readonly _tag = "nufft"
  #stages: Operator | undefined
  #weighted: Toeplitz | undefined
  constructor(readonly parameters: Required<NufftOptions> & { readonly shape: Shape }) {
    super(parameters.shape, parameters.trajectory.shape.slice(0, -1))
  }
  formula(): Formula {
    return leaf("nufft", this.domain, `${this.codomain.join("×")} samples`)
  }
  override get traits(): Traits {
    return { shiftInvariant: true }
  }
  protected infer(): Partial<Structure> {
    return {}
  }
  override gram(): Operator | undefined {
    return this.weighted(scalar(1))
  }
  override sandwichFactors({ values }: Multiplier): ReadonlyArray<Operator> | undefined {
    const weighted = values.im ? undefined : this.weighted(values)
    return weighted && [weighted]
  }
  override expansion(): Operator {
    return (this.#stages ??= this.inStages())
  }
  /** The last one is kept, since every pass of a reconstruction asks for it again. */
  private weighted(weights: Vec): Operator | undefined {
    const { shape, trajectory, accuracy } = this.parameters
    if (accuracy > COARSEST_TOEPLITZ) return undefined
    if (!this.#weighted || !equals(this.#weighted.weights, weights))
      this.#weighted = new Toeplitz(
        new Nufft({ shape, trajectory, accuracy: Math.max(1e-12, accuracy / 100) }),
        trajectory,
        weights,
      )
    return this.#weighted
  }
  /** Divide by the kernel's transform, pad, transform, and interpolate. */
  private inStages(): Operator {
    const { shape, trajectory, accuracy } = this.parameters
    const width = kernelWidth(accuracy, shape.length)
    const grid = shape.map((n) => fastLength(2 * n))
    const correction = shape.map((n, axis) => {
      const values = new Float64Array(n).map(
        (_, i) => Math.sqrt(grid[axis] / n) / kernelTransform(width, (i - (n >> 1)) / grid[axis]),
      )
      return new Vec(
        shape.map((_, other) => (other === axis ? n : 1)),
        values,
      )
    })
    const transform = new Engine(shape, grid, function* (plan) {
      yield
      return { forward: paddedFourier(plan, shape, grid, false), adjoint: paddedFourier(plan, shape, grid, true) }
    })
    // The transform is periodic, and the remainder keeps the digits that a far frequency would lose.
    const position = (point: number, axis: number): number =>
      ((trajectory.re[point * shape.length + axis] % shape[axis]) * grid[axis]) / shape[axis] + (grid[axis] >> 1)
    const tables = cached(() => griddingTables({ grid, count: rowsOf(this), width, position }))
    const interpolate = new Engine(grid, this.codomain, function* (plan) {
      return yield* compileGridding(plan, yield* tables())
    })
    return simplify(compose(interpolate, transform, diag(correction.reduce(multiply))))
  }
}

/**
 * The Fourier transform at any frequencies, in one to three dimensions. At whole frequencies it equals `fourier`.
 *
 * @example
 * ```ts
 * import { Op, Vec } from "schur"
 *
 * const trajectory = Vec.real([0, 0, 0.5, 1, -1.5, 2], [3, 2])
 * console.log(Op.nufft([8, 8], { trajectory }).codomain) // => [ 3 ]
 * ```
 */
export const nufft = (shape: Shape, options: NufftOptions): Operator => {
  const trajectory = checkReal(
    "Op.nufft: the trajectory",
    check.knownKeys("Op.nufft", options, ["trajectory", "accuracy"]).trajectory,
  )
  const own = checkShape("Op.nufft", shape)
  check.integer("Op.nufft: the number of axes", own.length, 1, 3)
  if (checkShape("Op.nufft", trajectory.shape).length < 2 || trajectory.shape.at(-1) !== own.length) {
    throw new ShapeError({
      message: `Op.nufft: the trajectory must be shaped […samples, ${own.length}] for ${showShape(own)}, not ${showShape(trajectory.shape)}.`,
      expected: [...(trajectory.shape.length < 2 ? trajectory.shape : trajectory.shape.slice(0, -1)), own.length],
      found: trajectory.shape,
    })
  }
  return sealed(new Nufft({ shape: own, trajectory, accuracy: checkAccuracy("Op.nufft", options.accuracy) }))
}
