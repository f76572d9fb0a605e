import { readFileSync } from "node:fs"
import * as Effect from "effect/Effect"
import fc from "fast-check"
import { FormatError, Io } from "schur/io"
import { describe, expect, test } from "vitest"
import { failure, run } from "../../support/values.ts"
import { matWriter, npy, pack } from "../files.ts"

const { double, file } = matWriter()
const files = {
  "b.npy": npy("<f8", "(2,)", pack("f8", [1, 2])),
  "cut.npy": npy("<f8", "(2,)", pack("f8", [1])),
  "two.mat": file(double("u", [2, 1], [1, 2]), double("v", [1, 2], [3, 4])),
  "prior.mat": file(double("x", [4, 1], [4, 3, 2, 1])),
}
const loader =
  (asked = []) =>
  (path) => {
    asked.push(path)
    return files[path] ? Effect.succeed(files[path]) : Effect.fail(new Error(`${path} is not there.`))
  }

const I = { op: "identity", shape: [2] }
const named = (text) => ({ name: "p.json", bytes: Buffer.from(text) })
const document = (changes) => JSON.stringify({ version: 1, A: I, b: [1, 2], ...changes })
const complaint = async (changes, options = { load: loader() }) => {
  const error = await failure(
    Io.decodeProblem(named(typeof changes === "string" ? changes : document(changes)), options),
  )
  expect(error).toBeInstanceOf(FormatError)
  expect(error.message).toMatch(/^p\.json: [^\n]+$/)
  return error.message.slice("p.json: ".length)
}
const penalty = (term) => ({ penalties: [{ F: I, p: 1, tau: 1 }, term] })

test.each([
  ["[]", "the top level: expected an object with version, A, b, but found an empty list."],
  [{ version: undefined }, "version: expected 1, the only version that this release reads, but found nothing."],
  [{ version: 2, novel: 1 }, "version: expected 1, the only version that this release reads, but found 2."],
  [
    { penalty: [] },
    'the top level: expected only the keys version, A, b, C, loss, penalties, constraint, solver, but found "penalty".',
  ],
  ['{ "version": 1, "__proto__": {} }', /only the keys .* but found "__proto__"/],
  [{ b: undefined }, /^b: expected an array: .* but found nothing\.$/],
  [{ C: null }, /^C: expected an operator, .* but found null\.$/],
  [{ A: { op: "fft" } }, /^A\.op: expected one of identity, .*fourier.* but found "fft"\.$/],
  [{ A: { op: "constructor" } }, /^A\.op: expected one of/],
  [{ A: { ...I, axes: [0] } }, 'A: expected only the keys op, shape, but found "axes".'],
  [{ A: { op: "add", of: [] } }, "A.of: expected a list of one or more operators, but found an empty list."],
  [
    { A: { op: "add", of: [I, { ...I, shape: [2, "3"] }] } },
    'A.of[1].shape[1]: expected a whole number, 1 or more, but found "3".',
  ],
  [{ A: { op: "scale", of: I, by: { re: 1 } } }, "A.by.im: expected a number, but found nothing."],
  [{ b: [[1, 2], [3]] }, "b[1]: expected a list of 2, like the first, but found a list of 1."],
  [{ b: [1, null] }, "b[1]: expected a number, but found null."],
  [{ b: [1, "2"] }, 'b[1]: expected a number, but found "2".'],
  [{ b: { re: [1, 2], im: [1] } }, "b: expected as many numbers in im as in re, 2, but found 1."],
  [{ b: { re: [1, 2], shape: [3] } }, /^b: .*\[3\] needs 3 values, but there are 2/],
  [{ b: { file: "b.npy", re: [1] } }, 'b: expected only the keys file, variable, columns, shape, but found "re".'],
  [{ b: [1, "NaN"] }, /^b: b holds NaN at flat index 1/],
  [penalty({ F: I, p: 3, tau: 1 }), "penalties[1].p: expected a number above 0 and at most 2, but found 3."],
  [penalty({ R: I, tau: -1 }), "penalties[1].tau: expected a number, 0 or more, but found -1."],
  [penalty({ tau: 1 }), 'penalties[1]: expected a penalty, with "F" or "R", but found an object with tau.'],
  [penalty({ F: I, p: 1, tau: 1, potential: { name: "log", delta: 1 } }), /^penalties\[1\]: .* but found "p"/],
  [penalty({ F: I, tau: 1, groups: [[0], [0.5]] }), /^penalties\[1\]\.groups\[1\]\[0\]: .* but found 0\.5/],
  [penalty({ F: I, tau: 1, groups: [[2]] }), /^penalties\[1\]: groups\[0\]\[0\] .* from 0 to 1, but is 2/],
  [{ solver: { method: "cg" } }, /^solver\.method: expected one of gcgls, .* but found "cg"/],
  [{ constraint: { real: 1 } }, "constraint.real: expected true or false, but found 1."],
  [{ A: { op: "compose", of: [I, { ...I, shape: [3] }] } }, /^A: Op\.compose needs .*\[2\].*\[3\]/],
  [{ A: { op: "select", shape: [2], indices: [0, 2] } }, /^A: .*indices\[1\] .* but is 2/],
  [{ A: { op: "inverse", of: { op: "diag", values: [1, 0] } } }, /^A: .*exact inverse, but diag\[2\] is singular/],
  [{ A: { op: "inverse", of: { op: "dense", values: [[1, 0]] } } }, /^A: .*exact inverse, but .* maps \[2\] to \[1\]/],
  [{ b: [1] }, /^b: b has the shape \[1\], but .* is \[2\]/],
  [{ C: { ...I, shape: [3] } }, /^C: C must map/],
  [penalty({ F: { ...I, shape: [3] }, p: 1, tau: 1 }), /^penalties\[1\]: .*domain of A/],
  [{ constraint: { support: [1, 1, 1] } }, /^constraint: The support has the shape \[3\]/],
  [{ solver: { x0: [1] } }, /^solver\.x0: x0 has the shape \[1\]/],
  [{ b: { file: "none.npy" } }, "b: none.npy is not there."],
  [{ b: { file: "" } }, 'b.file: expected the path of a file, but found "".'],
  [{ b: { file: "b.doc" } }, /^b: b\.doc: The extension names no format/],
  [{ b: { file: "cut.npy" } }, /^b: cut\.npy: .*cut short/],
  [{ b: { file: "two.mat" } }, /^b: two\.mat: .*u \[2, 1\], v \[1, 2\]\. Choose one with "variable"\.$/],
  [{ b: { file: "b.npy", shape: [3] } }, /^b\.shape: .*needs 3 values/],
])("%j", async (changes, message) => {
  const found = await complaint(changes)
  if (typeof message === "string") expect(found).toBe(message)
  else expect(found).toMatch(message)
})

describe("files", () => {
  const fromMat = (variable) => ({ file: "two.mat", variable, shape: [2] })

  test("each is asked for once", async () => {
    const asked = []
    const text = document({ A: { op: "diag", values: fromMat("v") }, b: fromMat("u") })
    const { problem } = await run(Io.decodeProblem(text, { load: loader(asked) }))
    expect([asked, [...problem.A.values.re], [...problem.b.re]]).toEqual([["two.mat"], [3, 4], [1, 2]])
  })

  test("none is asked for if the document has a mistake in its form", async () => {
    const asked = []
    expect(await complaint({ b: { file: "b.npy" }, solver: { rho: 0 } }, { load: loader(asked) })).toMatch(
      /^solver\.rho/,
    )
    expect(asked).toEqual([])
  })

  test("none is read without a loader", async () =>
    expect(await complaint({ b: { file: "b.npy" } }, {})).toMatch(/^b: .*Give the option load/))

  test("every use counts against maxBytes", async () => {
    const changes = { b: { file: "b.npy" }, solver: { x0: { file: "b.npy" } } }
    expect(await complaint(changes, { load: loader(), maxBytes: 31 })).toMatch(/^solver\.x0: .*32 bytes .* limit of 31/)
  })
})

test.each([
  [{ loader: loader() }, /does not take "loader"/],
  [{ load: "." }, /load must be a function/],
  [{ maxBytes: 0 }, /maxBytes must be/],
])("the options %j are refused", async (options, message) => expect(await complaint({}, options)).toMatch(message))

test("a parsed object is not a source", async () => {
  expect((await failure(Io.decodeProblem({ version: 1 }))).message).toMatch(/must be text or \{ name, bytes \}/)
})

describe("limits refuse at once", () => {
  const nest = (op, times) => Array.from({ length: times }).reduce((of) => ({ op, of }), I)
  const large = { op: "identity", shape: [2 ** 13, 2 ** 13] }
  // Factoring this takes many seconds.
  const costly = { op: "inverse", of: { op: "gram", of: { op: "gradient", shape: [1000, 1000] } } }

  test.each([
    ["size", " ".repeat(2 ** 26 + 1), /longer than the limit of 67108864 bytes/],
    ["nesting", "[".repeat(1e6), /^line 1, column 129: .*limit of 128 levels/],
    ["objects", `[${"{},".repeat(1e6)}{}]`, /more objects than the limit of 20000/],
    ["entries", { A: { op: "laplacian", shape: [1e5, 1e5] } }, /^A\.shape: .*limit .* but found \[100000, 100000\]/],
    ["overflow", { b: { re: [], shape: [1e300, 1e300, 0] } }, /^b\.shape: .*limit/],
    ["axes", { A: { ...I, shape: Array(65).fill(1) } }, /^A\.shape: .* but found 65 axes/],
    ["a derived shape", { A: costly, C: { op: "kron", of: [large, I] } }, /^C: .*limit .* \[8192, 8192, 2\]/],
    ["samples", { A: { op: "fieldEncoding", fields: [[1]], centerField: 1, samples: 1e12, dwell: 1 } }, /^A: .*limit/],
    ["doubling", { A: nest("gram", 100) }, /^A(\.of)+: .*limit of 4096, but found 8191/],
    [
      "tables",
      { penalties: Array(9).fill({ F: large, p: 1, tau: 1, weights: [1] }) },
      /^penalties\[2\]: .*limit of 1073741824/,
    ],
    ["a wrong shape beside an inverse", { A: costly }, /^b: /],
  ])("%s", async (_, changes, message) => {
    const start = performance.now()
    expect(await complaint(changes)).toMatch(message)
    expect(performance.now() - start).toBeLessThan(3000)
  })
})

test("an altered document gives a problem or a one-line error", () => {
  const tokens = readFileSync(new URL("../fixtures/version-1.json", import.meta.url), "utf8").match(
    /"[^"]*"|[\w.+-]+|\S/g,
  )
  const values = tokens.flatMap((token, at) => (/^["\w-]/.test(token) ? [at] : []))
  const words = fc.oneof(
    fc.constantFrom(...values.map((at) => tokens[at])),
    fc.constantFrom("null", "[]", "{}", "[[]]", "-1", "0", "1e300", "true", '""', '"NaN"'),
  )
  return fc.assert(
    fc.asyncProperty(fc.constantFrom(...values), words, async (at, word) => {
      const decoding = Io.decodeProblem(named(tokens.with(at, word).join(" ")), { load: loader() })
      const outcome = await run(Effect.catch(decoding, Effect.succeed))
      if (outcome instanceof FormatError)
        expect(outcome.message).toMatch(
          /^p\.json: (line|[Ab][.:[]|C|version|the top|penalties|constraint|solver)[^\n]+$/,
        )
      else expect(outcome.problem.b.shape).toEqual(outcome.problem.A.codomain)
    }),
    { seed: 4, numRuns: 1000 },
  )
})
