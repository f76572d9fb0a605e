/** One image with its caption. */
import type { Download, Frame, Method, Picture, Preview, Progress } from "../protocol.ts"
import { element, isAvailable, setAvailable } from "./dom.ts"

const STATES: Record<Frame["state"], string> = {
  running: "running",
  converged: "converged",
  iterationLimit: "at the limit",
  stagnated: "stagnated",
  canceled: "canceled",
}

const DOWNLOADS: ReadonlyArray<readonly [Download, text: string, meaning: string]> = [
  ["png", "PNG", "image as PNG"],
  ["npy", "NumPy", "complex image for NumPy"],
  ["json", "Problem", "problem file"],
]

const paint = (canvas: HTMLCanvasElement, { width, height, rgba }: Picture): void => {
  Object.assign(canvas, { width, height })
  canvas.getContext("2d")?.putImageData(new ImageData(rgba, width, height), 0, 0)
}

const canvasOf = (name: string): HTMLCanvasElement => element("canvas", { role: "img", ariaLabel: `${name} image` })

export const referencePanel = (preview: Preview | undefined): HTMLElement => {
  const title = preview?.title ?? "No scan"
  const [canvas, caption] = [canvasOf(title), element("p", { className: "hint" })]
  if (preview) {
    const { picture, noise } = preview
    paint(canvas, picture)
    caption.textContent = `${picture.height} × ${picture.width} pixels\nNoise level ${noise.deviation.toPrecision(2)}`
  }
  return element("div", { className: "panel reference" }, element("h3", {}, title), canvas, caption)
}

export interface Panel {
  readonly root: HTMLElement
  readonly show: (progress: Progress) => void
}

export const methodPanel = (method: Method, onDownload: (download: Download) => void): Panel => {
  const name = method.toUpperCase()
  const canvas = canvasOf(name)
  const caption = element("p", { className: "hint" }, "No steps yet")
  const error = element("p", { className: "error", role: "alert" })
  const buttons = DOWNLOADS.map(([download, text, meaning]) => {
    const title = `Download the ${name} ${meaning}`
    const button = element("button", { title, ariaLabel: title, ariaDisabled: "true" }, `↓ ${text}`)
    button.addEventListener("click", () => isAvailable(button) && onDownload(download))
    return button
  })
  const parts = [
    element("h3", { className: method }, name),
    canvas,
    caption,
    element("div", { className: "downloads" }, ...buttons),
    error,
  ]
  return {
    root: element("div", { className: "panel", role: "group", ariaLabel: name }, ...parts),
    show: (progress) => {
      if ("failure" in progress) {
        caption.textContent = "Failed"
        error.textContent = progress.failure
        return
      }
      const { picture, objective, history, state } = progress
      paint(canvas, picture)
      caption.textContent = `J = ${objective.toPrecision(7)}\nStep ${history.length}, ${STATES[state]}`
      for (const button of buttons) setAvailable(button, true)
    },
  }
}
