/** Random trees are small. These sizes reach the kernels' blocks, unrolled loops and their remainders. */
import { Op, Vec } from "schur"
import { describe, test } from "vitest"
import { Dice } from "../../../laws/expression/dice.ts"
import { leaves } from "../../../laws/expression/leaves.ts"
import * as M from "../../../laws/oracle/matrix.ts"
import { expectClose } from "../../support/values.ts"

describe.each(Object.keys(leaves))("%s", (kind) => {
  // These two are approximate, and are built here with their finest accuracy.
  const accuracy = ["fieldEncoding", "nufft"].includes(kind) ? 1e-12 : 1e-14
  test.each([
    [[13, 11], 1, 1],
    [[37], 3, 19],
    [[3, 2], 2, 2051],
    [[5], 1031, 1],
  ])("on %j, in a batch of %d × … × %d", (shape, outer, inner) => {
    const { operator, matrix, norm } = leaves[kind](shape, new Dice(outer + inner))
    const batched = Op.kron(Op.identity([outer]), operator, Op.identity([inner]))
    for (const [A, dense, complex] of [
      [batched, matrix, false],
      [Op.adjoint(batched), M.adjoint(matrix), true],
    ]) {
      const x = Vec.random(A.domain, { seed: 1, complex })
      const blocks = Array.from({ length: outer }, (_, k) =>
        M.toVec(M.multiply(dense, M.fromVec(Vec.slice(x, 0, k), inner))),
      )
      const expected = Vec.reshape(Vec.stack(blocks), A.codomain)
      expectClose(Op.apply(A, x), expected, (accuracy * norm * Vec.norm(x)) / (Vec.norm(expected) || 1))
    }
  })
})
