import { Op, Vec } from "schur"
import { describe, expect, test } from "vitest"
import * as Definition from "../../../laws/oracle/definitions.ts"
import * as M from "../../../laws/oracle/matrix.ts"
import { expectClose } from "../../support/values.ts"

const families = ["haar", "db2", "db3", "db4", "db5", "db6", "db7", "db8", "db9", "db10"]

describe.each(families.map((family, k) => [family, k + 1]))("%s", (family, moments) => {
  test("equals the filter matrices, on even and odd lengths", () => {
    for (const [shape, axes] of [
      [[64], [0]],
      [
        [11, 10],
        [0, 1],
      ],
      [[23, 3], [0]],
    ]) {
      const x = Vec.random(shape, { seed: 1, complex: true })
      const expected = M.multiply(Definition.wavelet(shape, axes, family, 3), M.fromVec(x))
      expectClose(Op.apply(Op.wavelet(shape, { family, levels: 3, axes }), x), M.toVec(expected, shape), 1e-13)
    }
  })

  test("is unitary on a scan's shape", () => {
    const [W, x] = [Op.wavelet([126, 155], { family, levels: 4 }), Vec.random([126, 155], { seed: 2 })]
    const y = Op.apply(W, x)
    expect(Vec.norm(y) / Vec.norm(x)).toBeCloseTo(1, 13)
    expectClose(Op.apply(Op.adjoint(W), y), x, 1e-14)
  })

  test(`has ${moments} vanishing moments`, () => {
    const polynomial = Vec.real(Array.from({ length: 64 }, (_, k) => (k / 32 - 1) ** (moments - 1)))
    const { re } = Vec.toArrays(Op.apply(Op.wavelet([64], { family, levels: 1 }), polynomial))
    // Away from the ends, where the signal wraps.
    expect(Math.hypot(...re.slice(40, 56))).toBeLessThan(1e-14)
  })
})

test("Haar puts sums first, differences second, and an odd last sample last", () => {
  const y = Op.apply(Op.wavelet([5], { family: "haar", levels: 1 }), Vec.real([1, 3, 7, 4, 9]))
  expectClose(y, Vec.real([...[4, 11, -2, 3].map((value) => value * Math.SQRT1_2), 9]))
})

test("a stack that is large enough for passes of its own equals its images one by one", () => {
  const [shape, options] = [[46, 40], { family: "db4", levels: 3 }]
  const x = Vec.random([40, ...shape], { seed: 1, complex: true })
  for (const turn of [(A) => A, Op.adjoint]) {
    const each = Array.from({ length: 40 }, (_, k) => Op.apply(turn(Op.wavelet(shape, options)), Vec.slice(x, 0, k)))
    expectClose(Op.apply(turn(Op.wavelet(x.shape, { ...options, axes: [1, 2] })), x), Vec.stack(each), 1e-14)
  }
})
