import { scaleLinear, scaleLog } from "d3-scale"
import { line } from "d3-shape"
import type { Run } from "./experiment.ts"
import { type Html, markup } from "./html.ts"

const [WIDTH, HEIGHT] = [400, 270]
const [LEFT, RIGHT, TOP, BOTTOM] = [46, WIDTH - 12, 10, HEIGHT - 40]

/** Of the ticks 1, 2, … 9 in each decade, a wide range has room for only a few. */
const roomFor = (ticks: ReadonlyArray<number>): ReadonlyArray<number> => {
  const leading = ticks.length > 24 ? "1" : ticks.length > 10 ? "125" : "123456789"
  return ticks.filter((tick) => leading.includes(tick.toExponential()[0]))
}

/** The objective after each reweighting, on a logarithmic axis: one curve for each run. */
export const convergenceChart = (runs: ReadonlyArray<Run>): Html => {
  const values = runs.flatMap(({ history }) => history)
  const steps = Math.max(...runs.map(({ history }) => history.length))
  const x = scaleLinear([1, steps], [LEFT + 8, RIGHT])
  const y = scaleLog([Math.min(...values) / 1.12, Math.max(...values) * 1.12], [BOTTOM, TOP])
  const path = line<number>((_, i) => x(i + 1), y).digits(1)

  const rules = roomFor(y.ticks()).map((tick) => {
    const at = y(tick).toFixed(1)
    return markup`<path class="rule" d="M${LEFT},${at}H${RIGHT}"/>
      <text x="${LEFT - 6}" y="${at}" dy="0.32em" text-anchor="end">${Number(tick.toPrecision(3))}</text>`
  })
  const ticks = x
    .ticks(steps - 1)
    .map((tick) => markup`<text x="${x(tick).toFixed(1)}" y="${BOTTOM + 17}">${tick}</text>`)
  const curves = runs.map(({ method, history }) => {
    const points = history.map(
      (value, i) => markup`<circle cx="${x(i + 1).toFixed(1)}" cy="${y(value).toFixed(1)}" r="3">
        <title>${method.toUpperCase()}, step ${i + 1}: ${value.toPrecision(4)}</title></circle>`,
    )
    return markup`<g class="${method}"><path class="curve" d="${path(history) ?? ""}"/>${points}</g>`
  })
  return markup`<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" text-anchor="middle" role="img" aria-label="The objective after each reweighting">
    ${rules}<path class="axis" d="M${LEFT},${BOTTOM}H${RIGHT}"/>${ticks}${curves}
    <text x="${(LEFT + RIGHT) / 2}" y="${HEIGHT - 4}">reweighting step</text>
    <text transform="translate(11,${(TOP + BOTTOM) / 2}) rotate(-90)">objective J</text>
  </svg>`
}
