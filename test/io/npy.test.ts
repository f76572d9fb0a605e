import * as Effect from "effect/Effect"
import { Io } from "schur/io"
import { describe, expect, test } from "vitest"
import { complex, real } from "../../src/vector/vec.ts"
import { failure, npy, pack, read } from "./files.ts"

describe.each(["<", ">"])("byte order %s", (order) => {
  const little = order === "<"

  test.each([
    ["b1", [0, 1], "bool"],
    ["i1", [-128, 127], "int8"],
    ["u1", [1, 255], "uint8"],
    ["i2", [-32768, 258], "int16"],
    ["u2", [1, 65534], "uint16"],
    ["i4", [-(2 ** 31), 66051], "int32"],
    ["u4", [1, 2 ** 32 - 2], "uint32"],
    ["i8", [-(2 ** 53), 3], "int64"],
    ["u8", [2 ** 63, 3], "uint64"],
    ["f4", [-1.5, 2 ** -130], "float32"],
    ["f8", [Math.PI, NaN], "float64"],
  ])("%s", async (type, re, precision) => {
    expect(await read("a.npy", npy(order + type, "(2,)", pack(type, re, little)))).toMatchObject({
      re,
      precision,
      complex: false,
    })
  })

  test("half precision", async () => {
    const bits = pack("u2", [0x3c00, 0xc100, 0x7bff, 1, 0xfc00, 0x7e00], little)
    expect((await read("a.npy", npy(`${order}f2`, "(6,)", bits))).re).toEqual([
      1,
      -2.5,
      65504,
      2 ** -24,
      -Infinity,
      NaN,
    ])
  })

  test.each([
    ["x86", ["0000000000003fffc000000000000000", "000000000000c000a000000000000000"]],
    ["ARM", ["3fff8000000000000000000000000000", "c0004000000000000000000000000000"]],
  ])("long doubles from %s", async (_, numbers) => {
    const data = Buffer.concat(
      numbers.map((hex) => (little ? Buffer.from(hex, "hex").reverse() : Buffer.from(hex, "hex"))),
    )
    expect((await read("a.npy", npy(`${order}f16`, "(2,)", data))).re).toEqual([1.5, -2.5])
  })

  test.each([
    ["c8", "f4"],
    ["c16", "f8"],
  ])("%s in Fortran order", async (type, part) => {
    const data = pack(part, [1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6], little)
    expect(await read("a.npy", npy(order + type, "(2, 1, 3)", data, { fortran: true }))).toMatchObject({
      shape: [2, 1, 3],
      re: [1, 3, 5, 2, 4, 6],
      im: [-1, -3, -5, -2, -4, -6],
    })
  })
})

test.each([1, 2, 3])("header version %i, under a name in capitals", async (version) => {
  expect((await read("Mé A.NPY", npy("<f8", "(1L, 2L)", pack("f8", [4, 5]), { version }))).re).toEqual([4, 5])
})

test("a scalar and an empty array", async () => {
  expect(await read("a.npy", npy("<f8", "()", pack("f8", [7])))).toMatchObject({ shape: [], re: [7] })
  expect((await read("a.npy", npy("<f8", "(0, 9000000000)", Buffer.of(), { fortran: true }))).re).toEqual([])
})

test("reading neither changes the bytes nor keeps them", async () => {
  const bytes = npy(">f8", "(1,)", pack("f8", [7], false))
  const before = Buffer.from(bytes)
  const { values } = await Effect.runPromise(Io.read({ name: "a.npy", bytes }))
  expect(bytes).toEqual(before)
  bytes.fill(0)
  expect(values).toEqual(real([7]))
})

test("a cut file gives the bytes expected and found", async () => {
  const bytes = npy("<f8", "(3,)", pack("f8", [1, 2, 3]))
  expect(await failure("a.npy", bytes.subarray(0, -5))).toMatchObject({
    _tag: "FormatError",
    message: `a.npy: The file is cut short: expected ${bytes.length} bytes, found ${bytes.length - 5}.`,
  })
})

test.each([
  ["a.npy", npy("<U3", "(1,)", Buffer.alloc(12)), {}, /"<U3", which is not numeric/],
  ["a.npy", npy("[('a', '<f8')]", "(1,)", Buffer.alloc(8)), {}, /records/],
  ["a.npy", npy("<f8", "(-1,)", Buffer.alloc(8)), {}, /header is damaged/],
  ["a.npy", npy("<f8", "(1,)", Buffer.alloc(16)), {}, /longer than its header says/],
  ["a.npy", npy("<f8", "(1,)", Buffer.alloc(8), { version: 4 }), {}, /Version 4/],
  ["a.npy", npy("|u1", "(100,)", Buffer.alloc(100)), { maxBytes: 799 }, /800 bytes of memory, above the limit of 799/],
  ["a.npy", npy("|u1", "(1,)", Buffer.alloc(1)), { variable: "k" }, /without a name/],
  ["a.npy", npy("|u1", "(1,)", Buffer.alloc(1)), { varaible: "k" }, /does not take "varaible"/],
  ["a.npy", Buffer.from("plain text, not an array"), {}, /not a .npy file/],
  ["a.txt", Buffer.of(), {}, /^a.txt: .*\.npy or \.mat/],
])("refusal %#", async (name, bytes, options, message) => {
  expect((await failure(name, bytes, options)).message).toMatch(message)
})

test.each([
  [real([1, 2]), "'<f8', 'fortran_order': False, 'shape': (2,)", [1, 2]],
  [complex([1, 2], [3, 4], [2, 1]), "'<c16', 'fortran_order': False, 'shape': (2, 1)", [1, 3, 2, 4]],
])("writes the bytes that NumPy does: %#", async (values, middle, numbers) => {
  const [{ name, bytes }] = await Effect.runPromise(Io.write("x.npy", values))
  const header = Buffer.from(`\x93NUMPY\x01\x00v\x00{'descr': ${middle}, }`.padEnd(127) + "\n", "latin1")
  expect([name, Buffer.from(bytes)]).toEqual(["x.npy", Buffer.concat([header, pack("f8", numbers)])])
})
