// Draws what the worker sends. The page stays free, however long the solve takes.
import type { Frame } from "./worker.ts"

const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" })
const canvas = document.querySelector("canvas")!

worker.onmessage = ({ data: { magnitudes, text } }: MessageEvent<Frame>) => {
  const picture = new ImageData(canvas.width, canvas.height)
  magnitudes.forEach((size, k) => picture.data.set([255 * size, 255 * size, 255 * size, 255], 4 * k))
  canvas.getContext("2d")!.putImageData(picture, 0, 0)
  document.querySelector("p")!.textContent = text
}
document.querySelector("button")!.onclick = () => worker.postMessage("cancel")
