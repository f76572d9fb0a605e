// Remakes the manual's pictures, by running the tutorials as they are written and then the experiments.
// npm run pictures -- [DATA_FOLDER]
import { execFileSync } from "node:child_process"
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { join, resolve } from "node:path"
import { programsIn } from "../../test/docs/programs.ts"

const root = join(import.meta.dirname, "../..")
// Inside the package, a program can import it by its name.
const cwd = join(root, "out/pictures")
const node = (...args) => execFileSync(process.execPath, args, { cwd, stdio: "inherit" })
rmSync(cwd, { recursive: true, force: true })
mkdirSync(cwd, { recursive: true })

for (const page of ["tutorial-scan.md", "tutorial-operator.md"]) {
  const text = readFileSync(join(root, "docs", page), "utf8")
  for (const program of programsIn(text)) {
    writeFileSync(join(cwd, "program.mjs"), program)
    node("program.mjs")
  }
  for (const [, line] of text.matchAll(/^npx schur (.*)/gm)) node(join(root, "dist/cli/schur.js"), ...line.split(" "))
}
const data = process.argv.slice(2).map((folder) => resolve(folder))
if (!process.env.TUTORIALS_ONLY)
  node("--import", "tsx", join(root, "examples/experiments/main.ts"), ...data, "--out", cwd)

const pages = readdirSync(join(root, "docs")).filter((name) => name.endsWith(".md"))
const shown = pages.flatMap((page) => [
  ...readFileSync(join(root, "docs", page), "utf8").matchAll(/[("]pictures\/([^)"]+)/g),
])
for (const [, name] of shown) {
  if (existsSync(join(cwd, name))) copyFileSync(join(cwd, name), join(import.meta.dirname, name))
  else console.log(`${name} stays as it is.`)
}
