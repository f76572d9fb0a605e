/** Connects the controls to the worker, and the worker to the results. */
import type { Download, Method, Outcome, Preview, Progress, Source } from "../protocol.ts"
import { showAxes } from "./axes.ts"
import { call } from "./client.ts"
import { byId, download, isAvailable, setAvailable } from "./dom.ts"
import { resetResults } from "./results.ts"
import { chosenMethods, readSettings, setNoise } from "./settings.ts"
import { onSource, showVariables } from "./source.ts"

const [status, notes, scanError] = ["status", "notes", "scan-error"].map((id) => byId(id, HTMLElement))
const [run, cancel] = ["run", "cancel"].map((id) => byId(id, HTMLButtonElement))

let preview: Preview | undefined
let latest: Promise<unknown> | undefined

/** Undefined if another task has begun since, and so owns the page. */
const task = async <Value>(text: string, pending: Promise<Outcome<Value>>): Promise<Outcome<Value> | undefined> => {
  latest = pending
  status.textContent = text
  const outcome = await pending
  return latest === pending ? outcome : undefined
}

const save = async (method: Method, kind: Download): Promise<void> => {
  const outcome = await call("save", { method, download: kind })
  if (outcome.kind === "done") download(`${method}-${kind === "json" ? "problem" : "image"}.${kind}`, outcome.value)
  if (outcome.kind === "failed") status.textContent = `The download failed. ${outcome.message}`
}

const showScan = (next: Preview | undefined): void => {
  preview = next
  scanError.textContent = ""
  notes.textContent = next?.notes.join(" ") ?? ""
  setAvailable(run, next !== undefined)
  setAvailable(cancel, false)
  resetResults(next, chosenMethods(), save)
  if (next) setNoise(next.noise)
}

const showScanError = (message: string): void => {
  scanError.textContent = message
  status.textContent = "The scan cannot be used."
}

const prepare = async (pending: Promise<Outcome<Preview>>): Promise<void> => {
  showScan(undefined)
  const outcome = await task("Preparing the scan…", pending)
  if (outcome?.kind === "failed") showScanError(outcome.message)
  if (outcome?.kind !== "done") return
  showScan(outcome.value)
  status.textContent = "Ready to reconstruct."
}

const load = async (source?: Source): Promise<void> => {
  showAxes([], () => undefined)
  if (source?.variable === undefined) showVariables()
  if (!source) return prepare(call("simulate", null))
  showScan(undefined)
  const outcome = await task(`Reading ${source.file.name}…`, call("open", source))
  if (outcome?.kind === "failed") showScanError(outcome.message)
  if (outcome?.kind !== "done") return
  showVariables(outcome.value)
  showAxes(outcome.value.axes, (axes) => void prepare(call("arrange", axes)))
  await prepare(call("arrange", outcome.value.axes))
}

const reconstruct = async (): Promise<void> => {
  const settings = preview && readSettings()
  if (!settings) return
  const show = resetResults(preview, settings.methods, save)
  const last = new Map<Method, Progress>()
  const start = performance.now()
  setAvailable(cancel, true)
  // On a narrow screen the images lie below the form.
  byId("images", HTMLElement).scrollIntoView({ block: "nearest" })
  const pending = call("solve", settings, (progress) => {
    last.set(progress.method, progress)
    show(progress)
  })
  const outcome = await task("Reconstructing…", pending)
  if (!outcome) return
  setAvailable(cancel, false)
  const seconds = ((performance.now() - start) / 1000).toFixed(1)
  const endings = settings.methods.map((method) => {
    const ending = last.get(method)
    return `${method.toUpperCase()} ${ending && "objective" in ending ? `J = ${ending.objective.toPrecision(5)}` : "failed"}`
  })
  status.textContent =
    outcome.kind === "failed"
      ? outcome.message
      : outcome.kind === "canceled"
        ? `Canceled after ${seconds} s.`
        : `Finished in ${seconds} s: ${endings.join(", ")}.`
}

const stop = (): void => {
  if (isAvailable(cancel)) void call("cancel", null)
}

byId("settings", HTMLFormElement).addEventListener("submit", (event) => {
  event.preventDefault()
  void reconstruct()
})
cancel.addEventListener("click", stop)
document.addEventListener("keydown", ({ key }) => key === "Escape" && stop())
onSource((source) => void load(source))
void load()
