import type { FormatError } from "../io/error.ts"
import { InputError } from "../vector/errors.ts"

/** Names the flag that helps, where a file is above the limit. */
export const withLimitAdvice = (message: string): string =>
  /bytes of memory, above the limit/.test(message)
    ? `${message} Raise it with --max-bytes, as in --max-bytes 4G.`
    : message

/** Where a file holds several arrays, the message says how to choose. */
export const withAdvice = ({ message, variables }: FormatError): InputError =>
  new InputError({ message: variables ? `${message} Choose one with --variable.` : withLimitAdvice(message) })
