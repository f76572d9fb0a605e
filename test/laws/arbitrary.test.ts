import fc from "fast-check"
import { Op, Solver, Vec } from "schur"
import { Arbitrary } from "schur/laws"
import { describe, expect, test } from "vitest"
import { extremes } from "../../laws/oracle/factor.ts"
import { fromVec } from "../../laws/oracle/matrix.ts"
import { simplify } from "../../src/operator/core/simplify.ts"
import { run } from "../support/values.ts"

const sample = (arbitrary, numRuns) => fc.sample(arbitrary, { seed: 1, numRuns })

describe("random trees", () => {
  const trees = sample(Arbitrary.operator(), 1200)
  const partsOf = (A) => [A.parameters.of ?? []].flat()
  const nodesOf = (A) => [A, ...partsOf(A).flatMap(nodesOf)]
  const nodes = trees.flatMap(nodesOf)
  const inverses = nodes.filter((A) => A._tag === "inverse")
  const runsAs = (A) => Op.show(simplify(A))

  test("hold every leaf and combinator", () => {
    const kinds =
      `identity diag mask dense sparse select reshape fourier wavelet difference gradient laplacian convolution
    pad patches dct radon
      zero custom fieldEncoding compose add scale adjoint gram kron vstack hstack blockDiag inverse`.split(/\s+/)
    expect([...new Set(nodes.map((A) => A._tag))]).toEqual(expect.arrayContaining(kinds))
  })

  test.each([
    ["a real operator", trees, (A) => Op.structure(A).real],
    ["a complex operator", trees, (A) => !Op.structure(A).real],
    ["a rectangular operator", trees, (A) => A.domain.length === 1 && A.codomain[0] > A.domain[0]],
    ["an axis of length 1", trees, (A) => A.domain.includes(1)],
    ["UᴴU canceled", nodes, (A) => /fourier|wavelet/.test(Op.show(A)) && simplify(A)._tag === "identity"],
    [
      "Fᴴ·D·F on fewer axes",
      nodes,
      (A) =>
        /^fourier(\(uncentered\))?\[\S*ᴴ · (diag|mask)\S* · fourier[^·]*$/.test(Op.show(A)) && /axes/.test(runsAs(A)),
    ],
    ["Bᴴ·M·B known to be definite", nodes, (A) => A._tag === "compose" && Op.structure(A).positiveDefinite],
    ["a fast AᴴA of differences", nodes, (A) => A._tag === "gram" && /stencil/.test(runsAs(A))],
    ["a sum inverted in the Fourier basis", inverses, (A) => A.of._tag === "add" && /^fourier/.test(runsAs(A))],
    ["an inverse by the sine transform", inverses, (A) => /sine/.test(runsAs(A))],
    ["a real sparse Cholesky factor", inverses, (A) => /^cholesky/.test(runsAs(A)) && Op.structure(A).real],
    ["a complex sparse Cholesky factor", inverses, (A) => /^cholesky/.test(runsAs(A)) && !Op.structure(A).real],
    ["a Kronecker product with an identity", nodes, (A) => /⊗ I\[/.test(runsAs(A))],
  ])("often hold %s", (_, among, found) => expect(among.filter(found).length).toBeGreaterThanOrEqual(3))

  test("shrink to a leaf", () => {
    const property = fc.property(Arbitrary.operator(), (A) => !Op.show(A).includes("wavelet"))
    for (const seed of [1, 2, 3])
      expect(Op.show(fc.check(property, { seed }).counterexample[0])).toMatch(/^wavelet\([^)]*\)\[1\]$/)
  })

  test("take the shapes that are asked for", () => {
    for (const A of sample(Arbitrary.operator({ domain: [3, 2], codomain: [5] }), 30))
      expect([A.domain, A.codomain]).toEqual([[3, 2], [5]])
  })
})

test("positive definite operators have the chosen condition number", () => {
  for (const A of sample(Arbitrary.positiveDefinite([3, 4], { condition: 1e4 }), 20)) {
    const { least, most } = extremes(fromVec(Op.toDense(A), 12))
    expect(Op.structure(A).hermitian).toBe(true)
    expect(most).toBeCloseTo(1, 12)
    expect(least).toBeCloseTo(1e-4, 12)
  }
  expect(() => Arbitrary.positiveDefinite([2], { condition: 0.5 })).toThrow(/1 or more/)
})

test("vectors are real or complex as asked", () => {
  for (const complex of [true, false])
    for (const v of sample(Arbitrary.vector([2, 3], { complex }), 20))
      expect([v.shape, Vec.isReal(v)]).toEqual([[2, 3], !complex])
})

test("problems can be solved", async () => {
  for (const problem of [...sample(Arbitrary.problem(), 5), ...sample(Arbitrary.problem({ p: 1 }), 5)])
    expect((await run(Solver.solve(problem))).x.shape).toEqual(problem.A.domain)
})
