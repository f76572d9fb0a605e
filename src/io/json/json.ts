import { printable } from "../error.ts"

/** A JSON value to write. Long lists of numbers stay in their typed arrays, and undefined members are left out. */
export type Json = null | boolean | number | string | Float64Array | Int32Array | ReadonlyArray<Json> | JsonObject

export interface JsonObject {
  readonly [key: string]: Json | undefined
}

/** Keys and list positions, from the top of a document down. */
export type Path = ReadonlyArray<string | number>

export const isObject = (value: unknown): value is Readonly<Record<string, unknown>> =>
  typeof value === "object" && value !== null && !Array.isArray(value)

export const quote = (text: string): string => `"${printable(text)}"`

/** Such as `A.of[1].shape`. */
export const showPath = (path: Path): string =>
  path
    .map((key) => (typeof key === "number" ? `[${key}]` : /^\w{1,80}$/.test(key) ? `.${key}` : `[${quote(key)}]`))
    .join("")
    .replace(/^\./, "") || "the top level"

/** A value that was found, in a few words. */
export const showValue = (value: unknown): string => {
  if (value === undefined) return "nothing"
  if (typeof value === "string") return quote(value)
  if (Array.isArray(value)) return value.length ? `a list of ${value.length}` : "an empty list"
  if (!isObject(value)) return String(value)
  const keys = Object.keys(value)
  return keys.length ? `an object with ${printable(keys.join(", "))}` : "an empty object"
}
