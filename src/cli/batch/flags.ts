/** The flags of `schur batch` and `schur worker`. This file loads with every command, so it imports nothing that computes. */
import { type Command, InvalidArgumentError, Option } from "commander"
import * as flags from "../flags.ts"
import { type ReconFlags, withReconFlags } from "../recon/flags.ts"

export const FORMATS = ["npy", "mat", "cfl", "nii", "nii.gz", "png"]

export const QUEUE_VARIABLE = "SCHUR_QUEUE"

export interface WorkerFlags {
  readonly queue?: string
  readonly jobs?: number
  readonly threads?: number
}

export interface BatchFlags extends Omit<ReconFlags, "output" | "report">, WorkerFlags {
  readonly out: string
  readonly format: string
  readonly tauSweep?: ReadonlyArray<number>
}

/** A URL that lost its flag would be printed and recorded as a path, with its password. */
const place = (text: string): string => {
  if (/:\/\/|^rediss?:/i.test(text)) throw new InvalidArgumentError("It must be a path. A URL goes after --queue.")
  return flags.path(text)
}

const places = (text: string, earlier: ReadonlyArray<string> = []): ReadonlyArray<string> => [...earlier, place(text)]

const sweep = (text: string): ReadonlyArray<number> => [...new Set(text.split(",").map(flags.nonNegative))]

const withRunFlags = (command: Command, queue: string): Command =>
  command
    .option("--jobs <count>", "jobs at once, each on one thread or --threads (default: one for each core)", flags.count)
    .addOption(new Option("--queue <url>", queue).env(QUEUE_VARIABLE))

export const withBatchFlags = (command: Command): Command => {
  command
    .argument("<inputs...>", "scans in any format that can be read, .json problem files, or folders of them", places)
    .requiredOption("-o, --out <dir>", "the folder for the outputs and their records", place)
    .addOption(flags.alias("--output <dir>", "out", place))
    .addOption(new Option("--format <name>", "the format of the outputs").choices(FORMATS).default("npy"))
    .addOption(
      new Option("--tau-sweep <list>", "one job for each of these weights, such as 0.01,0.03,0.1")
        .argParser(sweep)
        .conflicts("tau"),
    )
    .addOption(flags.white())
    .option("--json", "print the summary, with every job, as JSON")
  return withReconFlags(withRunFlags(command, "hand the jobs to workers, through the Redis at this redis:// URL"))
}

export const withWorkerFlags = (command: Command): Command =>
  withRunFlags(
    command.argument("<folders...>", "the only folders under which jobs may read and write", places),
    "the redis:// URL of the Redis that holds the jobs",
  )
