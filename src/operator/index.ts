/**
 * Linear operators as immutable values.
 *
 * Every operator obeys A(αx + y) = αAx + Ay and ⟨Ax, y⟩ = ⟨x, Aᴴy⟩. The combinators obey (AB)ᴴ = BᴴAᴴ, (αA)ᴴ = ᾱAᴴ,
 * (A ⊗ B)ᴴ = Aᴴ ⊗ Bᴴ and (A ⊗ B)(C ⊗ D) = AC ⊗ BD. Building with mismatched shapes throws a `ShapeError`.
 *
 * @module
 */
export { add } from "./add.ts"
export { adjoint } from "./adjoint.ts"
export { apply, toDense } from "./apply.ts"
export { blockDiag, hstack, vstack } from "./blocks.ts"
export { compose } from "./compose.ts"
export { convolution, type ConvolutionOptions } from "./convolution.ts"
export { type Definition, make } from "./custom.ts"
export type { WaveletFamily } from "./daubechies.ts"
export { dense } from "./dense.ts"
export { diag, mask } from "./diagonal.ts"
export { type Boundary, difference, type DifferenceOptions } from "./difference.ts"
export { fourier, type FourierOptions } from "./fourier.ts"
export { gradient, type GradientOptions } from "./gradient.ts"
export { gram } from "./gram.ts"
export { identity, reshape } from "./identity.ts"
export { attempt, Eq, getAddMonoid, getComposeMonoid, KronSemigroup, Show, show, structure } from "./instances.ts"
export { inverse } from "./inverse.ts"
export { kron } from "./kron.ts"
export { laplacian } from "./laplacian.ts"
export type { Operator } from "./operator.ts"
export { scale } from "./scale.ts"
export { select } from "./select.ts"
export { sparse, type SparseEntries } from "./sparse.ts"
export type { Structure } from "./structure.ts"
export { wavelet, type WaveletOptions } from "./wavelet.ts"
export { zero } from "./zero.ts"
export { haarFrame } from "./haar-frame.ts"
export { nufft, type NufftOptions } from "./nufft.ts"
