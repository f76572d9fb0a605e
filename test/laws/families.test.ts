import { Op, Vec } from "schur"
import { fc, Laws } from "schur/laws"
import { expect, test } from "vitest"

const rotated = (x, steps) => {
  const { re, im } = Vec.toArrays(x)
  const [real, imaginary] = [re, im].map((a) => a.map((_, i) => a.at((i - steps) % a.length)))
  return Vec.complex(real, imaginary)
}

/** Circular shifts, whose adjoint shifts by `back(steps)`. */
const shifts = (back, structure) =>
  fc.tuple(fc.integer({ min: 1, max: 40 }), fc.nat(40)).map(([n, steps]) =>
    Op.make({
      name: `shift(${steps})`,
      domain: [n],
      codomain: [n],
      structure,
      apply: (x) => rotated(x, steps),
      adjoint: (y) => rotated(y, back(steps)),
    }),
  )

test("a right family passes", async () => {
  const laws = Laws.operators(shifts((steps) => -steps, { unitary: true, real: true }))
  expect(await Laws.check(laws, { seed: 1, numRuns: 8 })).toEqual([])
})

test.each([1, 2, 3])("a fault of the larger members shrinks to the least of them, from seed %d", async (seed) => {
  const family = fc.integer({ min: 1, max: 40 }).map((n) =>
    Op.make({
      name: "cut",
      domain: [n],
      codomain: [n],
      apply: (x) => x,
      adjoint: (y) => Vec.scale(y, n < 7 ? 1 : 0),
    }),
  )
  const laws = Laws.operators(family)
  const [failure, ...others] = await Laws.check(laws, { seed, numRuns: 8 })
  expect(others).toEqual([])
  expect(failure.message.split("\n")).toEqual([
    expect.stringMatching(/^The law "⟨Ax, y⟩ = ⟨x, Aᴴy⟩" fails for cut\[7\]: .* is allowed\.$/),
    expect.stringMatching(/^ {2}Probe: \{"x":.*,"y":.*\}$/),
    "  Input: cut[7]",
    `  Replay: { seed: ${seed}, path: "${failure.path}" }`,
  ])
  const law = laws.filter(({ name }) => name === failure.law)
  expect(await Laws.check(law, { seed, path: failure.path, numRuns: 1 })).toEqual([failure])
})

test("a claim that only some members meet is caught, and named", async () => {
  const laws = Laws.operators(shifts((steps) => -steps, { diagonal: true })).slice(-1)
  const [{ law, message }] = await Laws.check(laws, { seed: 1, numRuns: 8 })
  expect(law).toBe("A has the structure that it claims")
  expect(message).toMatch(/^The law "A is diagonal, as it claims" fails for shift\(\d\)\[2\]/)
})

test("the options reach each member", async () => {
  const family = shifts((steps) => -steps).map((A) =>
    Op.make({
      domain: A.domain,
      codomain: A.codomain,
      apply: (x) => Op.apply(A, x),
      adjoint: (y) => Vec.scale(Op.apply(Op.adjoint(A), y), 1 + 1e-8),
    }),
  )
  const parameters = { seed: 1, numRuns: 2, endOnFailure: true }
  expect(await Laws.check(Laws.operators(family), parameters)).toHaveLength(1)
  expect(await Laws.check(Laws.operators(family, { accuracy: 1e-7 }), parameters)).toEqual([])
})

test("a member that is no operator fails every law", async () => {
  const laws = Laws.operators(fc.constant(5))
  const failures = await Laws.check(laws, { seed: 1 })
  expect(failures.map(({ message }) => message)).toEqual(laws.map(() => expect.stringMatching(/must be an operator/)))
})
