import * as Op from "../../operator/index.ts"
import * as Penalty from "../../penalty/index.ts"
import type { MethodName } from "../../solver/problem/options.ts"
import * as check from "../../vector/check.ts"
import type { Shape } from "../../vector/shape.ts"

/** (τ/p) Σ |Fx|ᵖ, where F is an orthogonal wavelet transform (db4 by default) or the gradient. */
export type Sparsity = {
  /** In the data's own units. By default it is chosen from the data. */
  readonly tau?: number | "auto"
  /** 1 by default. */
  readonly p?: number
} & (
  { readonly kind: "tv" } | { readonly kind: "wavelet"; readonly family?: Op.WaveletFamily; readonly levels?: number }
)

/** "adaptive" needs no tuning. "none" gives the inverse FFT, or least squares where the model is not a plain FFT. */
export type Regularizer = Sparsity | { readonly kind: "adaptive" } | { readonly kind: "none" }

/** The methods that take the adaptive penalty. */
export const ADAPTIVE_METHODS: ReadonlyArray<MethodName> = ["admm", "fista", "sparsa"]

const KEYS = { adaptive: [], none: [], tv: ["tau", "p"], wavelet: ["tau", "p", "family", "levels"] }

export const checkRegularizer = (regularizer: Regularizer): Regularizer => {
  const kind = check.oneOf("Mri.reconstruct: penalty.kind", regularizer?.kind, ["adaptive", "none", "tv", "wavelet"])
  return check.knownKeys(`The ${kind} penalty`, regularizer, ["kind", ...KEYS[kind]])
}

export const penaltyOf = (
  sparsity: Sparsity,
  tau: number,
  shape: Shape,
  spatialAxes: ReadonlyArray<number>,
): Penalty.Penalty => {
  // Along an axis of length 1, the difference to the boundary would penalize the image itself.
  const long = spatialAxes.filter((axis) => shape[axis] > 1)
  const axes = long.length > 0 ? long : spatialAxes
  // The penalty shrinks the coarsest band too, so images are best where that stays about 16 pixels wide.
  const useful = Math.max(1, Math.floor(Math.log2(Math.max(...axes.map((axis) => shape[axis])) / 16)))
  const levels = ("levels" in sparsity ? sparsity.levels : undefined) ?? useful
  const F =
    sparsity.kind === "tv"
      ? Op.gradient(shape, { axes })
      : Op.wavelet(shape, { family: sparsity.family ?? "db4", levels, axes })
  return Penalty.lp(F, { p: sparsity.p ?? 1, tau })
}
