import { Op, Spectral, Vec } from "schur"
import { expect, test } from "vitest"
import { failure, matrix, run } from "../../support/values.ts"

/** The same map, with nothing known of it. */
const opaque = (M) =>
  Op.make({
    domain: M.domain,
    codomain: M.codomain,
    apply: (x) => Op.apply(M, x),
    adjoint: (y) => Op.apply(Op.adjoint(M), y),
  })

test("the norm is the largest singular value", async () => {
  expect(
    await run(
      Spectral.norm(
        matrix([
          [1, 2],
          [3, 4],
        ]),
      ),
    ),
  ).toBeCloseTo(Math.sqrt(15 + Math.sqrt(221)), 12)
  expect(await run(Spectral.norm(Op.scale(Op.dense(Vec.complex([3, 0], [0, 4], [1, 2])), 1e-12)))).toBeCloseTo(
    5e-12,
    24,
  )
  expect(await run(Spectral.norm(Op.difference([100])))).toBeCloseTo(2 * Math.cos(Math.PI / 201), 7)
  expect(await run(Spectral.norm(Op.zero([3], [2])))).toBe(0)
})

test("Lanczos finds the Laplacian's extreme eigenvalues", async () => {
  for (const M of [Op.laplacian([30, 30]), opaque(Op.laplacian([30, 30]))]) {
    const { smallest, largest } = await run(Spectral.eigenvalues(M))
    expect(smallest / (8 * Math.sin(Math.PI / 62) ** 2)).toBeCloseTo(1, 7)
    expect(largest / (8 * Math.cos(Math.PI / 62) ** 2)).toBeCloseTo(1, 7)
  }
  expect(
    (
      await run(
        Spectral.eigenvalues(
          matrix([
            [1, 2],
            [2, 1],
          ]),
        ),
      )
    ).smallest,
  ).toBeCloseTo(-1, 12)
  expect((await failure(Spectral.eigenvalues(Op.difference([3])))).message).toMatch(/not Hermitian/)
})

test("the condition numbers cross at τ*, and lie within their bounds", async () => {
  expect(await run(Spectral.crossover({ A: Op.fourier([128, 128]), R: Op.laplacian([128, 128]) }))).toBeCloseTo(
    1 / (4 * Math.sin(Math.PI / 129)),
    9,
  )
  const problem = { A: Op.fourier([12, 12]), R: Op.laplacian([12, 12]) }
  const star = await run(Spectral.crossover(problem))
  for (const factor of [0.1, 1, 10]) {
    const tau = star * factor
    const { gcgls, gcgme } = await run(Spectral.conditionNumbers({ ...problem, tau }))
    const [low, high] = [Math.sin, Math.cos].map((f) => 8 * f(Math.PI / 26) ** 2)
    expect(gcgls.value).toBeCloseTo((1 + tau * high) / (1 + tau * low), 6)
    expect(gcgme.value).toBeCloseTo((1 + 1 / (tau * low)) / (1 + 1 / (tau * high)), 6)
    expect(Math.sign(Math.round(1e4 * (gcgls.value - gcgme.value))) + 0).toBe(Math.sign(factor - 1))
    for (const { lower, value, upper } of [gcgls, gcgme]) expect(lower <= value && value <= upper).toBe(true)
  }
})
