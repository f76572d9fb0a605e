import type { Curve } from "../protocol.ts"
import { brief, byId } from "./dom.ts"

const [LEFT, RIGHT, TOP, BOTTOM] = [50, 296, 8, 92]
const MOST_POINTS = 300

const shape = (tag: string, attributes: Record<string, string | number>, text = ""): SVGElement => {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag)
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, String(value))
  made.textContent = text
  return made
}

/** On a logarithmic axis, where the values allow it. */
export const drawCurves = (curves: ReadonlyArray<Curve>): void => {
  const all = curves.flatMap(({ values }) => values)
  byId("curves-section").hidden = all.length < 2
  if (all.length < 2) return
  const [low, high] = [Math.min, Math.max].map((pick) => all.reduce((a, b) => pick(a, b)))
  const steps = Math.max(2, ...curves.map(({ values }) => values.length))
  const scaled = low > 0 ? Math.log : (value: number): number => value
  const y = (value: number): number =>
    BOTTOM - ((BOTTOM - TOP) * (scaled(value) - scaled(low))) / (scaled(high) - scaled(low) || 1)
  const every = Math.ceil(steps / MOST_POINTS)
  const pointsOf = (values: ReadonlyArray<number>): string =>
    values
      .flatMap((value, k) => (k % every ? [] : [`${LEFT + ((RIGHT - LEFT) * k) / (steps - 1)},${y(value)}`]))
      .join(" ")
  const legend = curves.map(({ name }) => `${name.toUpperCase()}${name === "gcgls" ? " (dashed)" : ""}`).join(", ")
  byId("curves").replaceChildren(
    ...curves.map(({ name, values }) => shape("polyline", { class: name, points: pointsOf(values) })),
    ...[high, low].map((value) => shape("text", { x: LEFT - 5, y: y(value) + 3, "text-anchor": "end" }, brief(value))),
    shape("text", { x: RIGHT, y: BOTTOM + 15, "text-anchor": "end" }, `${legend}: ${steps} steps`),
  )
}
