/**
 * Scanner models, calibration, reconstruction and simulated scans.
 *
 * @module
 */
export { coils } from "../operator/coils.ts"
export { espirit, type EspiritOptions } from "./espirit.ts"
export { fieldEncoding, type FieldEncodingOptions } from "./field-encoding.ts"
export { fieldFromPair, type PairOptions } from "./field-from-pair.ts"
export { type Fields, halbachField, type HalbachMagnet, type HalbachOptions } from "./halbach.ts"
export { type DensityMaskOptions, lineMask, type LineMaskOptions, variableDensityMask } from "./masks.ts"
export { measuredField, type MeasuredFieldOptions } from "./measured-field.ts"
export type { ModelOptions, Unevenness } from "./model-of-scan.ts"
export { estimateNoise, type Noise } from "./noise-model.ts"
export { addNoise, type NoiseOptions } from "./noise.ts"
export { offResonance, type OffResonanceOptions } from "./off-resonance.ts"
export { type PhantomOptions, sheppLogan } from "./phantom.ts"
export { reconstruct, type Reconstruction, type ReconstructOptions } from "./reconstruct.ts"
export type { Regularizer, Sparsity } from "./regularizer.ts"
export type { ScanOptions } from "./scan.ts"
