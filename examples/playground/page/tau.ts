import type { Noise, Transform } from "../protocol.ts"

/** The threshold for p = 1, in units of the noise. A pixel takes part in four differences, so the gradient needs less. */
const THRESHOLD: Record<Transform, number> = { gradient: 0.4, wavelet: 0.8, identity: 1 }

/** A start for τ that scales with the data. For every p, the penalty has the same slope at three times the image's noise. */
export const suggestTau = ({ deviation, gain }: Noise, transform: Transform, p: number): number =>
  Number((THRESHOLD[transform] * deviation * gain * ((3 * deviation) / gain) ** (1 - p)).toPrecision(2))
