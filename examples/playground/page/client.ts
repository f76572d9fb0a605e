/// <reference types="vite/client" />
/** The worker's calls, as promises. */
import type { Calls, Input, Outcome, Output, Progress, Reply } from "../protocol.ts"
import workerUrl from "../worker/main.ts?worker&url"

// A worker obeys the page's Content-Security-Policy only if it starts from a blob.
const loader = `import ${JSON.stringify(new URL(workerUrl, location.href))}`
const worker = new Worker(URL.createObjectURL(new Blob([loader], { type: "text/javascript" })), { type: "module" })

const STOPPED = { kind: "failed", message: "The solver has stopped. Reload the page." } as const

const listeners = new Map<number, (reply: Reply) => void>()
let lastId = 0
let stopped = false

worker.addEventListener("message", ({ data }: MessageEvent<Reply>) => listeners.get(data.id)?.(data))
worker.addEventListener("error", () => {
  stopped = true
  for (const [id, listener] of listeners) listener({ id, ...STOPPED })
})

export const call = <Name extends keyof Calls>(
  name: Name,
  input: Input<Name>,
  onProgress?: (progress: Progress) => void,
): Promise<Outcome<Output<Name>>> =>
  new Promise((resolve) => {
    if (stopped) return resolve(STOPPED)
    const id = ++lastId
    listeners.set(id, (reply) => {
      if (reply.kind === "progress") return onProgress?.(reply.progress)
      listeners.delete(id)
      resolve(reply as Outcome<Output<Name>>)
    })
    worker.postMessage({ id, name, input })
  })

/** Never called. Vite's dev server finds the worker's dependencies through it, and would otherwise reload the page as it meets them. */
export const workerModule = (): Promise<unknown> => import("../worker/main.ts")
