/** Checks of the sizes that a header claims, made before anything is allocated. */
import { showShape } from "../vector/shape.ts"
import { refuse } from "./error.ts"
import type { Description, Limits } from "./format.ts"

/** NumPy's own limit. */
export const MAX_AXES = 64

export const MAX_ARRAYS = 100_000

/** Of structs, cells and groups. */
export const MAX_DEPTH = 32

export const checkLength = (what: string, expected: number, found: number): void => {
  if (found < expected) refuse(`${what} is cut short: expected ${expected} bytes, found ${found}.`)
}

export const checkExactLength = (what: string, expected: number, found: number): void => {
  checkLength(what, expected, found)
  if (found > expected) refuse(`${what} is longer than its header says: expected ${expected} bytes, found ${found}.`)
}

export const checkLimit = (what: string, bytes: number, { maxBytes }: Limits): void => {
  if (bytes > maxBytes) refuse(`${what} needs ${bytes} bytes of memory, above the limit of ${maxBytes}.`)
}

/** The number of entries. Lengths that overflow cannot turn an empty array into NaN. */
export const countOf = (shape: Description["shape"]): number =>
  shape.includes(0) ? 0 : shape.reduce((count, length) => count * length, 1)

export const checkFits = ({ shape, complex }: Pick<Description, "shape" | "complex">, limits: Limits): void =>
  checkLimit(`An array of shape ${showShape(shape)}`, countOf(shape) * (complex ? 16 : 8), limits)

// Not io-ts, which takes longer to load than a scan takes to read.
export const isLength = (n: unknown): n is number => Number.isSafeInteger(n) && (n as number) >= 0
