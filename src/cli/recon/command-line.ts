import { flagName, type ReconFlags } from "./flags.ts"

/** For a POSIX shell. */
const quoted = (word: string): string => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`)

/** The command that makes this image. */
export const commandLine = (input: string, { output, json, report, ...flags }: ReconFlags): string => {
  const words = Object.entries(flags).flatMap(([key, value]) => {
    const [flag, text] = [flagName(key as keyof ReconFlags), String(value)]
    if (value === undefined || value === false) return []
    return value === true ? [flag] : text.startsWith("-") ? [`${flag}=${text}`] : [flag, text]
  })
  return ["schur", "recon", input.startsWith("-") ? `./${input}` : input, ...words, "-o", output].map(quoted).join(" ")
}
