import { add, norm, scale } from "../../vector/arithmetic.ts"
import * as check from "../../vector/check.ts"
import { InputError } from "../../vector/errors.ts"
import { random } from "../../vector/random.ts"
import { checkFinite, type Vec } from "../../vector/vec.ts"

export type NoiseOptions = { readonly seed: number } & (
  | {
      /** ‖signal‖ / ‖noise‖, met exactly: a ratio of amplitudes, not of powers and not decibels. */
      readonly amplitudeSnr: number
      readonly deviation?: undefined
    }
  | {
      /** The root mean square of a complex noise sample, in the signal's units. Each part has 1/√2 of it. */
      readonly deviation: number
      readonly amplitudeSnr?: undefined
    }
)

/** Adds seeded, white, complex Gaussian noise to every entry. Apply a sampling mask afterwards. */
export const addNoise = (signal: Vec, options: NoiseOptions): Vec => {
  const { amplitudeSnr, deviation, seed } = check.knownKeys("Mri.addNoise", options, [
    "amplitudeSnr",
    "deviation",
    "seed",
  ])
  if ((amplitudeSnr === undefined) === (deviation === undefined)) {
    throw new InputError({
      message: "Mri.addNoise takes exactly one of amplitudeSnr and deviation.",
      argument: "Mri.addNoise: the options",
      expected: "exactly one of amplitudeSnr and deviation",
      found: { amplitudeSnr, deviation },
    })
  }
  const noise = random(checkFinite("Mri.addNoise: the signal", signal).shape, { seed, complex: true })
  const level =
    amplitudeSnr === undefined
      ? check.nonNegative("Mri.addNoise: deviation", deviation)
      : norm(signal) / norm(noise) / check.positive("Mri.addNoise: amplitudeSnr", amplitudeSnr)
  return add(signal, scale(noise, level))
}
