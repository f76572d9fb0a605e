/** Whatever comes from a file enters the page as text, through these. */

export const byId = <E extends Element = HTMLElement>(id: string): E => document.getElementById(id) as unknown as E

export const element = <Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: ReadonlyArray<Node | string>
): HTMLElementTagNameMap[Tag] => {
  const made = Object.assign(document.createElement(tag), properties)
  made.append(...children)
  return made
}

/** Leaves equal text alone, so that a screen reader does not repeat it and a selection stays. */
export const setText = (id: string, text: string): void => {
  if (byId(id).textContent !== text) byId(id).textContent = text
}

/** Calls `draw` only when its argument has changed. */
export const onChange = <A>(draw: (value: A) => void): ((value: A) => void) => {
  let last: string | undefined
  return (value) => {
    if (last !== (last = JSON.stringify(value))) draw(value)
  }
}

export const brief = (value: number): string => String(Number(value.toPrecision(4)))
