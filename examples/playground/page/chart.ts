/** Curves over the steps, on a logarithmic axis. */
import { scaleLinear, scaleLog } from "d3-scale"

export interface Curve {
  readonly name: string
  readonly values: ReadonlyArray<number>
}

const shape = (tag: string, attributes: Record<string, string | number>, text = ""): SVGElement => {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag)
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value))
  made.textContent = text
  return made
}

const label = (value: number): string => {
  const rounded = Number(value.toPrecision(5))
  return rounded >= 1e-2 && rounded < 1e5 ? String(rounded) : rounded.toExponential().replace("+", "")
}

/** About five round values, whether the range spans many decades or a part of one. */
const ticksOf = (low: number, high: number): ReadonlyArray<number> => {
  const decades = Math.log10(high / low)
  if (decades < 0.9) return scaleLinear([low, high], [0, 1]).ticks(4)
  const leading = decades < 2.5 ? "125" : "1"
  const round = scaleLog([low, high], [0, 1])
    .ticks(Math.ceil(decades) + 10)
    .filter((tick) => leading.includes(tick.toExponential(0)[0]))
  return round.filter((_, k) => k % Math.ceil(round.length / 7) === 0)
}

export const drawChart = (svg: SVGSVGElement, curves: ReadonlyArray<Curve>): void => {
  const { width, height } = svg.getBoundingClientRect()
  const [left, right, top, bottom] = [54, width - 14, 10, height - 36]
  const frame = [
    shape("path", { class: "axis", d: `M${left},${top}V${bottom}H${right}` }),
    shape("text", { x: (left + right) / 2, y: height - 4, "text-anchor": "middle" }, "step"),
  ]
  const fits = (value: number): boolean => value > 0 && value < Infinity
  const all = curves.flatMap(({ values }) => values.filter(fits))
  if (all.length === 0) return svg.replaceChildren(...frame)

  const [low, high] = [all.reduce((a, b) => Math.min(a, b)) / 1.02, all.reduce((a, b) => Math.max(a, b)) * 1.02]
  const x = scaleLinear([0, Math.max(5, ...curves.map(({ values }) => values.length))], [left, right])
  const y = scaleLog([low, high], [bottom - 6, top])
  const rules = ticksOf(low, high).flatMap((tick) => [
    shape("path", { class: "rule", d: `M${left},${y(tick)}H${right}` }),
    shape("text", { x: left - 6, y: y(tick) + 4, "text-anchor": "end" }, label(tick)),
  ])
  const steps = x
    .ticks(5)
    .map((tick) => shape("text", { x: x(tick), y: bottom + 16, "text-anchor": "middle" }, String(tick)))
  const lines = curves.flatMap(({ name, values }) => {
    const points = values.flatMap((value, k) => (fits(value) ? [[x(k + 1).toFixed(1), y(value).toFixed(1)]] : []))
    const last = points.at(-1)
    if (!last) return []
    return [
      shape("polyline", { class: `curve ${name}`, points: points.join(" ") }),
      shape("circle", { class: name, cx: last[0], cy: last[1], r: 3 }),
    ]
  })
  svg.replaceChildren(...rules, ...frame, ...steps, ...lines)
}
