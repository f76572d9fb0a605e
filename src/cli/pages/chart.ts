import { scaleLinear, scaleLog } from "d3-scale"
import { line } from "d3-shape"
import { type Html, markup } from "./html.ts"

const [WIDTH, HEIGHT] = [400, 270]
const [LEFT, RIGHT, TOP, BOTTOM] = [62, WIDTH - 12, 10, HEIGHT - 40]

/** Of the ticks 1, 2, … 9 in each decade, a wide range has room for only a few. */
const roomFor = (ticks: ReadonlyArray<number>): ReadonlyArray<number> => {
  const leading = ticks.length > 24 ? "1" : ticks.length > 10 ? "125" : "123456789"
  return ticks.filter((tick) => leading.includes(tick.toExponential()[0]))
}

const MOST_MARKS = 40

interface Run {
  readonly method: string
  readonly history: ReadonlyArray<number>
}

/** The objective after each step, one curve for each run. The axis is logarithmic where the values span a factor of 1.5. */
export const convergenceChart = (runs: ReadonlyArray<Run>, step: string): Html => {
  const [low, high] = [Math.min, Math.max].map((pick) =>
    runs.flatMap(({ history }) => history).reduce((a, b) => pick(a, b)),
  )
  const wide = low > 0 && high > 1.5 * low
  const steps = Math.max(...runs.map(({ history }) => history.length))
  const x = scaleLinear([1, steps], [LEFT + 8, RIGHT])
  const y = wide ? scaleLog([low / 1.12, high * 1.12], [BOTTOM, TOP]) : scaleLinear([low, high], [BOTTOM, TOP]).nice()
  const path = line<number>((_, i) => x(i + 1), y).digits(1)

  const rules = (wide ? roomFor(y.ticks()) : y.ticks(5)).map((tick) => {
    const at = y(tick).toFixed(1)
    return markup`<path class="rule" d="M${LEFT},${at}H${RIGHT}"/>
      <text x="${LEFT - 6}" y="${at}" dy="0.32em" text-anchor="end">${Number(tick.toPrecision(5))}</text>`
  })
  const ticks = x
    .ticks(Math.min(9, steps - 1))
    .map((tick) => markup`<text x="${x(tick).toFixed(1)}" y="${BOTTOM + 17}">${tick}</text>`)
  const curves = runs.map(({ method, history }) => {
    const points = (steps > MOST_MARKS ? [] : history).map(
      (value, i) => markup`<circle cx="${x(i + 1).toFixed(1)}" cy="${y(value).toFixed(1)}" r="3">
        <title>${method.toUpperCase()}, step ${i + 1}: ${value.toPrecision(4)}</title></circle>`,
    )
    return markup`<g class="${method}"><path class="curve" d="${path(history) ?? ""}"/>${points}</g>`
  })
  return markup`<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" text-anchor="middle" role="img" aria-label="The objective after each ${step}">
    ${rules}<path class="axis" d="M${LEFT},${BOTTOM}H${RIGHT}"/>${ticks}${curves}
    <text x="${(LEFT + RIGHT) / 2}" y="${HEIGHT - 4}">${step}</text>
    <text transform="translate(11,${(TOP + BOTTOM) / 2}) rotate(-90)">objective J</text>
  </svg>`
}
