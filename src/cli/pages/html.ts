/** Markup that is safe by construction: whatever is put into a template is escaped, unless it is markup itself. */
export class Html {
  constructor(readonly text: string) {}
}

type Part = string | number | Html | ReadonlyArray<Html>

const render = (part: Part): string => {
  if (part instanceof Html) return part.text
  if (typeof part === "object") return part.map(render).join("")
  return String(part).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
}

export const markup = (template: TemplateStringsArray, ...parts: ReadonlyArray<Part>): Html =>
  new Html(template.reduce((text, piece, i) => text + render(parts[i - 1]) + piece))
