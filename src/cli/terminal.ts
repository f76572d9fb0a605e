export interface Output {
  readonly write: (text: string) => unknown
  readonly isTTY?: boolean
  readonly columns?: number
}

/** Results go to `stdout`; progress and complaints go to `stderr`. */
export interface Terminal {
  readonly stdout: Output
  readonly stderr: Output
}

/** Escape codes, line breaks and changes of writing direction can arrive in a file's name or content. */
const UNSAFE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu

export const print = ({ stdout }: Terminal, lines: ReadonlyArray<string>): void => {
  stdout.write(lines.map((line) => `${line.replace(UNSAFE, "?")}\n`).join(""))
}

export const printJson = ({ stdout }: Terminal, value: unknown): void => {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`
  stdout.write(`${JSON.stringify(value).replace(UNSAFE, escape)}\n`)
}

export const complain = ({ stderr }: Terminal, message: string): void => {
  const lines = message.split("\n").map((line) => line.trim())
  stderr.write(`schur: ${lines.filter(Boolean).join(" ").replace(UNSAFE, "?")}\n`)
}
