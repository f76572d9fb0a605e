import * as Effect from "effect/Effect"
import fc from "fast-check"
import { FormatError, Io } from "schur/io"
import { describe, expect, test } from "vitest"
import { failure, matWriter, npy, pack } from "./files.ts"

const maxBytes = 2 ** 20
const { array, compress, double, file, numbers, struct } = matWriter()
const ramp = [...Array(12).keys()].map(Math.sqrt)
const nest = struct(
  "s",
  [1, 1],
  ["k", "sparse", "cell"],
  array("", 0x806, [2, 3, 2], numbers("f8", ramp), numbers("f4", ramp)),
  array("", 5, [2, 3], numbers("i4", [1, 0, 1]), numbers("i4", [0, 1, 1, 3]), numbers("f8", [1, 2, 3])),
  array("", 1, [1, 1], double("", [1, 1], [1])),
)

const alterations = (bytes, from = 0) =>
  fc
    .array(fc.tuple(fc.integer({ min: from, max: bytes.length - 1 }), fc.nat(255)), { minLength: 1, maxLength: 4 })
    .map((changes) => changes.reduce((copy, [at, byte]) => copy.fill(byte, at, at + 1), Buffer.from(bytes)))

/** Every array of a file, or the error in its place. Anything else that goes wrong rejects. */
const outcomes = (name, bytes) =>
  Io.list({ name, bytes }, { maxBytes }).pipe(
    Effect.flatMap(
      Effect.forEach(({ name: variable }) =>
        Io.read({ name, bytes }, { variable, maxBytes }).pipe(Effect.catch(Effect.succeed)),
      ),
    ),
    Effect.catch((error) => Effect.succeed([error])),
    Effect.runPromise,
  )

const isSound = (name) => async (bytes) => {
  for (const outcome of await outcomes(name, bytes)) {
    if (outcome instanceof FormatError) expect(outcome.message).toMatch(/^a\.(npy|mat): [^\n]+$/)
    else {
      expect(outcome.values.re.length).toBe(outcome.shape.reduce((size, n) => size * n, 1))
      expect(outcome.values.re.byteLength).toBeLessThanOrEqual(maxBytes)
    }
  }
}

describe.each([
  ["a .npy file", "a.npy", npy(">c16", "(2, 3)", pack("f8", ramp, false), { fortran: true }), 0],
  ["a MAT file", "a.mat", file(nest), 124],
  ["a compressed MAT file", "a.mat", file(compress(nest)), 124],
])("%s", (_, name, bytes, from) => {
  test("is refused wherever it is cut", async () => {
    for (let length = 0; length < bytes.length; length++) {
      const { message } = await failure(name, bytes.subarray(0, length))
      expect(message).toMatch(
        name === "a.mat" && length === 128 ? /no numeric array/ : new RegExp(`expected \\d+ bytes, found ${length}\\.`),
      )
    }
  })

  test("gives values or a tagged error when altered", () =>
    fc.assert(fc.asyncProperty(alterations(bytes, from), isSound(name)), { seed: 1, numRuns: 1500 }))
})

test("an array altered before it was compressed gives values or a tagged error", () =>
  fc.assert(
    fc.asyncProperty(
      alterations(nest).map((altered) => file(compress(altered))),
      isSound("a.mat"),
    ),
    { seed: 2, numRuns: 1000 },
  ))

test("altered compressed data never reads as other numbers", () =>
  fc.assert(
    fc.asyncProperty(alterations(file(compress(double("x", [1, 12], ramp))), 136), async (bytes) => {
      for (const outcome of await outcomes("a.mat", bytes)) {
        if (!(outcome instanceof FormatError)) expect([...outcome.values.re]).toEqual(ramp)
      }
    }),
    { seed: 3, numRuns: 1000 },
  ))
