import * as Op from "../../operator/index.ts"
import * as Penalty from "../../penalty/index.ts"
import type { MethodName } from "../../solver/problem/options.ts"
import * as check from "../../vector/check.ts"
import { InputError } from "../../vector/errors.ts"
import { allAxes, checkAxis, type Shape } from "../../vector/shape.ts"

/** (τ/p) Σ |Fx|ᵖ, where F is an orthogonal wavelet transform (db4 by default) or the gradient. */
export type Sparsity = {
  /** In the data's own units. By default it is chosen from the data. */
  readonly tau?: number | "auto"
  /** 1 by default. */
  readonly p?: number
} & (
  { readonly kind: "tv" } | { readonly kind: "wavelet"; readonly family?: Op.WaveletFamily; readonly levels?: number }
)

/** Penalties that treat the gradient or a series of images as a whole. τ is as in `Sparsity`. */
export type Structured = { readonly tau?: number | "auto" } & (
  | { readonly kind: "isotropic-tv" }
  | { readonly kind: "tgv" }
  | {
      readonly kind: "nuclear"
      /** The axis of k-space that counts echoes or frames. It may be left out where only one axis could. */
      readonly axis?: number
      /** The side of a block in pixels, 8 by default. One as large as the image takes it whole. */
      readonly block?: number
    }
)

/** "adaptive" needs no tuning, nor does "haar", which is its first half. "none" gives the inverse FFT, or least squares where the model is not a plain FFT. */
export type Regularizer =
  Sparsity | Structured | { readonly kind: "adaptive" } | { readonly kind: "haar" } | { readonly kind: "none" }

/** The methods that take the adaptive penalty. */
export const ADAPTIVE_METHODS: ReadonlyArray<MethodName> = ["admm", "fista", "sparsa"]

const KEYS: Record<Regularizer["kind"], ReadonlyArray<string>> = {
  adaptive: [],
  haar: [],
  none: [],
  tv: ["tau", "p"],
  wavelet: ["tau", "p", "family", "levels"],
  "isotropic-tv": ["tau"],
  tgv: ["tau"],
  nuclear: ["tau", "axis", "block"],
}

export const checkRegularizer = (regularizer: Regularizer): Regularizer => {
  const kinds = Object.keys(KEYS) as Array<Regularizer["kind"]>
  const kind = check.oneOf("Mri.reconstruct: penalty.kind", regularizer?.kind, kinds)
  return check.knownKeys(`The ${kind} penalty`, regularizer, ["kind", ...KEYS[kind]])
}

/** The image's axes: which lie in space, and for each of the others, which axis of k-space it is. */
export interface ImageAxes {
  readonly shape: Shape
  readonly spatial: ReadonlyArray<number>
  readonly kspaceShape: Shape
  readonly others: ReadonlyArray<number>
}

const lowRank = (tau: number, given: number | undefined, block: number, image: ImageAxes): Penalty.Penalty => {
  const { shape, spatial, kspaceShape, others } = image
  const candidates = others.filter((axis) => kspaceShape[axis] > 1)
  const named = given === undefined ? undefined : checkAxis("The axis of the series", kspaceShape, given)
  const chosen = named ?? (candidates.length === 1 ? candidates[0] : -1)
  if (!candidates.includes(chosen))
    throw new InputError({
      message: candidates.length
        ? `The nuclear norm needs the axis of the echoes or frames. Name one of ${candidates.join(", ")}.`
        : "The nuclear norm needs a series of images, such as echoes or frames, and this scan has only one.",
      argument: "The axis of the series",
      found: given,
    })
  const axis = allAxes(shape).filter((each) => !spatial.includes(each))[others.indexOf(chosen)]
  const lengths = shape.map((_, each) => (spatial.includes(each) ? block : 1)).toSpliced(axis, 1)
  return Penalty.nuclear(Op.identity(shape), { tau, axis, block: lengths })
}

export const penaltyOf = (given: Sparsity | Structured, tau: number, image: ImageAxes): Penalty.Penalty => {
  const { shape, spatial } = image
  // Along an axis of length 1, the difference to the boundary would penalize the image itself.
  const long = spatial.filter((axis) => shape[axis] > 1)
  const axes = long.length > 0 ? long : spatial
  switch (given.kind) {
    case "tv":
      return Penalty.lp(Op.gradient(shape, { axes }), { p: given.p ?? 1, tau })
    case "isotropic-tv":
      return Penalty.group(Op.gradient(shape, { axes, boundary: "periodic" }), { groups: { axis: 0 }, tau })
    case "tgv":
      return Penalty.tgv(shape, { tau, axes })
    case "nuclear":
      return lowRank(tau, given.axis, given.block ?? 8, image)
    case "wavelet": {
      // The penalty shrinks the coarsest band too, so images are best where that stays about 16 pixels wide.
      const useful = Math.max(1, Math.floor(Math.log2(Math.max(...axes.map((axis) => shape[axis])) / 16)))
      const { family = "db4", levels = useful, p = 1 } = given
      return Penalty.lp(Op.wavelet(shape, { family, levels, axes }), { p, tau })
    }
  }
}
