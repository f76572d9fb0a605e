/** Text reaches the page only as text nodes, so nothing in a file can become markup. */

export const byId = <Type extends Element>(id: string, type: new () => Type): Type => {
  const found = document.getElementById(id)
  if (found instanceof type) return found
  throw new Error(`The page has no ${type.name} with the id ${id}.`)
}

export const element = <Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: ReadonlyArray<Node | string>
): HTMLElementTagNameMap[Tag] => {
  const made = Object.assign(document.createElement(tag), properties)
  made.append(...children)
  return made
}

/** Unlike `disabled`, this leaves the keyboard's focus where it is. */
export const setAvailable = (button: HTMLButtonElement, available: boolean): void => {
  button.ariaDisabled = String(!available)
}

export const isAvailable = (button: HTMLButtonElement): boolean => button.ariaDisabled !== "true"

export const download = (name: string, content: Blob): void => {
  const href = URL.createObjectURL(content)
  element("a", { href, download: name }).click()
  // Some browsers read the address only after asking where to save.
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}
