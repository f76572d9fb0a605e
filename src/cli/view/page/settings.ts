/** The form with the axes' roles, the penalty and τ. */
import { type Axis, type Choice, CHOICES, type Settings, type State } from "../protocol.ts"
import { byId, element, onChange } from "./dom.ts"

const [penalty, tau] = [byId<HTMLSelectElement>("penalty"), byId<HTMLInputElement>("tau")]

export class Form {
  private state: State | undefined
  /** Once the user has corrected a role. */
  private roles: Array<Choice> | undefined

  constructor(submit: (settings: Settings) => void) {
    byId("settings").addEventListener("submit", (event) => {
      event.preventDefault()
      submit({ penalty: penalty.value, tau: tau.value, roles: this.roles })
    })
    // As with the flag, a number asks for a penalty that takes one.
    tau.addEventListener("input", () => {
      if (this.isUntuned && /\d/.test(tau.value)) penalty.value = "wavelet"
    })
    penalty.addEventListener("change", () => {
      if (this.isUntuned) tau.value = "auto"
    })
  }

  update(state: State): void {
    this.state = state
    this.showSettings([state.penalties, state.settings])
    this.showAxes(state.axes)
  }

  private get isUntuned(): boolean {
    return this.state?.untuned.includes(penalty.value) === true
  }

  private readonly showSettings = onChange(([names, settings]: readonly [ReadonlyArray<string>, Settings]) => {
    if (penalty.length === 0) penalty.append(...names.map((name) => element("option", {}, name)))
    ;[penalty.value, tau.value, this.roles] = [settings.penalty, settings.tau, settings.roles?.slice()]
  })

  private readonly showAxes = onChange((axes: ReadonlyArray<Axis>) => {
    const focused = document.activeElement?.id
    const rows = axes.flatMap(({ length, choice, text }, axis) => {
      if (length === 1) return []
      const id = `axis-${axis}`
      const select = element(
        "select",
        { id },
        ...Object.entries(CHOICES).map(([value, name]) => element("option", { value }, name)),
      )
      select.value = choice
      select.addEventListener("change", () => {
        this.roles = (this.roles ?? axes.map((each) => each.choice)).with(axis, select.value as Choice)
      })
      const label = element("label", { htmlFor: id }, `Axis ${axis} (${length})`)
      return [element("div", { className: "row" }, label, select), element("small", {}, text)]
    })
    byId("axes").replaceChildren(...rows)
    byId("axes-section").hidden = rows.length === 0
    if (focused?.startsWith("axis-")) byId(focused)?.focus()
  })
}
