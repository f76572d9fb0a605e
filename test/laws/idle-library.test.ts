/** The library's own laws, against a library that infers nothing and inverts nothing. */
import * as Option from "fp-ts/lib/Option.js"
import { Op } from "schur"
import { Laws } from "schur/laws"
import { afterEach, expect, test, vi } from "vitest"

afterEach(() => vi.restoreAllMocks())

test.each([
  ["an inverse is exact", "inverse", Option.none, /unitary, but to have no inverse/],
  ["(A ⊗ B)⁻¹", "inverse", Option.none, /untested/],
  ["the inferred structure", "structure", {}, /untested/],
])("the law %s fails", async (name, idle, result, reason) => {
  vi.spyOn(Op, idle).mockReturnValue(result)
  const laws = [...Laws.expressions({ depth: 1 }), ...Laws.algebra()].filter((law) => law.name.startsWith(name))
  const failures = await Laws.check(laws, { seed: 1, numRuns: 50, maxSkipsPerRun: 1, endOnFailure: true })
  expect(failures).toMatchObject([{ message: expect.stringMatching(reason) }])
})
