import type { Plan, Run } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import * as check from "../../vector/check.ts"
import { checkShape, type Shape } from "../../vector/shape.ts"
import { type Formula, leaf } from "../core/formula.ts"
import { columnsOf, Operator, type Traits, type Use } from "../core/operator.ts"
import { sealed } from "../core/sealed.ts"
import type { Structure } from "../core/structure.ts"

export interface RadonOptions {
  /** At 0 the rays run down the columns, and the angle turns the detectors counterclockwise. */
  readonly anglesDegrees: ReadonlyArray<number>
  /** They are one pixel apart. By default they span the image's diagonal. */
  readonly detectors?: number
}

/** As in kernels/radon.ts. */
const [BUNDLE, MARGIN] = [12, 4]

class Radon extends Operator {
  readonly _tag = "radon"
  constructor(
    shape: Shape,
    readonly anglesDegrees: ReadonlyArray<number>,
    detectors: number,
  ) {
    super(shape, [anglesDegrees.length, detectors])
  }
  get parameters(): { shape: Shape } & RadonOptions {
    return { shape: this.domain, anglesDegrees: this.anglesDegrees, detectors: this.codomain[1] }
  }
  formula(): Formula {
    return leaf("radon", this.domain, this.codomain.join("×"))
  }
  override get traits(): Traits {
    return { shiftInvariant: true }
  }
  protected infer(): Partial<Structure> {
    return { real: true }
  }
  override *compile(plan: Plan, use: Use): Work<Run> {
    const [[rows, columns], [count, detectors]] = [this.domain, this.codomain]
    const angles = plan.once(this, "angles", () => {
      const radians = this.anglesDegrees.map((degrees) => ((degrees % 360) * Math.PI) / 180)
      const address = plan.arena.allocate(16 * count, false)
      plan.doubles(address, 2 * count).set(radians.flatMap((angle) => [Math.cos(angle), Math.sin(angle)]))
      return address
    })
    const [bundled, length] = use.adjoint ? [rows, columns] : [count, detectors]
    const job = {
      items: Math.ceil(bundled / BUNDLE),
      cost: 10 * count * columnsOf(this),
      scratch: 8 * (BUNDLE * (length + 1) + Math.max(rows, columns, detectors) + 2 * MARGIN),
    }
    return (x, y) => {
      const [image, lines] = use.adjoint ? [y, x] : [x, y]
      plan.callOnPlanes(use.adjoint ? "backProject" : "project", job, x, (plane) => [
        rows,
        columns,
        detectors,
        count,
        angles,
        image[plane],
        lines[plane],
      ])
    }
  }
}

/**
 * The integrals of an image along parallel rays, in pixels, shaped [angles, detectors]. No matrix is stored.
 * The image turns about its index ⌊n/2⌋, which the detector ⌊detectors/2⌋ sees.
 *
 * @example
 * ```ts
 * import { Op, Vec } from "schur"
 *
 * const A = Op.radon([2, 2], { anglesDegrees: [0], detectors: 2 })
 * console.log(Op.apply(A, Vec.real([1, 2, 3, 4], [2, 2]))) // => Vec[1×2] real (4, 6)
 * ```
 */
export const radon = (shape: Shape, options: RadonOptions): Operator => {
  check.integer("Op.radon: the number of axes", checkShape("Op.radon", shape).length, 2, 2)
  const { anglesDegrees, detectors = Math.ceil(Math.hypot(...shape)) } = check.knownKeys("Op.radon", options, [
    "anglesDegrees",
    "detectors",
  ])
  if (!Array.isArray(anglesDegrees) || !anglesDegrees.length || ![...anglesDegrees].every(Number.isFinite))
    check.reject("Op.radon: anglesDegrees", "a list of one or more numbers", anglesDegrees)
  checkShape("Op.radon", [anglesDegrees.length, check.integer("Op.radon: detectors", detectors, 1)])
  return sealed(new Radon(shape, Object.freeze([...anglesDegrees]), detectors))
}
