/** What every reader must do with a damaged file. */
import * as Effect from "effect/Effect"
import fc from "fast-check"
import { FormatError, Io } from "schur/io"
import { expect } from "vitest"

const maxBytes = 2 ** 20

export const alterations = (bytes, from = 0, byte = fc.nat(255)) =>
  fc
    .array(fc.tuple(fc.integer({ min: from, max: bytes.length - 1 }), byte), { minLength: 1, maxLength: 4 })
    .map((changes) => changes.reduce((copy, [at, byte]) => copy.fill(byte, at, at + 1), Buffer.from(bytes)))

/** Every array of a file, or the error in its place. Anything else that goes wrong rejects. */
export const outcomes = (name, bytes, beside = []) =>
  Io.list({ name, bytes, beside }, { maxBytes }).pipe(
    Effect.flatMap(
      Effect.forEach(({ name: variable }) =>
        Io.read({ name, bytes, beside }, { variable, maxBytes }).pipe(Effect.catch(Effect.succeed)),
      ),
    ),
    Effect.catch((error) => Effect.succeed([error])),
    Effect.runPromise,
  )

export const isSound = (name, beside?) => async (bytes) => {
  for (const outcome of await outcomes(name, bytes, beside)) {
    if (outcome instanceof FormatError) expect(outcome.message).toMatch(/^a\.[\w.]+: [^\n]+$/)
    else {
      expect(outcome.values.shape).toEqual(outcome.shape)
      expect(outcome.values.re.length).toBe(outcome.shape.reduce((size, n) => size * n, 1))
      expect(outcome.values.re.byteLength).toBeLessThanOrEqual(maxBytes)
    }
  }
}
