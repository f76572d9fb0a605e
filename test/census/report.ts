import { sum } from "./matrix.ts"

const brief = (value) => value?.toExponential(1)

/** Every run, with its problem. */
export const runsOf = (records) =>
  records.flatMap(({ runs, ...problem }) => runs.map((run) => ({ ...problem, ...run })))

export const lineOf = ({ id, method, status, value, optimum, floor, excess, broken, note, description }) => {
  const figures =
    value === undefined
      ? ""
      : `${broken ?? `excess ${brief(excess)}`}, J ${brief(value)}, J* ${brief(optimum)}, floor ${brief(floor)} `
  return `#${id} ${method} ${status}: ${figures}(${note}) | ${description}`
}

const table = (runs) => {
  const rows = [...new Set(runs.map(({ method }) => method))].map((method) => {
    const own = runs.filter((run) => run.method === method)
    const having = (status) => own.filter((run) => run.status === status)
    return [
      method,
      own.length,
      ...["refused", "failed", "converged"].map((status) => having(status).length),
      own.filter(({ falseClaim }) => falseClaim).length,
      brief(Math.max(0, ...having("converged").map(({ excess }) => excess))),
      sum(own.map(({ seconds }) => seconds)).toFixed(1),
    ]
  })
  return [["method", "runs", "refusals", "errors", "converged", "false", "worst", "seconds"], ...rows].map((row) =>
    row.map((cell) => String(cell).padStart(10)).join(""),
  )
}

export const report = (records, { everyRun = false } = {}) => {
  const runs = runsOf(records)
  const section = (title, chosen) => (chosen.length ? [`${title} (${chosen.length}):`, ...chosen.map(lineOf), ""] : [])
  const listed = (holds) => {
    const ids = records.filter(holds).map(({ id }) => `#${id}`)
    return ids.length ? `${ids.length} (${ids.slice(0, 20).join(" ")})` : 0
  }
  return [
    ...section("Runs", everyRun ? runs : []),
    ...section(
      "False claims",
      runs.filter(({ falseClaim }) => falseClaim),
    ),
    ...section(
      "Errors of named methods",
      runs.filter(({ method, status }) => method !== "solve" && status === "failed"),
    ),
    ...section(
      "Not solved by solve",
      runs.filter(({ method, status }) => method === "solve" && status !== "converged"),
    ),
    ...table(runs),
    "",
    `Of ${records.length} optima, confirmed by a second solver: ${records.filter(({ confirmed }) => confirmed).length}`,
    `Neither certified nor confirmed: ${listed(({ certified, confirmed }) => !certified && !confirmed)}`,
    `Beaten by the library, whose J then counts as J*: ${listed(({ beaten }) => beaten)}`,
  ].join("\n")
}
