/** The limits of a document. A later release may raise them, but never lower them. */
import type { JsonLimits } from "../json/parse.ts"

export const MAX_DOCUMENT_BYTES = 2 ** 26

export const JSON_LIMITS: JsonLimits = { depth: 128, lists: 1_000_000, objects: 20_000 }

/** Of any one shape: 1 GiB of complex numbers. */
export const MAX_ENTRIES = 2 ** 26

/** In one expression, once it is written out. */
export const MAX_OPERATORS = 4096

/** The default for all the arrays from files and the tables of penalties together. */
export const MAX_BYTES = 2 ** 30

export const pastBudget = (bytes: number, maxBytes: number): string =>
  `with this, the arrays need ${bytes} bytes of memory, above the limit of ${maxBytes}.`
