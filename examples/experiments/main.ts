// Runs the published experiments: npm run experiments -- [DATA_FOLDER] [--only N] [--seed N] [--long] [--out DIR]
import { existsSync } from "node:fs"
import { mkdir, writeFile } from "node:fs/promises"
import { join } from "node:path"
import { parseArgs } from "node:util"
import { Effect } from "effect"
import { experiment as rotatingField } from "./1-rotating-field.ts"
import { experiment as coarseGrid } from "./2-coarse-grid.ts"
import { experiment as crossover } from "./3-crossover.ts"
import { experiment as undersampledScan } from "./4-undersampled-scan.ts"
import { experiment as preconditioners } from "./5-preconditioners.ts"
import { experiment as sparseRecovery } from "./6-sparse-recovery.ts"
import { experiment as treeSparsity } from "./7-tree-sparsity.ts"
import { experiment as jointSparsity } from "./8-joint-sparsity.ts"
import { showTable } from "./support/table.ts"

const EXPERIMENTS = [
  rotatingField,
  coarseGrid,
  crossover,
  undersampledScan,
  preconditioners,
  sparseRecovery,
  treeSparsity,
  jointSparsity,
]

/** Everything is checked before the first experiment, so that a slip does not cost a minute. */
const readArguments = () => {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      only: { type: "string", multiple: true },
      seed: { type: "string", default: "0" },
      long: { type: "boolean", default: false },
      out: { type: "string", default: join("out", "experiments") },
    },
  })
  if (positionals.length > 1) throw new Error(`Give one data folder, not ${positionals.join(" and ")}.`)
  if (!/^\d+$/.test(values.seed)) throw new Error(`--seed takes a whole number, not "${values.seed}".`)
  const numbers = values.only?.map(Number) ?? EXPERIMENTS.map((_, k) => k + 1)
  if (numbers.some((number) => !EXPERIMENTS[number - 1]))
    throw new Error(`--only takes a number from 1 to ${EXPERIMENTS.length}.`)
  const folder = positionals.at(0)
  const needs = numbers.flatMap((number) => EXPERIMENTS[number - 1].needs)
  const missing = folder && needs.find((file) => !existsSync(join(folder, file)))
  if (missing) throw new Error(`${folder} does not hold ${missing}. See docs/experiments.md for the data.`)
  return { numbers, folder, seed: Number(values.seed), long: values.long, out: values.out }
}

const asError = (cause: unknown): Error => (cause instanceof Error ? cause : new Error(String(cause)))

const program = Effect.gen(function* () {
  const { numbers, folder, seed, long, out } = yield* Effect.try({ try: readArguments, catch: asError })
  yield* Effect.tryPromise({ try: () => mkdir(out, { recursive: true }), catch: asError })
  for (const number of numbers) {
    const { title, needs, run } = EXPERIMENTS[number - 1]
    console.log(`${number}. ${title}\n`)
    if (needs.length > 0 && !folder) {
      console.log(`  Skipped: it needs ${needs.join(", ")}. Run: npm run experiments -- DATA_FOLDER\n`)
      continue
    }
    const { tables, figures } = yield* run({ folder: folder ?? "", seed, long })
    for (const table of tables) console.log(`${showTable(table)}\n`)
    for (const { name, bytes, caption } of figures) {
      yield* Effect.tryPromise({ try: () => writeFile(join(out, name), bytes), catch: asError })
      console.log(`  ${join(out, name)}: ${caption}`)
    }
    console.log()
  }
})

const complain = ({ message }: Error): Effect.Effect<void> =>
  Effect.sync(() => {
    console.error(message)
    process.exitCode = 2
  })

await Effect.runPromise(Effect.catch(program, complain))
