import * as Effect from "effect/Effect"
import { Op, Vec } from "schur"
import { expect } from "vitest"

export const run = (effect) => Effect.runPromise(effect)

/** The error that an effect fails with. */
export const failure = (effect) => run(Effect.flip(effect))

export const matrix = (rows) => Op.dense(Vec.real(rows.flat(), [rows.length, rows[0].length]))

export const relativeError = (found, expected) => Vec.norm(Vec.subtract(found, expected)) / (Vec.norm(expected) || 1)

export const expectClose = (found, expected, tolerance = 1e-12) => {
  expect(found.shape).toEqual(expected.shape)
  expect(relativeError(found, expected)).toBeLessThanOrEqual(tolerance)
}
