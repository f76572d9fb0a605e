import { join } from "node:path"
import { format } from "node:util"
import * as schur from "schur"
import ts from "typescript"
import { expect, test } from "vitest"
import { examples, examplesIn } from "./examples.ts"

const AsyncFunction = (async () => {}).constructor

/** Runs a program against the sources, and gives what each call of `console.log` printed. */
const printedBy = async (code) => {
  const modules = {}
  for (const { fileName } of ts.preProcessFile(code).importedFiles) modules[fileName] = await import(fileName)
  const printed = []
  const body = ts.transpile(code, { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2023 })
  const log = (...values) => printed.push(format(...values))
  await AsyncFunction(
    "exports",
    "require",
    "console",
    body,
  )({}, (name) => ({ __esModule: true, ...modules[name] }), {
    log,
  })
  return printed
}

test.each(examples)("the example of $name in $file prints what it says", async ({ code, promised }) => {
  expect(promised).not.toEqual([])
  expect(await printedBy(code)).toEqual(promised)
})

test("what an example prints is found apart from what it promises", async () => {
  const lines = ["@example", "```ts", 'import { Vec } from "schur"', "console.log(Vec.norm(Vec.real([3, 4]))) // => 7"]
  const [{ name, code, promised }] = examplesIn(`/**\n * ${lines.join("\n * ")}\n * \`\`\`\n */\nexport const f = 1`)
  expect([name, promised, await printedBy(code)]).toEqual(["f", ["7"], ["5"]])
})

test("every function of Op, Penalty and Solver has an example that uses it", () => {
  const entry = join(import.meta.dirname, "../../src/index.ts")
  const options = { module: ts.ModuleKind.NodeNext, noLib: true, types: [] }
  // Comments need no types, and reading those of the libraries would take seconds.
  const fileExists = (file) => !file.includes("node_modules") && ts.sys.fileExists(file)
  const program = ts.createProgram([entry], options, { ...ts.createCompilerHost(options), fileExists })
  const checker = program.getTypeChecker()
  const member = (module, name) => {
    const symbol = checker.tryGetMemberInModuleExports(name, module)
    return symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol
  }
  const root = checker.getSymbolAtLocation(program.getSourceFile(entry))
  const lacking = ["Op", "Penalty", "Solver"].flatMap((space) =>
    Object.keys(schur[space])
      .filter((name) => typeof schur[space][name] === "function")
      .filter((name) => {
        const tags = member(member(root, space), name).getJsDocTags(checker)
        const use = new RegExp(`\\b${space}\\.${name}\\b`)
        return !tags.some((tag) => tag.name === "example" && use.test(ts.displayPartsToString(tag.text)))
      })
      .map((name) => `${space}.${name}`),
  )
  expect(lacking).toEqual([])
})
