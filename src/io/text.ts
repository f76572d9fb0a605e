/** Bytes to text, for every text format. What a file marks is followed; a legacy code page is never guessed. */
import { refuse } from "./error.ts"
import type { Limits } from "./format.ts"
import { checkLimit } from "./sizes.ts"

const encodingOf = ([a, b, c, d]: Uint8Array): string => {
  if ((a === 0 && b === 0 && d > 0) || (a > 0 && c === 0 && d === 0 && (b === 0 || b === 0xfe)))
    refuse("The text is UTF-32. Save it as UTF-8.")
  // Without a byte-order mark, UTF-16 shows in the zero half of a first character from ASCII.
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0)) return "utf-16le"
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0)) return "utf-16be"
  return "utf-8"
}

/** Where an offset is, as an editor shows it: "line 3, column 14". */
export const positionOf = (text: string, offset: number): string => {
  let [line, column] = [1, 1]
  for (let at = 0; at < offset; at++) {
    const code = text.charCodeAt(at)
    if (code === 10 || (code === 13 && text.charCodeAt(at + 1) !== 10)) {
      line++
      column = 1
    } else if (code < 0xdc00 || code > 0xdfff) column++
  }
  return `line ${line}, column ${column}`
}

/** A tool that adds a mark to a marked file leaves two. */
export const withoutMark = (text: string): string => text.replace(/^\uFEFF+/, "")

/** The text of a UTF-8 or UTF-16 file, without its byte-order mark. Line ends are left as they are. */
export const decodeText = (bytes: Uint8Array): string => {
  const encoding = encodingOf(bytes)
  try {
    return withoutMark(new TextDecoder(encoding, { fatal: true }).decode(bytes))
  } catch {
    const text = new TextDecoder(encoding).decode(bytes)
    const where = positionOf(text, text.indexOf("\uFFFD"))
    return refuse(`${where}: the text is not valid ${encoding.toUpperCase()}. Save it as UTF-8.`)
  }
}

/** No engine holds a much longer string. */
const MAX_TEXT_BYTES = 500_000_000

/**
 * For formats whose meaning is all in ASCII. A byte from a legacy code page, in a comment or a path, becomes U+FFFD
 * instead of an error. Every line ends in "\n".
 */
export const decodeLines = (bytes: Uint8Array, { maxBytes }: Limits): string => {
  checkLimit("The text", bytes.length, { maxBytes: Math.min(maxBytes, MAX_TEXT_BYTES) })
  return withoutMark(new TextDecoder(encodingOf(bytes)).decode(bytes)).replace(/\r+\n?/g, "\n")
}

/** The lines that are not blank, trimmed, with their numbers. */
export function* linesOf(text: string): Generator<readonly [text: string, number: number], undefined> {
  for (let at = 0, number = 1; at < text.length; number++) {
    const end = text.indexOf("\n", at)
    const line = text.slice(at, end < 0 ? undefined : end).trim()
    if (line) yield [line, number]
    at = end < 0 ? text.length : end + 1
  }
}

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i

/** A number as C, Fortran, MATLAB or Python print it. Unlike `Number`, this takes neither "" nor "0x10". */
export const parseNumber = (word: string): number | undefined => {
  if (DECIMAL.test(word)) return Number(word)
  const plain = word.replaceAll("\u2212", "-").replace(/d(?=[+-]?\d)/i, "e")
  if (DECIMAL.test(plain)) return Number(plain)
  if (/^[+-]?nan$/i.test(plain)) return NaN
  return /^[+-]?inf(inity)?$/i.test(plain) ? (plain[0] === "-" ? -Infinity : Infinity) : undefined
}
