import { InputError } from "../src/index.ts"

/** Refuses a setting under which a law would pass anything, or nothing. */
export const checkSetting = (name: string, found: unknown, expected: string, valid: boolean): void => {
  if (valid) return
  const argument = `Laws: ${name}`
  const shown = Array.isArray(found) ? `[${found}]` : found
  throw new InputError({ message: `${argument} must be ${expected}, but is ${shown}.`, argument, expected, found })
}

/** A relative error of 1 would let zero stand for any answer. */
export const checkAccuracy = (accuracy: number): void =>
  checkSetting("accuracy", accuracy, "0 or more, and below 1", accuracy >= 0 && accuracy < 1)
