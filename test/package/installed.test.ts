import { copyFileSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { dirname, join } from "node:path"
import { afterAll, beforeAll, expect, test, vi } from "vitest"
import { apiReport } from "./api-report.ts"
import { describeBundles } from "./bundles.ts"
import { emptyProject, install, manifest, root, sh, textOf, tool } from "./consumer.ts"
import { describeManual, installedBeside, pages } from "./manual.ts"
import { describeRelease } from "./release.ts"

// An install waits on the registry, and from git it builds the package too.
vi.setConfig({ testTimeout: 600_000 })

const folders = Array.from({ length: 4 }, emptyProject)
const [project, strict, fromGit, runtimes] = folders
const tarball = join(project, `schur-${manifest.version}.tgz`)
const smoke = (folder, node = process.execPath) => {
  copyFileSync(join(import.meta.dirname, "smoke.js"), join(folder, "smoke.js"))
  const { objective, roundTrip } = JSON.parse(sh(folder, node, "smoke.js"))
  expect(roundTrip).toBe(0)
  return objective
}

beforeAll(() => {
  sh(root, "npm", "pack", "--pack-destination", project)
  const packages = [tarball, ...installedBeside, "@types/node@20"]
  install(project, ...packages)
  // Without hoisting, a program sees only what it installed, and the package only what it declares.
  install(runtimes, "pnpm@10")
  const pnpm = join(runtimes, "node_modules/.bin/pnpm")
  sh(strict, pnpm, "add", "--config.hoist=false", "--store-dir", join(runtimes, "store"), ...packages)
}, 600_000)
afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true })), 120_000)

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
  const regions = new Set(
    own.flatMap((code) => [...code.matchAll(/\/\/#region (?:src\/)?(\w+)\//g)].map(([, folder]) => folder)),
  )
  expect([...regions]).toContain("operator")
  expect(["io", "cli", "laws"].filter((folder) => regions.has(folder))).toEqual([])
})

test("the entry points share their classes", () => {
  const program = `
    import { Effect } from "effect"
    import { InputError, Op, Vec } from "schur"
    import { Io } from "schur/io"
    import { Mri } from "schur/mri"
    const A = await Effect.runPromise(Effect.flatMap(Io.encodeOperator(Op.identity([8, 8])), Io.decodeOperator))
    const error = await Effect.runPromise(Effect.flip(Mri.reconstruct(Vec.zeros([8, 8]), { unknown: 1 })))
    const sameClass = (a, b) => a.constructor === b.constructor
    console.log(error instanceof InputError, sameClass(A, Op.identity([1])), sameClass(Mri.sheppLogan(8), Vec.zeros([1])))`
  expect(sh(project, process.execPath, "--input-type=module", "-e", program).trim()).toBe("true true true")
})

describeBundles(project)
describeRelease(project)
describeManual("npm", project)
describeManual("pnpm", strict)

test.each(pages)("the links of %s lead somewhere", (page) => {
  const targets = [...textOf(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) => target)
  expect(targets.filter((target) => !existsSync(join(root, dirname(page), target)))).toEqual([])
})
