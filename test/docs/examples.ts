import { readdirSync, readFileSync } from "node:fs"
import { join } from "node:path"

const root = join(import.meta.dirname, "../..")

/** The examples in a source text: the code of each, the name of what it documents, and the lines that it promises. */
export const examplesIn = (text) =>
  [...text.matchAll(/\/\*\*(.*?)\*\/(?=\s*(?:export (?:const|function\*?|class|interface|type) )?(\w*))/gs)].flatMap(
    ([, comment, name]) =>
      comment
        .replace(/^ *\* ?/gm, "")
        .split("@example")
        .slice(1)
        .map((section) => {
          const [, code] = section.match(/^```ts\n(.*?)^```/ms) ?? []
          if (!code) throw new Error(`The @example of ${name} has no ts block.`)
          return { name, code, promised: [...code.matchAll(/\/\/ => (.*)/g)].map(([, line]) => line) }
        }),
  )

/** Every example in a doc comment of the package. */
export const examples = ["src", "laws"]
  .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((file) => join(folder, file)))
  .filter((file) => file.endsWith(".ts"))
  .sort()
  .flatMap((file) => examplesIn(readFileSync(join(root, file), "utf8")).map((example) => ({ file, ...example })))
