import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { dirname, join } from "node:path"
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest"
import { apiReport } from "./api-report.ts"
import { emptyProject, install, manifest, root, sh, tool } from "./consumer.ts"

// An install waits on the registry, and from git it builds the package too.
vi.setConfig({ testTimeout: 600_000 })

const [project, fromGit, runtimes] = [emptyProject(), emptyProject(), emptyProject()]
const tarball = join(project, `schur-${manifest.version}.tgz`)
const smoke = (folder, node = process.execPath) => {
  copyFileSync(join(import.meta.dirname, "smoke.js"), join(folder, "smoke.js"))
  const { objective, roundTrip } = JSON.parse(sh(folder, node, "smoke.js"))
  expect(roundTrip).toBe(0)
  return objective
}

beforeAll(() => {
  sh(root, "npm", "pack", "--pack-destination", project)
  install(project, tarball, "@types/node@20")
}, 600_000)
afterAll(() => [project, fromGit, runtimes].forEach((folder) => rmSync(folder, { recursive: true })), 120_000)

test("the demo runs from the tarball", () => {
  expect(sh(project, "npx", "--no", "schur", "demo")).toMatch(/GCGME/)
  expect(readFileSync(join(project, "out/demo/index.html"), "utf8")).toMatch(/<svg/)
})

test("a batch runs from the tarball", () => {
  const scan = join(root, "../shared/data/hku-55mT/fse.mat")
  sh(project, "npx", "--no", "--", "schur", "batch", scan, "--axes", "0,1", "--out", "images")
  expect(readdirSync(join(project, "images"))).toContain("fse.npy")
})

test("publint and attw find nothing", () => {
  expect(sh(project, tool("publint"), "run", tarball, "--strict")).toMatch(/All good/)
  expect(sh(project, tool("attw"), tarball, "--profile", "esm-only", "--no-definitely-typed")).toMatch(/schur\/mri/)
})

test("the public API is the one in the report", () =>
  expect(apiReport(join(project, "node_modules/schur"))).toMatchFileSnapshot("api-report.txt"))

test.each([22, 24])("Node %d gives the same result, and runs the command", (major) => {
  // The package `node` only downloads this one in an install script.
  install(runtimes, `node${major}@npm:node-${process.platform}-${process.arch}@${major}`)
  const node = join(runtimes, `node_modules/node${major}/bin/node`)
  expect(sh(project, node, "--version")).toMatch(new RegExp(`^v${major}\\.`))
  expect(smoke(project, node) / smoke(project)).toBeCloseTo(1, 10)
  expect(sh(project, node, "node_modules/schur/dist/cli/schur.js", "demo")).toMatch(/GCGME/)
})

test("it installs from a git URL", () => {
  install(fromGit, `git+file://${root}`)
  expect(smoke(fromGit)).toBeGreaterThan(0)
  expect(sh(fromGit, "npx", "--no", "--", "schur", "--version").trim()).toBe(manifest.version)
})

test.each(["schur", "schur/mri"])("importing %s loads no format, plotting or test code", (entry) => {
  const hook = `import { appendFileSync } from "node:fs"; export const load = (url, context, next) => (appendFileSync("loaded.txt", url + "\\n"), next(url, context))`
  writeFileSync(join(project, "hook.js"), hook)
  writeFileSync(join(project, "loaded.txt"), "")
  sh(
    project,
    process.execPath,
    "--input-type=module",
    "-e",
    `(await import("node:module")).register("./hook.js", import.meta.url); await import("${entry}")`,
  )
  const files = readFileSync(join(project, "loaded.txt"), "utf8").match(/^file:.*/gm)
  expect(new Set(files.map((url) => url.match(/node_modules\/([^/]+)/)[1]))).toEqual(
    new Set(["schur", "effect", "fp-ts"]),
  )
  const own = files.filter((url) => url.includes("/schur/dist/")).map((url) => readFileSync(new URL(url), "utf8"))
  const folders = new Set(
    own.flatMap((code) => [...code.matchAll(/\/\/#region (?:src\/)?(\w+)\//g)].map(([, folder]) => folder)),
  )
  expect([...folders]).toContain("operator")
  expect(["io", "cli", "laws"].filter((folder) => folders.has(folder))).toEqual([])
})

describe("the manual", () => {
  const pages = [
    "README.md",
    ...readdirSync(join(root, "docs")).flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : [])),
  ]
  const textOf = (page) => readFileSync(join(root, page), "utf8")
  const programs = pages.flatMap((page) =>
    [...textOf(page).matchAll(/^```ts\n(.*?)^```/gms)].map(([, code], k) => ({
      name: `${page.replace(/\W/g, "-")}-${k + 1}`,
      code,
    })),
  )

  test("its programs type-check against the installed package", () => {
    mkdirSync(join(project, "manual"))
    for (const { name, code } of programs) writeFileSync(join(project, "manual", `${name}.ts`), code)
    const compilerOptions = { strict: true, module: "NodeNext", target: "ES2023", types: ["node"], skipLibCheck: true }
    writeFileSync(join(project, "tsconfig.json"), JSON.stringify({ compilerOptions, include: ["manual"] }))
    expect(programs.length).toBeGreaterThan(15)
    expect(sh(project, tool("tsc"))).toBe("")
  })

  test.each(programs)("$name runs", ({ name }) =>
    expect(() => sh(project, process.execPath, `manual/${name}.js`)).not.toThrow(),
  )

  test.each(pages)("the links of %s lead somewhere", (page) => {
    const targets = [...textOf(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) => target)
    expect(targets.filter((target) => !existsSync(join(root, dirname(page), target)))).toEqual([])
  })
})
