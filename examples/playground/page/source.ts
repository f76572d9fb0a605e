/** The choice of a scan: the simulation, or a file and one of its variables. */
import type { Contents, Source } from "../protocol.ts"
import { byId } from "./dom.ts"

const [source, variable] = ["source", "variable"].map((id) => byId(id, HTMLSelectElement))
const picker = byId("files", HTMLInputElement)

const isCompanion = ({ name }: File): boolean => /\.(hdr|par)$/i.test(name)

export const showVariables = (contents?: Contents): void => {
  const variables = contents?.variables ?? []
  variable.replaceChildren(
    ...variables.map(
      ({ name, shape }) => new Option(`${name} (${shape.join(" × ")})`, name, false, name === contents?.variable),
    ),
  )
  byId("variable-field", HTMLElement).hidden = variables.length < 2
}

/** The listener gets no source for the simulation. */
export const onSource = (listener: (source?: Source) => void): void => {
  let scans: ReadonlyArray<File> = []
  let beside: ReadonlyArray<File> = []

  const announce = (name?: string): void =>
    listener(source.selectedIndex === 0 ? undefined : { file: scans[source.selectedIndex - 1], beside, variable: name })

  const take = (files: ReadonlyArray<File>): void => {
    if (files.length === 0) return
    beside = files.filter(isCompanion)
    // A companion alone is opened too, so that the reader can say what is missing.
    scans = beside.length === files.length ? files : files.filter((file) => !isCompanion(file))
    source.replaceChildren(source.options[0], ...scans.map(({ name }) => new Option(name)))
    source.selectedIndex = 1
    announce()
  }

  source.addEventListener("change", () => announce())
  variable.addEventListener("change", () => announce(variable.value))
  picker.addEventListener("change", () => {
    take([...(picker.files ?? [])])
    // Otherwise choosing the same file again would be no change.
    picker.value = ""
  })

  // The whole page takes a drop: a near miss would make the browser leave it for the file.
  for (const type of ["dragover", "dragleave", "drop"] as const) {
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return
      event.preventDefault()
      document.body.classList.toggle("dragging", type === "dragover")
      if (type === "drop") take([...event.dataTransfer.files])
    })
  }
}
