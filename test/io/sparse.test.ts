import { gzipSync } from "node:zlib"
import * as Effect from "effect/Effect"
import { Op, Vec } from "schur"
import { Io } from "schur/io"
import { describe, expect, test } from "vitest"
import { failure, matWriter, npy, pack, read, utf16 } from "./files.ts"

const mtx = (kind, body) => `%%MatrixMarket matrix ${kind}\n% a comment\n${body.replaceAll("|", "\n")}\n`

describe("Matrix Market", () => {
  test.each([
    ["array real general", "2 2|1|2|3|4", [1, 3, 2, 4]],
    ["array real symmetric", "2 2|1|2|3", [1, 2, 2, 3]],
    ["array integer skew-symmetric", "2 2|5", [0, -5, 5, 0]],
    ["coordinate pattern symmetric", "2 2 1|2 1", [0, 1, 1, 0]],
    ["Coordinate Real General", "2 2 2|| 1 2 1.5D0 |1\t2 1", [0, 2.5, 0, 0]],
  ])("%s", async (kind, body, re) => {
    const text = mtx(kind, body)
    for (const bytes of [Buffer.from(text), utf16(text.replaceAll("\n", "\r\n")), gzipSync(text)])
      expect((await read("a.mtx.gz", bytes)).re).toEqual(re)
  })

  test("a Hermitian matrix is conjugated across its diagonal", async () =>
    expect((await read("a.mtx", Buffer.from(mtx("coordinate complex hermitian", "2 2 1|2 1 1 2")))).im).toEqual([
      0, -2, 2, 0,
    ]))

  test.each([
    [mtx("coordinate real general", "2 2 2000000000|1 1 1"), /expected 2000000000 entries, found 1/],
    [mtx("coordinate real general", "2 2 1|1 1 1|2 2 1"), /line 5: .*more than the 1/],
    [mtx("coordinate real general", "2 2 1|0 1 1"), /line 4: .*count from 1/],
    [mtx("coordinate real general", "2 2 1|1 1 1,5"), /line 4: .*"1 1 1,5"/],
    [mtx("array real symmetric", "2 3"), /cannot be 2 × 3/],
    [mtx("array pattern general", "1 1"), /line 1/],
    [gzipSync(Buffer.alloc(2 ** 22)), /limit of 1000000/],
  ])("refusal %#", async (text, message) =>
    expect((await failure("a.mtx", Buffer.from(text), { maxBytes: 1e6 })).message).toMatch(message),
  )
})

const n = 100_000
const { array, file, numbers } = matWriter()

describe.each([
  ["a.mtx", Buffer.from(mtx("coordinate real general", `${n} ${n} 1|${n} 1 7`))],
  [
    "a.mat",
    file(array("A", 5, [n, n], numbers("i4", [n - 1]), numbers("i4", [0, ...Array(n).fill(1)]), numbers("f8", [7]))),
  ],
])("a large matrix in %s stays sparse", (name, bytes) => {
  const lastOf = (A) => Vec.toArrays(Op.apply(A, Vec.real(Array(n).fill(1)))).re[n - 1]

  test("in the library", async () => {
    expect(lastOf(Op.sparse(await Effect.runPromise(Io.readSparse({ name, bytes }))))).toBe(7)
    expect((await failure(name, bytes)).message).toMatch(/Io\.readSparse/)
  })

  test("in a problem file", async () => {
    const text = JSON.stringify({ version: 1, operator: { op: "sparse", file: name } })
    expect(lastOf(await Effect.runPromise(Io.decodeOperator(text, { load: () => Effect.succeed(bytes) })))).toBe(7)
  })
})

test("a full matrix loses its zeros", async () => {
  const bytes = npy("<f8", "(2, 3)", pack("f8", [0, 1, 0, 0, 0, 2]))
  const { rows, columns, values } = await Effect.runPromise(Io.readSparse({ name: "a.npy", bytes }))
  expect([[...rows], [...columns], [...values.re]]).toEqual([
    [0, 1],
    [1, 2],
    [1, 2],
  ])
})
