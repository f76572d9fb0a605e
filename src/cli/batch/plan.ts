/** From a command line to jobs. Their paths are absolute, since a worker runs in another folder. */
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path"
import { conflictIn } from "../recon/choices.ts"
import { flagName } from "../recon/flags.ts"
import { FILE_FLAGS } from "../recon/inputs.ts"
import { idleWhite } from "../shades.ts"
import { isUnder, realPathOf } from "./confinement.ts"
import { digestOf } from "./digest.ts"
import type { Job, ScanFlags } from "./job.ts"

export interface Plan {
  readonly inputs: ReadonlyArray<string>
  readonly folders?: ReadonlyArray<string>
  readonly out: string
  readonly format: string
  readonly tauSweep?: ReadonlyArray<number> | undefined
  readonly flags: ScanFlags
}

/** `resolve` alone would cancel ".." against a folder that is a link, and so name another file than the system does. */
const absolute = (path: string): string => {
  const [, upward, rest] = /^((?:.*[\\/])?\.\.)(?:[\\/](.*))?$/s.exec(path) ?? []
  if (!upward) return resolve(path)
  return join(realPathOf(isAbsolute(upward) ? upward : process.cwd() + sep + upward), rest ?? "")
}

const isProblem = (input: string): boolean => /\.json$/i.test(input)

const stemOf = (name: string): string => name.replace(/(?<=[^\\/])\.[^.\\/]+(\.gz)?$/i, "")

/** Each input once. A pattern such as `scan.*` names both halves of a BART pair. */
const distinct = (inputs: ReadonlyArray<string>): ReadonlyArray<string> => {
  const pairs = new Set(inputs.filter((input) => /\.cfl$/i.test(input)).map(stemOf))
  return [...new Set(inputs)].filter((input) => !(/\.hdr$/i.test(input) && pairs.has(stemOf(input))))
}

const commonFolder = (paths: ReadonlyArray<string>): string =>
  paths.reduce((folder, path) => {
    while (!isUnder(folder, path) && dirname(folder) !== folder) folder = dirname(folder)
    return folder
  }, dirname(paths[0]))

/** Names that differ only in case or in the spelling of an accent are one name on many disks. */
const settleClashes = (names: ReadonlyArray<string>, instead: (k: number) => string): ReadonlyArray<string> => {
  const keys = names.map((name) => name.normalize("NFC").toLowerCase())
  const counts = new Map<string, number>()
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1)
  return names.map((name, k) => (counts.get(keys[k]) === 1 ? name : instead(k)))
}

/** The outputs mirror the inputs' folders, from the deepest one that holds them all. */
const outputNames = (inputs: ReadonlyArray<string>, folders: ReadonlyArray<string>): ReadonlyArray<string> => {
  // A folder that was given counts too, so that names stay as they are when it gains another.
  const top = commonFolder([...inputs, ...folders.map((folder) => join(folder, "any"))])
  // The colon is that of a second drive.
  const paths = inputs.map((input) => relative(top, input).replace(/^(\w):(?=\\)/, "$1"))
  const names = settleClashes(paths.map(stemOf), (k) => paths[k])
  return settleClashes(names, (k) => `${names[k]}-${digestOf(paths[k]).slice(0, 8)}`)
}

/** What is wrong with the flags, and would be so for every job. */
export const conflictInPlan = ({ inputs, format, tauSweep, flags }: Plan): string | undefined => {
  if (inputs.every(isProblem)) {
    const [idle] = Object.keys(flags).filter((key) => key !== "strict" && key !== "white") as Array<keyof ScanFlags>
    return idle ? `${flagName(idle)} has no effect on problem files.` : idleWhite(`x.${format}`, flags.white)
  }
  if (tauSweep && (flags.penalty === "none" || flags.penalty === "adaptive"))
    return `--tau-sweep does not go with --penalty ${flags.penalty}. Use wavelet or tv.`
  return conflictIn({ ...flags, tau: tauSweep?.[0] ?? flags.tau, output: `image.${format}` })
}

export const jobsOf = (plan: Plan): ReadonlyArray<Job> => {
  const [inputs, out] = [distinct(plan.inputs.map(absolute)), absolute(plan.out)]
  const { strict, white } = plan.flags
  const names = outputNames(inputs, plan.folders ?? [])
  const files = FILE_FLAGS.flatMap((key) => (plan.flags[key] === undefined ? [] : [[key, absolute(plan.flags[key])]]))
  const scanFlags: ScanFlags = { ...plan.flags, ...Object.fromEntries(files) }
  return inputs.flatMap((input, k) =>
    (plan.tauSweep ?? [undefined]).map((tau) => ({
      version: 1,
      kind: isProblem(input) ? "problem" : "scan",
      input,
      output: join(out, `${names[k]}${tau === undefined ? "" : `_tau${tau}`}.${plan.format}`),
      flags: {
        ...(isProblem(input) ? { ...(strict && { strict }), ...(white && { white }) } : scanFlags),
        ...(tau === undefined ? {} : { tau }),
      },
    })),
  )
}
