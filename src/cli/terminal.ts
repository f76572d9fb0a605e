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

/** Line breaks and escape codes can arrive in a file's name or content. */
export const complain = ({ stderr }: Terminal, message: string): void => {
  stderr.write(
    `schur: ${message
      .trim()
      .replace(/\s*\n\s*/g, " ")
      .replace(/\p{Cc}/gu, "?")}\n`,
  )
}
