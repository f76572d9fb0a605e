import { readdirSync, readFileSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { expect, test } from "vitest"
import { markup } from "../../src/cli/pages/html.ts"
import { schur, scratch } from "./run.ts"

test("the demo finds the published result, and writes a page that stands alone", async () => {
  const folder = join(scratch(), "new", "demo")
  const { code, stdout } = await schur(["demo", "--out", folder])
  expect(code).toBe(0)
  const objectives = (method) =>
    [...stdout.matchAll(new RegExp(`${method} +([\\d.]+)`, "g"))].map((match) => Number(match[1]))
  expect(objectives("GCGME").map((value, i) => value < objectives("GCGLS")[i])).toEqual([true, true, true, true])

  const page = readFileSync(join(folder, "index.html"), "utf8")
  const pictures = readdirSync(folder).filter((name) => name.endsWith(".png"))
  expect(pictures).toHaveLength(11)
  for (const name of pictures) expect(page).toContain(readFileSync(join(folder, name)).toString("base64"))
  expect(page.match(/class="curve"/g)).toHaveLength(8)
  expect(page.replace(/(src|href)="data:[^"]*"/g, "")).not.toMatch(/src=|href=|url\(|<script|NaN|undefined/)
})

test("a folder that cannot be made is refused before any work", async () => {
  const path = join(scratch(), "taken")
  writeFileSync(path, "")
  expect(await schur(["demo", "--out", path])).toEqual({
    code: 2,
    stdout: "",
    stderr: `schur: ${path}: A file of this name is in the way.\n`,
  })
})

test("text in a template stays text", () => {
  expect(markup`<p>${[markup`<b>${`<i a="&'">`}</b>`]}</p>`.text).toBe(
    "<p><b>&#60;i a=&#34;&#38;&#39;&#34;&#62;</b></p>",
  )
})
