import { Op, Vec } from "schur"
import { expect, test } from "vitest"
import { ambientMachine } from "../../../src/runtime/machine/machine.ts"
import { expectClose } from "../../support/values.ts"

test("a loop compiles once, gives fresh results, and holds no memory afterwards", async () => {
  const [A, xs] = [Op.laplacian([3]), [Vec.real([1, 2, 4]), Vec.real([0, 1, 0]), Vec.complex([0, 0, 0], [0, 1, 0])]]
  const first = Op.apply(A, xs[0])
  const held = ambientMachine().heap.bytesInUse
  const second = Op.apply(A, xs[1])
  expect(ambientMachine().heap.bytesInUse).toBe(held)
  expectClose(Op.apply(A, xs[2]), Vec.complex([0, 0, 0], [-1, 2, -1]))
  expectClose(first, Vec.real([0, -1, 6]))
  expectClose(second, Vec.real([-1, 2, -1]))
  await Promise.resolve()
  expect(ambientMachine().heap.bytesInUse).toBe(0)
})

test("a custom operator may apply many others while it runs", () => {
  const sixTimes = (x) => [1, 2, 3, 1, 1, 1].reduce((v, factor) => Op.apply(Op.scale(Op.identity([2]), factor), v), x)
  const A = Op.compose(Op.laplacian([2]), Op.make({ domain: [2], codomain: [2], apply: sixTimes, adjoint: sixTimes }))
  for (let k = 0; k < 3; k++) expectClose(Op.apply(A, Vec.real([1, 0])), Vec.real([12, -6]))
})
