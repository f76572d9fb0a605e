import { execute, median, report, schur } from "./harness.ts"

export default () => {
  const extra = median(
    Array.from({ length: 15 }, () => schur("--help").milliseconds - execute([process.execPath, "-e", ""]).milliseconds),
  )
  report("schur --help", `${extra.toFixed(0)} ms more than an empty Node process (limit 150)`, extra <= 150)
}
