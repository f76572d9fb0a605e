/**
 * Linear operators as immutable values.
 *
 * Every operator obeys A(αx + y) = αAx + Ay and ⟨Ax, y⟩ = ⟨x, Aᴴy⟩. The combinators obey (AB)ᴴ = BᴴAᴴ, (αA)ᴴ = ᾱAᴴ,
 * (A ⊗ B)ᴴ = Aᴴ ⊗ Bᴴ and (A ⊗ B)(C ⊗ D) = AC ⊗ BD. Building with mismatched shapes throws a `ShapeError`.
 *
 * @module
 */
export { add } from "./algebra/add.ts"
export { adjoint } from "./algebra/adjoint.ts"
export { apply, toDense } from "./core/apply.ts"
export { blockDiag, hstack, vstack } from "./algebra/blocks.ts"
export { andThen, compose } from "./algebra/compose.ts"
export { convolution, type ConvolutionOptions } from "./kinds/convolution.ts"
export { type Definition, make } from "./kinds/custom.ts"
export type { WaveletFamily } from "./kinds/daubechies.ts"
export { dense } from "./algebra/dense.ts"
export { diag, mask } from "./algebra/diagonal.ts"
export { type Boundary, difference, type DifferenceOptions } from "./kinds/difference.ts"
export { fourier, type FourierOptions } from "./kinds/fourier.ts"
export { gradient, type GradientOptions } from "./kinds/gradient.ts"
export { gram } from "./algebra/gram.ts"
export { identity, reshape } from "./algebra/identity.ts"
export {
  attempt,
  Eq,
  getAddMonoid,
  getComposeMonoid,
  KronSemigroup,
  Show,
  show,
  structure,
} from "./algebra/instances.ts"
export { inverse } from "./algebra/inverse.ts"
export { kron } from "./algebra/kron.ts"
export { laplacian } from "./kinds/laplacian.ts"
export type { Operator } from "./core/operator.ts"
export { scale } from "./algebra/scale.ts"
export { select } from "./kinds/select.ts"
export { sparse, type SparseEntries } from "./kinds/sparse.ts"
export type { Structure } from "./core/structure.ts"
export { wavelet, type WaveletOptions } from "./kinds/wavelet.ts"
export { zero } from "./algebra/zero.ts"
export { haarFrame } from "./kinds/haar-frame.ts"
export { nufft, type NufftOptions } from "./kinds/nufft.ts"
export { dct, type DctOptions } from "./kinds/dct.ts"
export { pad, type PadOptions } from "./kinds/pad.ts"
export { patches, type PatchesOptions } from "./kinds/patches.ts"
export { radon, type RadonOptions } from "./kinds/radon.ts"
export { children, fold } from "./core/inspect.ts"
export { type Cases, type Kinds, match } from "./match.ts"
export { build, type BuildError, compile, type Compiled, inverseEffect } from "./effects.ts"
