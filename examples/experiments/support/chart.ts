/** Line charts, side by side in one SVG file. */
import { scaleLinear, scaleLog } from "d3-scale"
import { line } from "d3-shape"
import type { Figure } from "./experiment.ts"

export interface Panel {
  readonly title: string
  readonly x: string
  readonly y: string
  readonly logarithmic?: boolean
  /** Where the values stand along x; at 1, 2, 3, … by default. */
  readonly at?: ReadonlyArray<number>
  readonly curves: Readonly<Record<string, ReadonlyArray<number>>>
}

const [WIDTH, HEIGHT] = [400, 310]
const [LEFT, RIGHT, BOTTOM] = [62, WIDTH - 20, HEIGHT - 46]
/** Dashes as well as colors, since curves often lie on top of each other. */
const PENS = [
  `stroke="#0072b2"`,
  `stroke="#d55e00" stroke-dasharray="6 3"`,
  `stroke="#009e73" stroke-dasharray="2 2"`,
  `stroke="#cc79a7" stroke-dasharray="9 2 2 2"`,
  `stroke="#000000" stroke-dasharray="12 3"`,
  `stroke="#e69f00" stroke-dasharray="4 4"`,
]

const text = (x: number, y: number, content: string, attributes = ""): string =>
  `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" ${attributes}>${content.replace(/[&<]/g, (c) => `&#${c.charCodeAt(0)};`)}</text>`

const label = (tick: number): string => (tick !== 0 && Math.abs(tick) < 1e-3 ? tick.toExponential(0) : String(tick))

/** Where each name of the legend begins, in as many rows as they need. */
const legendOf = (names: ReadonlyArray<string>): Array<readonly [number, number]> => {
  let [left, row] = [LEFT, 39]
  return names.map(({ length }) => {
    const width = 40 + 6.5 * length
    if (left + width > WIDTH + 16) [left, row] = [LEFT, row + 15]
    left += width
    return [left - width, row]
  })
}

const draw = ({ title, at, curves, logarithmic, ...axes }: Panel): string => {
  const legend = legendOf(Object.keys(curves))
  const top = legend[legend.length - 1][1] + 15
  const values = Object.values(curves).flat()
  const steps = Math.max(...Object.values(curves).map(({ length }) => length))
  const x = scaleLinear(at ? [at[0], at[at.length - 1]] : [0, steps], [LEFT, RIGHT])
  const range = [Math.min(...values), Math.max(...values)]
  const y = logarithmic
    ? scaleLog([range[0] / 1.2, range[1] * 1.2], [BOTTOM, top])
    : scaleLinear(range, [BOTTOM, top]).nice(5)
  const path = line<number>((_, i) => x(at?.[i] ?? i + 1), y).digits(1)

  // Of the ticks 1, 2, … 9 in each decade, a wide range has room for only a few.
  const leading = range[1] / range[0] > 100 ? "1" : "1235"
  const rules = y
    .ticks(logarithmic ? 7 : 5)
    .filter((tick) => !logarithmic || leading.includes(tick.toExponential(0)[0]))
    .flatMap((tick) => [
      `<path d="M${LEFT},${y(tick).toFixed(1)}H${RIGHT}" stroke="#ddd"/>`,
      text(LEFT - 6, y(tick) + 4, label(tick), `text-anchor="end"`),
    ])
  const lines = Object.entries(curves).flatMap(([name, curve], k) => {
    const [left, row] = legend[k]
    return [
      `<path d="${path(curve)}M${left},${row}h20" fill="none" stroke-width="2" ${PENS[k % PENS.length]}/>`,
      text(left + 24, row + 4, name, `text-anchor="start"`),
    ]
  })
  return [
    text((LEFT + RIGHT) / 2, 20, title, `font-weight="bold" font-size="13"`),
    ...rules,
    ...x.ticks(5).map((tick) => text(x(tick), BOTTOM + 17, label(tick))),
    text((LEFT + RIGHT) / 2, BOTTOM + 35, axes.x),
    text(-(top + BOTTOM) / 2, 16, axes.y, `transform="rotate(-90)"`),
    ...lines,
  ].join("\n")
}

export const chart = (name: string, caption: string, panels: ReadonlyArray<Panel>): Figure => {
  const across = panels.length === 4 ? 2 : Math.min(3, panels.length)
  const [width, height] = [across * WIDTH, Math.ceil(panels.length / across) * HEIGHT]
  const placed = panels.map(
    (panel, k) =>
      `<g transform="translate(${(k % across) * WIDTH},${Math.floor(k / across) * HEIGHT})">${draw(panel)}</g>`,
  )
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"
font-family="sans-serif" font-size="11" text-anchor="middle">
<rect width="${width}" height="${height}" fill="white"/>
${placed.join("\n")}
</svg>
`
  return { name, caption, bytes: new TextEncoder().encode(svg) }
}
