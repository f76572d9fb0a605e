/**
 * Scanner models and simulated scans, made from the public algebra.
 *
 * @module
 */
export { fieldEncoding } from "./field-encoding.ts"
export { halbachField } from "./halbach.ts"
export { lineMask, variableDensityMask } from "./masks.ts"
export { addNoise } from "./noise.ts"
export { sheppLogan } from "./phantom.ts"
export { reconstruct } from "./reconstruct.ts"
export type { FieldEncodingOptions } from "./field-encoding.ts"
export type { Reconstruction, ReconstructOptions, Regularizer } from "./reconstruct.ts"
export type { Fields, HalbachMagnet, HalbachOptions } from "./halbach.ts"
export type { DensityMaskOptions, LineMaskOptions } from "./masks.ts"
export type { NoiseOptions } from "./noise.ts"
export type { PhantomOptions } from "./phantom.ts"
