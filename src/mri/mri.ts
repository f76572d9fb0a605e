/**
 * Scanner models, calibration, reconstruction and simulated scans.
 *
 * @module
 */
export { coils } from "../operator/kinds/coils.ts"
export { espirit, type EspiritOptions } from "./coils/maps.ts"
export { fieldEncoding, type FieldEncodingOptions } from "./models/field-encoding.ts"
export { fieldFromPair, type PairOptions } from "./models/field-from-pair.ts"
export { type Fields, halbachField, type HalbachMagnet, type HalbachOptions } from "./models/halbach.ts"
export { type DensityMaskOptions, lineMask, type LineMaskOptions, variableDensityMask } from "./simulate/masks.ts"
export { measuredField, type MeasuredFieldOptions } from "./models/measured-field.ts"
export type { ModelOptions, Unevenness } from "./recon/model-of-scan.ts"
export { estimateNoise } from "./noise/estimate.ts"
export type { Noise } from "./noise/noise-model.ts"
export { type InterferenceOptions, type InterferenceRemoval, removeInterference } from "./recon/remove-interference.ts"
export type { Correction, CorrectionName } from "./scan/correction.ts"
export { addNoise, type NoiseOptions } from "./simulate/noise.ts"
export { offResonance, type OffResonanceOptions } from "./models/off-resonance.ts"
export { type PhantomOptions, sheppLogan } from "./simulate/phantom.ts"
export { inspect, type Inspection, type InspectOptions } from "./recon/inspect.ts"
export type { Role } from "./scan/roles.ts"
export type { Warning } from "./scan/warning.ts"
export {
  type CheckedReconstruction,
  reconstruct,
  type Reconstruction,
  type ReconstructOptions,
} from "./recon/reconstruct.ts"
export type { Regularizer, Sparsity, Structured } from "./recon/regularizer.ts"
export type { ScanOptions } from "./scan/scan.ts"
