import fc from "fast-check"
import type { Law } from "./law.ts"

export interface Failure {
  readonly law: string
  /** The law, the expression, the defect, the shrunk input and the seed. */
  readonly message: string
  /** With `path`, the parameters that replay this failure. */
  readonly seed: number
  readonly path: string
}

const reasonOf = (name: string, run: fc.RunDetails<[unknown]>): string => {
  if (run.errorInstance instanceof Error) return run.errorInstance.message
  if (run.counterexample) return `The law "${name}" fails.`
  if (run.interrupted) return `The law "${name}" was interrupted.`
  return `The law "${name}" is untested: ${run.numRuns} cases counted, and ${run.numSkips} could show nothing.`
}

/** Runs each law with fast-check's parameters, such as `seed` and `numRuns`, and lists those that fail. */
export const check = async (
  laws: ReadonlyArray<Law>,
  parameters: fc.Parameters<[unknown]> = {},
): Promise<Array<Failure>> => {
  const failures: Array<Failure> = []
  for (const { name, property } of laws) {
    const run = await fc.check(property, parameters)
    if (!run.failed && run.numRuns > 0) continue
    const { seed, counterexample } = run
    const path = run.counterexamplePath ?? ""
    const message = [
      reasonOf(name, run),
      ...(counterexample ? [`  Input: ${fc.stringify(counterexample[0])}`] : []),
      `  Replay: { seed: ${seed}, path: "${path}" }`,
    ].join("\n")
    failures.push({ law: name, message, seed, path })
  }
  return failures
}

/** Like `check`, but rejects with one error that holds every failure. */
export const assert = async (laws: ReadonlyArray<Law>, parameters: fc.Parameters<[unknown]> = {}): Promise<void> => {
  const failures = await check(laws, parameters)
  if (failures.length) throw new Error(failures.map(({ message }) => message).join("\n\n"))
}
