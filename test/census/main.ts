/**
 * npm run census -- [--seed S] [--count N] [--tier small|large|composite] [--methods solve,fista] [--only ID,ID] [--steps N]
 *
 * --steps stops FISTA, SpaRSA, ADMM and PDHG early. That saves most of the time, and misses their later claims.
 * Seeds below 1000 are for development. Reported figures come from seed 1000, on which nothing is tuned.
 */
import { parseArgs } from "node:util"
import { census, METHODS } from "./census.ts"
import { range } from "./draw.ts"
import { report, runsOf } from "./report.ts"

const text = { type: "string" } as const
const { values } = parseArgs({
  options: { seed: text, count: text, tier: text, methods: text, only: text, steps: text },
})

const refuse = (message) => {
  console.error(message)
  process.exit(2)
}
const whole = (flag, given) =>
  /^\d+$/.test(given) ? Number(given) : refuse(`--${flag} takes whole numbers, not "${given}".`)
const among = (flag, given, known) =>
  known.includes(given) ? given : refuse(`--${flag} takes ${known.join(", ")}, not "${given}".`)

const tier = among("tier", values.tier ?? "small", ["small", "large", "composite"])
const count = whole("count", values.count ?? { small: "1000", large: "100", composite: "300" }[tier])
const records = await census({
  tier,
  seed: whole("seed", values.seed ?? "1"),
  steps: values.steps && whole("steps", values.steps),
  ids: values.only?.split(",").map((id) => whole("only", id)) ?? range(count),
  methods: values.methods?.split(",").map((name) => among("methods", name, METHODS)),
})
console.log(report(records, { everyRun: values.only !== undefined }))
process.exitCode = runsOf(records).some(({ falseClaim }) => falseClaim) ? 1 : 0
