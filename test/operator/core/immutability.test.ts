import { Op, Vec } from "schur"
import { expect, test } from "vitest"
import { expectClose } from "../../support/values.ts"

test("changing what an operator was made from changes nothing", () => {
  const [shape, axes, indices, values] = [[2, 3], [1], Int32Array.of(0, 1), Float64Array.of(2, 3)]
  const definition = { domain: shape, codomain: shape, apply: (x) => x, adjoint: (x) => x, structure: { real: true } }
  const build = () => [
    Op.fourier(shape, { axes }),
    Op.wavelet(shape, { family: "haar", axes }),
    Op.gradient(shape, { axes }),
    Op.select(shape, indices),
    Op.diag(Vec.real([1, 2, 3]), shape),
    Op.sparse({ shape, rows: indices, columns: indices, values }),
    Op.make(definition),
  ]
  // One set is first used only after the change, so that nothing is saved by a cache.
  const [expected, operators] = [build().map(Op.toDense), build()]
  for (const list of [shape, axes, indices, values]) list.fill(0)
  definition.apply = (x) => Vec.scale(x, 2)
  operators.forEach((A, k) => expectClose(Op.toDense(A), expected[k], 0))
})

test("shapes and structure cannot be changed", () => {
  const A = Op.fourier([4])
  expect(() => (A.domain[0] = 5)).toThrow(TypeError)
  expect(() => (Op.structure(A).real = true)).toThrow(TypeError)
})

test("a result outlives later applications", () => {
  const x = Vec.real([1, 2, 3])
  const y = Op.apply(Op.difference([3]), x)
  Op.apply(Op.fourier([512, 512]), Vec.random([512, 512], { seed: 1 }))
  expectClose(y, Vec.real([-1, -1, 3]), 0)
  expectClose(x, Vec.real([1, 2, 3]), 0)
})

test("a user's operator may keep its arguments, and apply other operators meanwhile", () => {
  const seen = []
  const L = Op.laplacian([3])
  const apply = (v) => (seen.push(v), Op.apply(L, v))
  const A = Op.make({ domain: [3], codomain: [3], apply, adjoint: apply })
  expectClose(Op.apply(Op.compose(A, A), Vec.real([1, 0, 0])), Vec.real([5, -4, 1]), 0)
  expect(seen.map((v) => [...Vec.toArrays(v).re])).toEqual([
    [1, 0, 0],
    [2, -1, 0],
  ])
})
