import {
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from "node:fs"
import { join } from "node:path"
import * as Effect from "effect/Effect"
import { expect, test } from "vitest"
import { readFile } from "../../src/cli/disk.ts"
import { readProblem } from "../../src/cli/problem-file.ts"
import { npy, pack, read } from "../io/files.ts"
import { failure } from "../support/values.ts"
import { schur, scratch } from "./run.ts"

const I = { op: "identity", shape: [2] }
const ridge = { F: I, p: 2, tau: 2 }

const setUp = (changes = {}) => {
  const folder = scratch()
  const at = (name) => join(folder, name)
  const text = JSON.stringify({ version: 1, A: I, b: { file: "../b.npy" }, penalties: [ridge], ...changes })
  mkdirSync(at("in"))
  writeFileSync(at("in/p.json"), text)
  writeFileSync(at("b.npy"), npy("<f8", "(2,)", pack("f8", [3, 0])))
  writeFileSync(at("old.npy"), "an earlier result")
  linkSync(at("b.npy"), at("link.npy"))
  linkSync(at("in/p.json"), at("problem.npy"))
  const solve = (line, options?) =>
    schur(["solve", ...line.split(" ").map((word) => (word.startsWith("-") ? word : at(word)))], options)
  const contents = () => readdirSync(folder).map((name) => [name, name === "in" || readFileSync(at(name))])
  const result = async () => [...(await read("x.npy", readFileSync(at("x.npy")))).re]
  return { at, text, solve, contents, result }
}

const SOLUTION = [expect.closeTo(1, 12), expect.closeTo(0, 12)]

test("solves, with paths relative to the problem file", async () => {
  const { solve, result } = setUp()
  const printed = await solve("in/p.json -o x.npy")
  expect(printed).toEqual({ code: 0, stderr: "", stdout: expect.stringMatching(/x\.npy, of shape \[2\]: .*converged/) })
  expect(await result()).toEqual(SOLUTION)
})

test("reads UTF-16, also through a linked folder", async () => {
  const { at, text, solve, result } = setUp()
  writeFileSync(at("in/wide.json"), `\uFEFF${text}`, "utf16le")
  mkdirSync(at("elsewhere"))
  symlinkSync(at("in"), at("elsewhere/in"))
  await solve("elsewhere/in/wide.json -o x.npy")
  expect(await result()).toEqual(SOLUTION)
})

test("finds a name whose accent is spelled the other way, and protects that file", async () => {
  const { at, solve, result } = setUp({ b: { file: "../e\u0301.npy" } })
  renameSync(at("b.npy"), at("\u00e9.npy"))
  await solve("in/p.json -o x.npy")
  expect(await result()).toEqual(SOLUTION)
  expect((await solve("in/p.json -o \u00e9.npy")).stderr).toMatch(/would overwrite an input/)
})

test("--json prints the solution without x, and only a terminal gets a bar", async () => {
  const { solve } = setUp({ solver: { method: "gcgme" } })
  const [shown, piped] = [
    await solve("in/p.json -o x.npy --json", { isTTY: true }),
    await solve("in/p.json -o x.npy --json"),
  ]
  const solution = JSON.parse(piped.stdout)
  expect(solution).toMatchObject({ method: "gcgme", status: "converged", tau: 2, objective: expect.closeTo(3, 12) })
  expect(solution).not.toHaveProperty("x")
  expect(JSON.parse(shown.stdout)).toEqual(solution)
  expect([shown.stderr, piped.stderr]).toEqual([expect.stringMatching(/█.*step \d/), ""])
})

test.each([
  [[], 0],
  [
    [ridge, { R: I, tau: 1 }],
    [2, 1],
  ],
])("tau follows the penalties: %#", async (penalties, tau) => {
  const { stdout } = await setUp({ penalties }).solve("in/p.json -o x.npy --json")
  expect(JSON.parse(stdout).tau).toEqual(tau)
})

test.each([
  ["none.json -o old.npy", {}, /none\.json: There is no such file/],
  ["in -o old.npy", {}, /folder, not a file/],
  ["b.npy -o old.npy", {}, /b\.npy: line 1, column 1/],
  ["in/p.json", {}, /--output/],
  ["in/p.json -o x.jpg", {}, /x\.jpg: The extension/],
  ["in/p.json -o none/x.npy", {}, /does not exist/],
  ["in/p.json -o b.npy", {}, /would overwrite an input/],
  ["in/p.json -o link.npy", {}, /would overwrite an input/],
  ["in/p.json -o problem.npy", {}, /would overwrite an input/],
  ["in/p.json -o old.npy", { b: { file: "b.npy" } }, /p\.json: b: .*in.b\.npy: There is no such file/],
  ["in/p.json -o old.npy", { tau: 1 }, /p\.json: the top level: .*"tau"/],
  ["in/p.json -o old.npy", { penalties: [{ ...ridge, p: 1 }], solver: { method: "gcgls" } }, /p\.json: .*gcgls/i],
])("%s with %j exits with 2 and one line, and changes no file", async (line, changes, message) => {
  const { solve, contents } = setUp(changes)
  const before = contents()
  const { code, stdout, stderr } = await solve(line)
  expect({ code, stdout }).toEqual({ code: 2, stdout: "" })
  expect(stderr).toMatch(/^schur: [^\n]+\n$/)
  expect(stderr).toMatch(message)
  expect(contents()).toEqual(before)
})

test("a huge file is refused without being read whole", async () => {
  const { at, solve } = setUp()
  truncateSync(at("in/p.json"), 2 ** 32)
  expect((await solve("in/p.json -o x.npy")).stderr).toMatch(/longer than the limit/)
})

test("every file goes through the given way to open it", async () => {
  const { at } = setUp()
  const asked = []
  const open = (path, most) => (asked.push(path) === 1 ? readFile(path, most) : Effect.fail(new Error("Not allowed.")))
  expect((await failure(readProblem(at("in/p.json"), open))).message).toMatch(/p\.json: b: Not allowed\.$/)
  expect(asked.map((path) => join(path))).toEqual([at("in/p.json"), at("b.npy")])
})
