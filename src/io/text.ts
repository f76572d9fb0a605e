/** Bytes to text, for every text format. What a file marks is followed; a legacy code page is never guessed. */
import { refuse } from "./error.ts"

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
