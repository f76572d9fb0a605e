import * as Effect from "effect/Effect"
import { Io } from "schur/io"
import { describe, expect, test } from "vitest"
import { failure, matWriter, pack, read } from "./files.ts"

const [COMPLEX, LOGICAL] = [0x800, 0x200]
const names = async (bytes) => (await Effect.runPromise(Io.list({ name: "a.mat", bytes }))).map(({ name }) => name)

describe.each([
  [true, false],
  [true, true],
  [false, false],
  [false, true],
])("little-endian %s, compressed %s", (little, compressed) => {
  const { array, compress, double, element, numbers, struct, file: plain } = matWriter(little)
  const file = (...variables) => plain(...(compressed ? variables.map(compress) : variables))

  test("an index means the same element as in MATLAB", async () => {
    // k = reshape(0:23, [2 3 4]) * (1 - 1i), with each part narrowed as MATLAB does.
    const count = [...Array(24).keys()]
    const k = array(
      "k",
      6 | COMPLEX,
      [2, 3, 4],
      numbers("u1", count),
      numbers(
        "i2",
        count.map((n) => -n),
      ),
    )
    const { re, im, ...description } = await read("a.MAT", file(k))
    expect(description).toEqual({ name: "k", shape: [2, 3, 4], complex: true, precision: "float64" })
    for (const n of count) {
      const [i, j, l] = [Math.floor(n / 12), Math.floor(n / 4) % 3, n % 4]
      expect([re[n], re[n] + im[n]]).toEqual([i + 2 * j + 6 * l, 0])
    }
  })

  test("a logical array beside text needs no name", async () => {
    const bytes = file(
      array("note", 4, [1, 2], numbers("u2", [104, 105])),
      array("m", 9 | LOGICAL, [1, 3], numbers("u1", [1, 0, 1])),
    )
    expect(await read("a.mat", bytes)).toMatchObject({ name: "m", precision: "bool", re: [1, 0, 1] })
  })

  test("sparse matrices", async () => {
    const pattern = [numbers("i4", [1, 0, 1, 0]), numbers("i4", [0, 1, 1, 3])]
    const bytes = file(
      array("z", 5 | COMPLEX, [2, 3], ...pattern, numbers("f8", [1, 2, 3]), numbers("f8", [4, 5, 6])),
      array("b", 5 | LOGICAL, [2, 3], ...pattern, element(9, Buffer.of(1, 1, 1))),
    )
    expect(await read("a.mat", bytes, { variable: "z" })).toMatchObject({
      re: [0, 0, 2, 1, 0, 3],
      im: [0, 0, 5, 4, 0, 6],
    })
    expect((await read("a.mat", bytes, { variable: "b" })).re).toEqual([0, 0, 1, 1, 0, 1])
  })

  test("members of structs and cells are named as in MATLAB", async () => {
    const one = (value) => double("", [1, 1], [value])
    const bytes = file(
      struct("scan", [1, 1], ["none", "raw"], element(14, Buffer.of()), struct("", [1, 1], ["k"], one(1))),
      struct("runs", [1, 2], ["a", "b"], one(2), one(3), one(4), one(5)),
      array("c", 1, [1, 2], one(6), one(7)),
      array("", 9, [1, 1], numbers("u1", [0])),
    )
    const expected = ["scan.raw.k", "runs(1).a", "runs(1).b", "runs(2).a", "runs(2).b", "c{1}", "c{2}"]
    expect(await names(bytes)).toEqual(expected)
    for (const [i, variable] of expected.entries())
      expect((await read("a.mat", bytes, { variable })).re).toEqual([i + 1])
  })

  test("a cut file gives the bytes expected and found", async () => {
    const bytes = file(double("x", [1, 3], [1, 2, 3]))
    expect((await failure("a.mat", bytes.subarray(0, -3))).message).toContain(
      `expected ${bytes.length} bytes, found ${bytes.length - 3}`,
    )
  })
})

const { array, compress, double, file, numbers, struct } = matWriter()

test("with several arrays, the message lists them", async () => {
  const bytes = file(double("a", [1, 1], [1]), double("b", [1, 2], [1, 2]))
  expect(await failure("s.mat", bytes)).toMatchObject({
    message: "s.mat: The file holds 2 numeric arrays: a [1, 1], b [1, 2].",
    variables: ["a", "b"],
  })
  expect((await failure("s.mat", bytes, { variable: "c" })).message).toMatch(/no numeric arrays named "c". It has a/)
})

test("the limit holds for compressed data, and only for the array that is read", async () => {
  const bytes = file(compress(double("big", [100, 100], Array(1e4).fill(0))), compress(double("small", [1, 1], [3])))
  expect((await failure("a.mat", bytes, { variable: "big", maxBytes: 1e4 })).message).toMatch(
    /80000 bytes.*limit of 10000/,
  )
  expect((await read("a.mat", bytes, { variable: "small", maxBytes: 1e4 })).re).toEqual([3])
})

const claiming = (length) => compress(Buffer.concat([pack("u4", [14, length]), double("x", [1, 1], [1]).subarray(8)]))
const wrongSum = file(compress(double("x", [1, 1], [1])))
wrongSum[wrongSum.length - 1] ^= 1
const nested = (depth) => (depth ? struct("s", [1, 1], ["s"], nested(depth - 1)) : double("", [1, 1], [1]))

test.each([
  [file(), /no numeric array/],
  [file(double("x", [2, 2], [1, 2, 3])), /expected 32 bytes, found 24/],
  [file(claiming(2 ** 31)), /above the limit/],
  [file(claiming(2 ** 29)), /cannot hold/],
  [file(claiming(1000)), /expected 1008 bytes, found/],
  [wrongSum, /checksum/],
  [file(array("x", 5, [2 ** 30, 1], numbers("i4", []), numbers("i4", [0, 0]), numbers("f8", []))), /above the limit/],
  [file(array("x", 5, [2, 1], numbers("i4", [2]), numbers("i4", [0, 1]), numbers("f8", [1]))), /names row 2/],
  [file(nested(40)), /nested/],
  [Buffer.concat([Buffer.from("MATLAB 7.3".padEnd(124)), Buffer.of(0, 2), Buffer.from("IM")]), /not an HDF5 file/],
  [Buffer.from("# Created by Octave".padEnd(200)), /not a MAT file/],
])("refusal %#", async (bytes, message) => {
  expect((await failure("a.mat", bytes)).message).toMatch(message)
})
