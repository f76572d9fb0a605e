import { readdirSync, readFileSync } from "node:fs"
import { join, posix } from "node:path"
import ts from "typescript"
import { expect, test } from "vitest"

const root = join(import.meta.dirname, "..")
const files = ["src", "laws"]
  .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((file) => `${folder}/${file}`))
  .map((file) => file.replaceAll("\\", "/"))
  .filter((file) => file.endsWith(".ts"))
  .sort()

/** The files that one imports or exports from, also if only for types or on first use. */
const importsOf = (file) =>
  ts
    .preProcessFile(readFileSync(join(root, file), "utf8"))
    .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
    .map(({ fileName }) => posix.join(posix.dirname(file), fileName))

test("the only circle of imports is that of products and multiples, which rewrite into each other", () => {
  const imports = new Map(files.map((file) => [file, importsOf(file)]))
  const reachesItself = (file) => {
    const reached = new Set(imports.get(file))
    for (const each of reached) imports.get(each)?.forEach((next) => reached.add(next))
    return reached.has(file)
  }
  expect(files.filter(reachesItself)).toEqual(["src/operator/algebra/compose.ts", "src/operator/algebra/scale.ts"])
})
