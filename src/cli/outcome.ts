/** How the commands tell of a solve, while it runs and when it has ended. */
import type { Iterate, Status } from "../solver/problem/solution.ts"
import type { Report } from "./progress.ts"

type Step = Pick<Iterate, "iterations" | "objective"> & { readonly method: string }

const ENDINGS: Record<Status, string> = {
  converged: "converged",
  iterationLimit: "reached its limit",
  stagnated: "stagnated",
}

export const reportStep = (report: Report, { method, iterations, objective }: Step, maxIterations?: number): void =>
  report(
    `${method}, step ${iterations}, objective ${objective.toPrecision(6)}`,
    maxIterations ? iterations / maxIterations : undefined,
  )

export const showEnding = ({ method, status, iterations, objective }: Step & { readonly status: Status }): string =>
  `${method} ${ENDINGS[status]} at step ${iterations}, with the objective ${objective.toPrecision(6)}`

export const rounded = (value: number): number => Number(value.toPrecision(4))

/** Two columns, without the rows that are `undefined` or `false`. */
export const table = (rows: Readonly<Record<string, unknown>>, indent: string): ReadonlyArray<string> => {
  const given = Object.entries(rows).filter(([, value]) => value !== undefined && value !== false)
  const width = given.reduce((most, [key]) => Math.max(most, key.length), 0)
  return given.map(([key, value]) => `${indent}${key.padEnd(width)}  ${[value].flat().join(", ")}`.trimEnd())
}
