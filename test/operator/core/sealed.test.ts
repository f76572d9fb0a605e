import { deepStrictEqual, notDeepStrictEqual } from "node:assert"
import { inspect } from "node:util"
import * as Equal from "effect/Equal"
import { Op } from "schur"
import { expect, test } from "vitest"
import { everyKind } from "../every-kind.ts"

/** Tries to overwrite, delete and add to all that own properties lead to. */
const spoil = (value, seen = new Set()) => {
  if (typeof value !== "object" || value === null || seen.has(value)) return
  seen.add(value)
  for (const key of Reflect.ownKeys(value)) {
    spoil(value[key], seen)
    Reflect.set(value, key, 0)
    Reflect.deleteProperty(value, key)
  }
  Reflect.set(value, "formula", 0)
}

const [twins, others] = [everyKind(), everyKind(1)]
const cases = everyKind().map((A, k) => ({ tag: A._tag, A, twin: twins[k], other: others[k] }))

test.each(cases)("nothing that $tag shows can change it", ({ A, twin }) => {
  spoil(A)
  spoil(Op.children(A))
  spoil(Op.match(A, { [A._tag]: (fields) => fields, orElse: () => expect.unreachable() }))
  expect([Op.Eq.equals(A, twin), `${A}`, A.domain, A.codomain]).toEqual([true, `${twin}`, twin.domain, twin.codomain])
  expect(Op.toDense(A)).toEqual(Op.toDense(twin))
})

test.each(cases)("deep comparisons tell one $tag from another", ({ A, twin, other }) => {
  expect([Equal.equals(A, twin), Equal.equals(A, other)]).toEqual([true, false])
  expect(A).toStrictEqual(twin)
  expect(A).not.toEqual(other)
  deepStrictEqual(A, twin)
  notDeepStrictEqual(A, other)
})

test("an operator prints as its formula", () => {
  const A = Op.gram(Op.fourier([4]))
  expect(inspect({ A })).toBe("{ A: fourier[4]ᴴ · fourier[4] }")
  expect(JSON.parse(JSON.stringify(A))).toEqual({ _tag: "gram", domain: [4], codomain: [4], formula: `${A}` })
})
