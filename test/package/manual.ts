import { mkdirSync, readdirSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import ts from "typescript"
import { describe, expect, test } from "vitest"
import { examples, examplesIn } from "../docs/examples.ts"
import { programsIn } from "../docs/programs.ts"
import { compile, root, sh, textOf } from "./consumer.ts"

const filesIn = (folder, extension) =>
  readdirSync(join(root, folder)).flatMap((name) => (name.endsWith(extension) ? `${folder}/${name}` : []))

export const pages = ["README.md", ...filesIn("docs", ".md")]

/** What the README's install line names after the tarball. */
export const installedBeside = textOf("README.md")
  .match(/^npm install \S+\.tgz (.*)/m)[1]
  .split(" ")

const named = (path, code) => ({ name: path.replace(/\W/g, "-"), code })
const programs = [
  ...pages.flatMap((page) => programsIn(textOf(page)).map((code, k) => named(`${page}-${k + 1}`, code))),
  ...filesIn("examples", ".ts").map((file) => named(file, textOf(file))),
]
const comments = examples.map(({ name, code }, k) => named(`comment-${k}-${name}`, code))

export const describeManual = (installer, project) =>
  describe(`the manual, after an install with ${installer}`, () => {
    const folder = join(project, "manual")

    test("its programs, the examples and those in doc comments type-check", () => {
      mkdirSync(folder)
      for (const { name, code } of [...programs, ...comments]) writeFileSync(join(folder, `${name}.ts`), code)
      expect(programs.length).toBeGreaterThan(15)
      expect(compile(folder)).toBe("")
    })

    test.each(programs)("$name runs", ({ name }) =>
      expect(() => sh(folder, process.execPath, `${name}.js`)).not.toThrow(),
    )

    test("the examples in doc comments print what they say", () => {
      const all = comments.map(({ name }) => `await import("./${name}.js")`).join("\n")
      const promised = examples.flatMap((example) => example.promised)
      expect(sh(folder, process.execPath, "--input-type=module", "-e", all)).toBe(`${promised.join("\n")}\n`)
    })

    // Under skipLibCheck, an import that is not found would become `any` in silence.
    test("the declarations find what they import, and hold the examples", () => {
      const dist = ts.sys.realpath(join(project, "node_modules/schur/dist"))
      const files = ts.sys.readDirectory(dist, [".d.ts"])
      const options = { strict: true, module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2023, types: [] }
      const program = ts.createProgram(files, options)
      const errors = files.flatMap((file) => program.getSemanticDiagnostics(program.getSourceFile(file)))
      expect(errors.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"))).toEqual([])
      const published = files.flatMap((file) => examplesIn(ts.sys.readFile(file)))
      expect(published.map(({ code }) => code).sort()).toEqual(examples.map(({ code }) => code).sort())
    })
  })
