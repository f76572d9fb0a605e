import { Op, Penalty, Quality, Solver, Vec } from "schur"
import { Mri } from "schur/mri"
import { describe, expect, test } from "vitest"
import { expectClose, failure, run } from "../../support/values.ts"

const shape = [32, 32]
const truth = Mri.sheppLogan(32)
const A = Op.convolution(
  shape,
  Vec.real(
    [1, 2, 1, 2, 4, 2, 1, 2, 1].map((value) => value / 16),
    [3, 3],
  ),
)
const noise = 0.03
const b = Vec.add(Op.apply(A, truth), Vec.scale(Vec.random(shape, { seed: 1 }), noise))
const penaltyOf = (p, tau = 1) => Penalty.lp(Op.gradient(shape, { boundary: "periodic" }), { p, tau })

describe.each([2, 1, 0.7])("p = %d", async (p) => {
  const problem = { A, b, penalty: penaltyOf(p) }
  const snrAt = async (tau) =>
    Quality.snr((await run(Solver.solve({ A, b, penalty: penaltyOf(p, tau) }, { tolerance: 1e-4 }))).x, truth)
  const best = Math.max(...(await Promise.all(Array.from({ length: 12 }, (_, k) => snrAt(2e-4 * 1.8 ** k)))))

  // The predictive rules aim at the least error; the other two are known to miss it by more.
  test.each([
    ["sure", 1.5],
    ["gcv", 1.5],
    ["discrepancy", 3],
    ["lCurve", 6],
  ])("%s comes within %d dB of the best τ", async (rule, loss) => {
    const { solution, tau, penalty, path } = await run(
      Solver.chooseTau(problem, {
        rule,
        noise: ["sure", "discrepancy"].includes(rule) ? noise : undefined,
        tolerance: 1e-4,
      }),
    )
    expect(Quality.snr(solution.x, truth)).toBeGreaterThan(best - loss)
    expect(Penalty.value(penalty, truth) / Penalty.value(penaltyOf(p, tau), truth)).toBeCloseTo(1, 12)
    expect(path[0].residual).toBeGreaterThan(path.at(-1).residual)
    if (rule === "discrepancy")
      expect(Vec.norm(Vec.subtract(Op.apply(A, solution.x), b)) / (32 * noise)).toBeCloseTo(1, 1)
  })

  test("the data's units and the given τ do not matter", async () => {
    const { solution, tau } = await run(Solver.chooseTau(problem, { tolerance: 1e-4 }))
    for (const size of [1e-6, 1e6]) {
      const scaled = await run(
        Solver.chooseTau({ A, b: Vec.scale(b, size), penalty: penaltyOf(p, 7) }, { tolerance: 1e-4 }),
      )
      // Without convexity, rounding alone can tip a few edges into another local minimum.
      expectClose(Vec.scale(scaled.solution.x, 1 / size), solution.x, p < 1 ? 5e-2 : 1e-3)
      expect(scaled.tau / size ** (2 - p) / tau).toBeCloseTo(1, p < 1 ? 1 : 2)
    }
  })
})

test("zero data gives a zero image", async () => {
  expect(Vec.norm((await run(Solver.chooseTau({ A, b: Vec.zeros(shape), penalty: penaltyOf(1) }))).solution.x)).toBe(0)
})

test.each([
  [{ penalty: undefined }, {}, /needs a penalty/],
  [{}, { rule: "discrepancy" }, /needs the option noise/],
  [{}, { rule: "aic" }, /rule must be one of/],
  [{}, { noise: -1 }, /noise must be/],
])("bad input is refused: %o %o", async (rest, options, message) => {
  expect((await failure(Solver.chooseTau({ A, b, penalty: penaltyOf(1), ...rest }, options))).message).toMatch(message)
})

test.each(["gcv", "lCurve"])("%s is not misled by a background that the penalty ignores", async (rule) => {
  const blur = Op.convolution([40], Vec.real([0.25, 0.5, 0.25]))
  const steps = Vec.real(Array.from({ length: 40 }, (_, k) => [1, 3, -1, 0][Math.floor(k / 10)]))
  const data = Vec.add(Op.apply(blur, steps), Vec.scale(Vec.random([40], { seed: 5 }), 0.05))
  const penalty = Penalty.lp(Op.difference([40], { boundary: "neumann" }), { p: 1, tau: 1 })
  const tauOn = async (level) =>
    (await run(Solver.chooseTau({ A: blur, b: Vec.add(data, Vec.real([level])), penalty }, { rule }))).tau
  expect(Math.abs(Math.log2((await tauOn(3000)) / (await tauOn(0))))).toBeLessThan(1.1)
})
