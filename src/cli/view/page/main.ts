/** The viewer's page. The server does the work, and sends its whole state at each change. */
import type { State } from "../protocol.ts"
import { drawCurves } from "./curves.ts"
import { Display } from "./display.ts"
import { byId, element, onChange, setText } from "./dom.ts"
import { Form } from "./settings.ts"

const ENDINGS = { done: "Done", canceled: "Canceled", failed: "Failed" }
const NOTICE_MS = 4000
const GONE = "The viewer has stopped. Start it again with schur view."

let state: State | undefined

const post = (address: string, body?: object): void =>
  void fetch(address, { method: "POST", body: JSON.stringify(body) }).catch(() => setText("error", GONE))

const [display, form] = [new Display(), new Form((settings) => post("/run", settings))]

const showWarnings = onChange((warnings: State["warnings"]) => {
  byId("warnings").replaceChildren(...warnings.map((message) => element("li", {}, message)))
  byId("warnings-section").hidden = warnings.length === 0
})
const showFacts = onChange((facts: State["facts"]) =>
  byId("facts").replaceChildren(...facts.flatMap(([key, value]) => [element("dt", {}, key), element("dd", {}, value)])),
)
const showError = onChange(([, error]: readonly [number, string]) => setText("error", error))

/** A button that cannot act stays focusable, so that the keyboard does not lose its place. */
const BUTTONS: Record<string, readonly [can: (state: State) => boolean, act: (state: State) => void]> = {
  cancel: [({ status }) => status === "running", () => post("/cancel")],
  save: [({ status }) => status === "done", ({ saveAs }) => element("a", { href: "/image", download: saveAs }).click()],
  copy: [
    ({ command }) => command !== "",
    ({ command }) =>
      void navigator.clipboard.writeText(command).then(
        () => {
          setText("status", "The command was copied.")
          setTimeout(() => show(state!), NOTICE_MS)
        },
        () => getSelection()?.selectAllChildren(byId("command")),
      ),
  ],
}

const press = (id: string): void => {
  const [can, act] = BUTTONS[id]
  if (state && can(state)) act(state)
}
for (const id of Object.keys(BUTTONS)) byId(id).addEventListener("click", () => press(id))
addEventListener("keydown", ({ key }) => key === "Escape" && press("cancel"), { capture: true })

const show = (next: State): void => {
  state = next
  const { title, status, progress } = next
  document.title = `${title} · schur view`
  setText("title", title)
  setText("status", status === "running" ? progress.label : ENDINGS[status])
  setText("command", next.command)
  Object.assign(byId("progress"), { value: progress.fraction, hidden: status !== "running" })
  // A screen reader waits for the end, and does not read out each step.
  byId("status").ariaBusy = String(status === "running")
  for (const [id, [can]] of Object.entries(BUTTONS)) byId(id).ariaDisabled = String(!can(next))
  showError([next.run, next.error])
  showWarnings(next.warnings)
  showFacts(next.facts)
  drawCurves(next.curves)
  form.update(next)
  display.update(next)
}

const events = new EventSource("/events")
events.onmessage = ({ data }: MessageEvent<string>) => show(JSON.parse(data))
events.onerror = () => {
  events.close()
  setText("error", GONE)
}
