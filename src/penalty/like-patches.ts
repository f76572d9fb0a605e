/**
 * A denoiser over groups of like patches, which a guide image fixes. With F = Haar across a group · `Op.dct` · `Op.patches`,
 * it is a weighted mean of the patches in Fᴴ·shrink(Fv). Fv is 64 times the image, so it is never stored.
 * Reference: Dabov, Foi, Katkovnik and Egiazarian, IEEE Transactions on Image Processing 16, 2007.
 */
import { broadcast, broadcasts, scalar } from "../vector/arithmetic.ts"
import { transpose } from "../vector/axes.ts"
import * as check from "../vector/check.ts"
import { allAxes, checkAxes, type Shape, showShape, sizeOf } from "../vector/shape.ts"
import { mean } from "../vector/statistics.ts"
import { allocate, checkFinite, checkReal, checkSameShape, Vec } from "../vector/vec.ts"
import { filtered, groupsOf, type Shrinkage } from "./patch-groups.ts"
import type { Proximable } from "./proximable.ts"

export interface LikePatchesOptions {
  /** That of the noise in one real number, at a step of 1: a number, or a vector that broadcasts to the image. */
  readonly deviation: number | Vec
  /** The two or three axes of space; all by default. Patches lie in the plane of the two longest. */
  readonly axes?: ReadonlyArray<number>
  /** "wiener" by default. "soft" can bring back detail that the guide lacks. */
  readonly shrink?: "wiener" | "soft"
  /** A patch's side: 4, 6 or 8, and 6 by default. */
  readonly side?: number
  /** The patches in a group: a power of 2 up to 64, and 16 by default. */
  readonly members?: number
}

const RULES: Record<"wiener" | "soft" | "imaginary", (step: number) => Shrinkage> = {
  wiener: (step) => ({ threshold: 0, ease: 0, wiener: step }),
  soft: (step) => ({ threshold: 2.1 * step, ease: 0.8, wiener: 0.1 * step }),
  imaginary: (step) => ({ threshold: 0, ease: 0, wiener: 1.5 * step }),
}

/** The other axes first, and the plane of the patches last. */
const orderOf = (shape: Shape, space: ReadonlyArray<number>): Array<number> => {
  const byLength = space.toSorted((a, b) => shape[a] - shape[b] || a - b)
  const others = allAxes(shape).filter((axis) => !space.includes(axis))
  return [...others, ...byLength.slice(0, -2), ...byLength.slice(-2).sort((a, b) => a - b)]
}

/** Whether the axes of space leave room for patches of this side. */
export const holdsPatches = (shape: Shape, space: ReadonlyArray<number>, side: number): boolean =>
  space.length <= 3 && space.filter((axis) => shape[axis] >= side).length >= 2

/**
 * A denoiser for `Penalty.proximal`, which filters the patches that are alike in a guide together. Of a complex image
 * it expects the detail in the real part, so take a smooth phase out first. It is good to float32's precision.
 *
 * @example
 * ```ts
 * import { Penalty, Vec } from "schur"
 *
 * const stripes = Vec.fromFunction([24, 24], ([i]) => i % 4)
 * const noisy = Vec.add(stripes, Vec.random([24, 24], { seed: 1 }))
 * const { prox } = Penalty.likePatches(noisy, { deviation: 1, shrink: "soft" })
 * const error = (x: Vec.Vec) => Vec.norm(Vec.subtract(x, stripes))
 * console.log(error(prox(noisy, 2)) < error(noisy) / 3) // => true
 * ```
 */
export const likePatches = (given: Vec, options: LikePatchesOptions): Proximable => {
  const owner = "Penalty.likePatches"
  const keys = ["deviation", "axes", "shrink", "side", "members"]
  const { deviation, shrink = "wiener", side = 6, members = 16 } = check.knownKeys(owner, options, keys)
  const rule = RULES[check.oneOf(`${owner}: shrink`, shrink, ["wiener", "soft"])]
  if (![4, 6, 8].includes(side)) check.reject(`${owner}: side`, "4, 6 or 8", side)
  if (![1, 2, 4, 8, 16, 32, 64].includes(members)) check.reject(`${owner}: members`, "a power of 2 up to 64", members)
  const { shape } = checkFinite(`${owner}: the guide`, given)
  const space = checkAxes(owner, shape, options.axes)
  if (!holdsPatches(shape, space, side)) {
    const lengths = showShape(space.map((axis) => shape[axis]))
    check.reject(`${owner}: the axes of space`, `two or three, and two of them ${side} or more long`, space, lengths)
  }
  const noise =
    deviation instanceof Vec
      ? checkReal(`${owner}: deviation`, deviation)
      : scalar(check.positive(`${owner}: deviation`, deviation))
  if (!broadcasts(noise.shape, shape)) checkSameShape(`${owner}: deviation`, noise, shape, "that of the guide")
  check.positive(
    `${owner}: deviation`,
    noise.re.reduce((a, b) => Math.min(a, b)),
  )

  const order = orderOf(shape, space)
  const inOrder = order.every((axis, k) => axis === k)
  const arranged = (v: Vec): Vec => (inOrder ? v : transpose(v, order))
  const [guide, unit] = [arranged(given), mean(noise.re)]
  const [rows, columns] = guide.shape.slice(-2)
  const stack = {
    planes: sizeOf(shape) / (rows * columns),
    depth: space.length === 3 ? guide.shape.at(-3)! : 1,
    rows,
    columns,
  }
  const groups = groupsOf(guide.re, unit, stack, side, members)
  const levels = new Float32Array(groups.offsets.length / members).fill(1)
  const local = noise.re.length > 1 ? arranged(broadcast(noise, shape)).re : undefined
  for (let group = 0; local && group < levels.length; group++) {
    let squares = 0
    for (let k = 0; k < side; k++) squares += (local[groups.offsets[group * members] + k * (columns + 1)] / unit) ** 2
    levels[group] = Math.sqrt(squares / side)
  }

  return Object.freeze({
    name: "likePatches",
    prox(v: Vec, step: number) {
      const { re, im } = arranged(checkSameShape(`${owner}: the image`, v, shape, "that of the guide"))
      const result = new Vec(
        guide.shape,
        filtered(groups, rule(step), { unit, levels }, guide.re, re),
        im && filtered(groups, RULES.imaginary(step), { unit, levels }, guide.im ?? allocate(im.length), im),
      )
      return inOrder
        ? result
        : transpose(
            result,
            allAxes(shape).map((axis) => order.indexOf(axis)),
          )
    },
  })
}
