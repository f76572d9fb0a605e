/**
 * Scanner models and simulated scans, made from the public algebra.
 *
 * @module
 */
export { halbachField } from "./halbach.ts"
export { lineMask, variableDensityMask } from "./masks.ts"
export { addNoise } from "./noise.ts"
export { sheppLogan } from "./phantom.ts"
export type { Fields, HalbachMagnet, HalbachOptions } from "./halbach.ts"
export type { DensityMaskOptions, LineMaskOptions } from "./masks.ts"
export type { NoiseOptions } from "./noise.ts"
export type { PhantomOptions } from "./phantom.ts"
