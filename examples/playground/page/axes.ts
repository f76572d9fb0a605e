/** The controls that say what each axis of a file holds, and which slice to take. */
import type { Axis, Role } from "../protocol.ts"
import { byId, element } from "./dom.ts"

const ROLES: Record<Role, string> = {
  plane: "k-space, in plane",
  depth: "k-space, in depth",
  slices: "Slices or frames",
  coils: "Coils",
}

const rowOf = (axis: Axis, k: number): { readonly row: HTMLElement; readonly read: () => Axis } => {
  const role = element(
    "select",
    { id: `role-${k}` },
    ...Object.entries(ROLES).map(([value, text]) => new Option(text, value, false, value === axis.role)),
  )
  const index = element("input", {
    id: `index-${k}`,
    type: "number",
    min: "0",
    max: String(axis.length - 1),
    value: String(axis.index),
  })
  const slice = element(
    "div",
    { className: "field" },
    element("label", { htmlFor: index.id }, "Slice", element("span", { className: "unseen" }, ` of axis ${k}`)),
    index,
  )
  const refresh = (): void => {
    slice.hidden = role.value === "plane" || role.value === "coils"
  }
  role.addEventListener("change", refresh)
  refresh()
  const label = element("label", { htmlFor: role.id }, `Axis ${k}, length ${axis.length}`)
  return {
    row: element(
      "div",
      { className: "row", hidden: axis.length === 1 },
      element("div", { className: "field wide" }, label, role),
      slice,
    ),
    read: () => ({ length: axis.length, role: role.value as Role, index: index.valueAsNumber }),
  }
}

export const showAxes = (axes: ReadonlyArray<Axis>, onChange: (axes: ReadonlyArray<Axis>) => void): void => {
  const rows = axes.map(rowOf)
  for (const { row } of rows) row.addEventListener("change", () => onChange(rows.map(({ read }) => read())))
  byId("axes", HTMLElement).replaceChildren(...rows.map(({ row }) => row))
}
