// Runs the benchmarks named as arguments, or all of them. It exits with 1 if a target is missed.
import { cpus } from "node:os"

const all = [
  "encoding",
  "rotating",
  "transforms",
  "pics",
  "radial",
  "volume",
  "large-files",
  "nufft",
  "radon",
  "tgv",
  "prior",
  "quality",
  "scaling",
  "start-up",
  "interruption",
  "choice",
  "nnls",
  "stream",
  "batch",
  "view",
]
const asked = process.argv.slice(2)
const unknown = asked.find((name) => !all.includes(name))
if (unknown) throw new Error(`There is no benchmark "${unknown}". There are: ${all.join(", ")}.`)

console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.version}`)
console.log("Ratios are the peer's time over ours: the median, and the middle half of the rounds.")
for (const name of asked.length ? asked : all) await (await import(`./${name}.ts`)).default()
