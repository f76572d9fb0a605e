/** Checks of arguments, made once at the door. Each returns what it was given, or throws an InputError. */
import { InputError } from "./errors.ts"

const describe = (value: unknown): string => (typeof value === "string" ? JSON.stringify(value) : String(value))

/** `shown` stands in the message for a value that would not print well. */
export const reject = (argument: string, expected: string, found: unknown, shown: unknown = found): never => {
  throw new InputError({
    message: `${argument} must be ${expected}, but is ${describe(shown)}.`,
    argument,
    expected,
    found,
  })
}

export const finite = (name: string, value: number): number =>
  Number.isFinite(value) ? value : reject(name, "a finite number", value)

export const positive = (name: string, value: number): number =>
  Number.isFinite(value) && value > 0 ? value : reject(name, "a finite number above 0", value)

export const nonNegative = (name: string, value: number): number =>
  Number.isFinite(value) && value >= 0 ? value : reject(name, "a finite number, 0 or more", value)

export const integer = (name: string, value: number, least: number, most = Infinity): number =>
  Number.isInteger(value) && value >= least && value <= most
    ? value
    : reject(
        name,
        most === Infinity ? `a whole number, ${least} or more` : `a whole number from ${least} to ${most}`,
        value,
      )

export const oneOf = <A extends string>(name: string, value: A, choices: ReadonlyArray<A>): A =>
  choices.includes(value) ? value : reject(name, `one of ${choices.join(", ")}`, value)

/** A misspelled option would otherwise be ignored in silence. */
export const knownKeys = <A extends object>(owner: string, options: A, known: ReadonlyArray<string>): A => {
  if (typeof options !== "object" || options === null) reject(`The options of ${owner}`, "an object", options)
  const unknown = Object.entries(options).find(([key, value]) => value !== undefined && !known.includes(key))
  if (unknown)
    throw new InputError({
      message: `${owner} does not take "${unknown[0]}". It takes ${known.join(", ")}.`,
      argument: `${owner}: an option`,
      expected: `one of ${known.join(", ")}`,
      found: unknown[0],
    })
  return options
}

/** Copies a list of indices below `count`. */
export const indices = (name: string, values: ArrayLike<number>, count: number): Int32Array => {
  if (typeof values?.length !== "number") reject(name, "a list of indices", values)
  const copy = new Int32Array(values.length)
  for (let i = 0; i < copy.length; i++) {
    copy[i] = values[i]
    if (copy[i] !== values[i] || copy[i] < 0 || copy[i] >= count) integer(`${name}[${i}]`, values[i], 0, count - 1)
  }
  return copy
}
