/** The images and the curves. */
import type { Download, Method, Preview, Progress } from "../protocol.ts"
import { drawChart } from "./chart.ts"
import { byId, element } from "./dom.ts"
import { methodPanel, referencePanel } from "./panel.ts"

const [objective, excess] = ["objective", "excess"].map((id) => byId(id, SVGSVGElement))
let histories = new Map<Method, ReadonlyArray<number>>()
let scheduled = false

const drawCharts = (): void => {
  scheduled = false
  const curves = [...histories].map(([name, values]) => ({ name, values }))
  const lowest = curves.flatMap(({ values }) => values).reduce((a, b) => Math.min(a, b), Infinity)
  drawChart(objective, curves)
  drawChart(
    excess,
    curves.map(({ name, values }) => ({ name, values: values.map((value) => value / lowest - 1) })),
  )
}

const redraw = (): void => {
  if (!scheduled) requestAnimationFrame(drawCharts)
  scheduled = true
}

new ResizeObserver(redraw).observe(objective)

/** Replaces what is shown by empty panels, and gives the function that fills them. */
export const resetResults = (
  preview: Preview | undefined,
  methods: ReadonlyArray<Method>,
  onDownload: (method: Method, download: Download) => void,
): ((progress: Progress) => void) => {
  const panels = new Map(
    methods.map((method) => [method, methodPanel(method, (download) => onDownload(method, download))]),
  )
  // Late progress from a solve that was replaced goes to its own map and panels, which are no longer shown.
  const own = (histories = new Map(methods.map((method): [Method, ReadonlyArray<number>] => [method, []])))
  byId("panels", HTMLElement).replaceChildren(referencePanel(preview), ...[...panels.values()].map(({ root }) => root))
  byId("legend", HTMLElement).replaceChildren(
    ...methods.map((method) => element("b", { className: method }, method.toUpperCase())),
  )
  redraw()
  return (progress) => {
    panels.get(progress.method)?.show(progress)
    if ("history" in progress) own.set(progress.method, progress.history)
    redraw()
  }
}
