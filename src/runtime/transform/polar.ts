const STEPS = 256
const STEP = (2 * Math.PI) / STEPS
const COSINES = /* @__PURE__ */ Float64Array.from({ length: STEPS }, (_, k) => Math.cos(k * STEP))
const SINES = /* @__PURE__ */ Float64Array.from({ length: STEPS }, (_, k) => Math.sin(k * STEP))

/** Stores a complex number at `at`. A table and a short series are several times faster than Math.cos and Math.sin. */
export const setPolar = (out: Float64Array, at: number, magnitude: number, phase: number): void => {
  const steps = phase / STEP
  const nearest = Math.floor(steps + 0.5)
  const rest = (steps - nearest) * STEP
  const square = rest * rest
  const cosine = magnitude * (1 - square * (1 / 2 - square * (1 / 24 - square * (1 / 720))))
  const sine = magnitude * rest * (1 - square * (1 / 6 - square * (1 / 120)))
  const k = nearest & (STEPS - 1)
  out[at] = COSINES[k] * cosine - SINES[k] * sine
  out[at + 1] = SINES[k] * cosine + COSINES[k] * sine
}
