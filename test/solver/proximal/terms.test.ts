import { Loss, Op, Penalty, Solver, Vec } from "schur"
import { describe, expect, test } from "vitest"
import { expectClose, failure, matrix, run } from "../../support/values.ts"

const entries = (v) => [...Vec.toArrays(v).re]
const ones = (count) => matrix(Array.from({ length: count }, () => [1]))
const SPLITTING = ["solve", "admm", "pdhg"]
const soft = (v, step) =>
  Vec.multiply(
    v,
    Vec.map(Vec.abs(v), (size) => (size > step ? 1 - step / size : 0)),
  )
const sumOfSizes = (v) => entries(Vec.abs(v)).reduce((sum, size) => sum + size)

const solved = async (method, problem, options = {}) => {
  const solution = await run(Solver[method](problem, options))
  expect(solution.status).toBe("converged")
  return solution
}

describe.each(SPLITTING)("%s finds what is known in closed form", (method) => {
  const b = Vec.real([1, 2, 4, 7, 100])

  test("ℓ1 data gives the median, and with variances the weighted one", async () => {
    const { x, objective } = await solved(method, { A: ones(5), b, loss: Loss.l1 })
    expect([entries(x)[0], objective]).toEqual([expect.closeTo(4, 3), expect.closeTo(104, 3)])
    const C = Op.diag(Vec.real([1, 1, 1, 1 / 25, 1]))
    expectClose((await solved(method, { A: ones(5), b, C, loss: Loss.l1 })).x, Vec.real([7]), 1e-4)
  })

  test("Huber data clips the far residual", async () => {
    expectClose((await solved(method, { A: ones(5), b, loss: Loss.huber(10) })).x, Vec.real([6]), 3e-3)
  })

  test("counts give their sum over that of the gains, less the background", async () => {
    const counts = Vec.real([0, 3, 9, 0, 8])
    const { x, objective } = await solved(method, { A: ones(5), b: counts, loss: Loss.poisson({ background: 1 }) })
    expectClose(x, Vec.real([3]), 2e-3)
    expect(objective).toBeCloseTo(3 * Math.log(3 / 4) + 9 * Math.log(9 / 4) + 8 * Math.log(2), 4)
  })

  test("no counts at all leave no light", async () => {
    const problem = { A: Op.identity([3]), b: Vec.zeros([3]), loss: Loss.poisson({ background: 2 }) }
    expect((await solved(method, { ...problem, constraint: { nonNegative: true } })).objective).toBeCloseTo(6, 5)
  })

  test("a ball gives the shrinkage whose residual is its radius", async () => {
    const [A, data] = [Op.fourier([4]), Vec.complex([3, 0, -4, 0.1], [0, 2, 0, 0])]
    const problem = { A, b: Op.apply(A, data), loss: Loss.within(Math.sqrt(3.01)) }
    const penalty = Penalty.lp(Op.identity([4]), { p: 1, tau: 1 })
    expectClose((await solved(method, { ...problem, penalty })).x, soft(data, 1), 2e-3)
    expect((await solved(method, { ...problem, loss: Loss.within(9), penalty })).objective).toBeCloseTo(0, 8)
    const { x } = await solved(method, problem)
    expect(Vec.norm(Vec.subtract(x, data))).toBeLessThan(Math.sqrt(3.01) * (1 + 1e-5))
  })

  test("a ball that no x reaches is not called converged", async () => {
    const problem = { A: ones(5), b, loss: Loss.within(1), penalty: Penalty.lp(Op.identity([1]), { p: 1, tau: 1 }) }
    const { status, optimality } = await run(Solver[method](problem, { maxIterations: 300 }))
    expect([status === "converged", optimality > 1]).toEqual([false, true])
  })

  test("the nuclear norm shrinks singular values, in each block", async () => {
    const [u, v] = [Op.fourier([4, 6], { axes: [0] }), Op.dct([4, 6], { axes: [1] })]
    const withValues = (values) =>
      Op.apply(
        Op.compose(u, v),
        Vec.fromFunction([4, 6], ([i, j]) => (i === j ? values[i] : 0)),
      )
    const A = Op.identity([2, 4, 6])
    const [given, expected] = [
      [[5, 2, 0.5, 0], [1e3, 3, 3, 1e-3]],
      [[4, 1, 0, 0], [999, 2, 2, 0]],
    ].map((blocks) => Vec.stack(blocks.map(withValues))) // prettier-ignore
    for (const options of [
      { axis: 2, block: [1, 4] },
      { axis: 1, block: [1, 9] },
    ]) {
      const penalty = Penalty.nuclear(A, { tau: 1, ...options })
      expect(Penalty.value(penalty, given)).toBeCloseTo(1013.501, 9)
      expectClose((await solved(method, { A, b: given, penalty })).x, expected, 1e-4)
    }
  })

  test("TGV keeps a plane, hides its unknown, and respects bounds", async () => {
    const plane = Vec.fromFunction([5, 4], ([i, j]) => 2 * i - j)
    const problem = { A: Op.identity([5, 4]), b: plane, penalty: Penalty.tgv([5, 4], { tau: 1 }) }
    expectClose((await run(Solver[method](problem, { maxIterations: 1000 }))).x, plane, 1e-4)
    const { x, objective } = await solved(method, { ...problem, constraint: { lower: 0, upper: 6 } }, { x0: plane })
    expect([Math.min(...entries(x)) >= 0, Math.max(...entries(x)) <= 6]).toEqual([true, true])
    expect(objective / (Vec.norm(Vec.subtract(x, plane)) ** 2 / 2 + Penalty.value(problem.penalty, x))).toBeCloseTo(
      1,
      4,
    )
  })
})

describe.each([...SPLITTING, "fista", "sparsa"])("%s", (method) => {
  const [A, b] = [Op.identity([4]), Vec.complex([3, -2, 0.5, 9], [0.5, 4, -3, 0])]

  test.each(["float64", "float32"])("holds bounds exactly in %s", async (precision) => {
    const constraint = { lower: Vec.real([0.1, 0.1, -Infinity, 7]), upper: Vec.real([Infinity, 1, 1, 7]) }
    const penalty = Penalty.lp(A, { p: 1, tau: 1 })
    const { x } = await solved(method, { A, b, penalty, constraint }, { precision })
    expectClose(x, Vec.real([2, 0.1, 0, 7]), 3e-3)
    expect([entries(x)[1] >= 0.1, entries(x)[3]]).toEqual([true, 7])
    expectClose((await solved(method, { A, b: Vec.zeros([4]), constraint })).x, Vec.real([0.1, 0.1, 0, 7]), 1e-3)
  })

  test("shrinks separate parts by their own weights", async () => {
    const weights = Vec.real([1, 2], [2, 1])
    const shrunk = async (options) =>
      (await solved(method, { A, b, penalty: Penalty.lp(A, { tau: 1, parts: "separate", weights, ...options }) })).x
    expectClose(await shrunk({ p: 1 }), Vec.complex([2, -1, 0, 8], [0, 2, -1, 0]), 2e-3)
    expectClose(await shrunk({ p: 2 }), Vec.complex([1.5, -1, 0.25, 4.5], [0.5 / 3, 4 / 3, -1, 0]), 2e-3)
    const pairs = Penalty.group(A, { tau: 1, parts: "separate", groups: [[1, 2], [3]] })
    const gain = 1 - 1 / Math.sqrt(4.25)
    const expected = Vec.complex([3, -2 * gain, 0.5 * gain, 8], [0.5, 3.2, -2.4, 0])
    expectClose((await solved(method, { A, b, penalty: pairs })).x, expected, 2e-3)
  })

  test("takes a user's step to the optimum of the built-in term, wherever its value has its zero", async () => {
    const problem = { A: Op.dense(Vec.random([6, 9], { seed: 1 })), b: Vec.random([6], { seed: 2 }) }
    const I = Op.identity([9])
    const { objective } = await solved("solve", { ...problem, penalty: Penalty.lp(I, { p: 1, tau: 0.3 }) })
    for (const shift of [0, -10]) {
      const own = Penalty.proximal(I, { tau: 0.3, prox: soft, value: (v) => sumOfSizes(v) + shift, convex: true })
      expect((await solved(method, { ...problem, penalty: own })).objective - 0.3 * shift).toBeCloseTo(objective, 4)
    }
  })
})

describe("a step without a value", () => {
  const shape = [32]
  const smooth = Op.convolution(shape, Vec.real([0.25, 0.5, 0.25]))
  const denoiser = Penalty.proximal(Op.identity(shape), { tau: 1, prox: (v) => Op.apply(smooth, v) })
  const A = Op.mask(Vec.fromFunction(shape, ([i]) => Number(i % 3 > 0)))
  const b = Op.apply(A, Vec.random(shape, { seed: 1 }))

  test.each(SPLITTING)("%s ends at a fixed point, and claims no gap", async (method) => {
    const { x, gap, objective } = await solved(method, { A, b, penalty: denoiser }, method === "admm" ? { rho: 1 } : {})
    const residual = Op.apply(A, Vec.subtract(b, x))
    // Without `rho`, the step is one over the curvature of the data term.
    expectClose(Op.apply(smooth, Vec.add(x, residual)), x, 2e-3)
    expect([gap, objective]).toEqual([undefined, expect.closeTo(Vec.norm(residual) ** 2 / 2, 9)])
  })

  test("one that has no fixed point is not called converged", async () => {
    const restless = Penalty.proximal(Op.identity(shape), { tau: 1, prox: (v) => Vec.map(v, (t) => (t > 0 ? -5 : 5)) })
    const { status } = await run(Solver.solve({ A, b, penalty: restless }, { maxIterations: 300 }))
    expect(status).not.toBe("converged")
  })

  test("has no value, and FISTA refuses it", async () => {
    expect(() => Penalty.value(denoiser, b)).toThrow(/given a value/)
    expect((await failure(Solver.fista({ A, b, penalty: denoiser }))).message).toMatch(/needs the value.*Use admm/)
  })
})

test("a hard threshold ends at a fixed point of its own step", async () => {
  const prox = (v, step) => Vec.map(v, (t) => (t * t > 2 * step ? t : 0))
  const penalty = Penalty.proximal(Op.identity([3]), { tau: 1, prox, value: (v) => entries(v).filter(Boolean).length })
  const { x, objective } = await solved("solve", { A: Op.identity([3]), b: Vec.real([3, 1, -2]), penalty })
  expect([entries(x), objective]).toEqual([[3, 0, -2], 2.5])
})

test("τ can be chosen for TGV and the nuclear norm", async () => {
  const truth = Vec.fromFunction([20, 20], ([i, j]) => (i + 1) * (1 + j / 10))
  const [A, b] = [Op.identity([20, 20]), Vec.add(truth, Vec.random([20, 20], { seed: 1 }))]
  for (const penalty of [Penalty.tgv([20, 20], { tau: 1 }), Penalty.nuclear(A, { tau: 1, axis: 0 })]) {
    const { solution } = await run(Solver.chooseTau({ A, b, penalty }, { noise: 1, tolerance: 1e-3 }))
    expect(Vec.norm(Vec.subtract(solution.x, truth))).toBeLessThan(0.6 * 20)
  }
})

describe("what makes no sense is a tagged error that names the cause", () => {
  const [A, b] = [Op.identity([2]), Vec.real([1, 2])]
  const own = (functions) => ({ penalty: Penalty.proximal(A, { tau: 1, name: "mine", prox: (v) => v, ...functions }) })
  test.each([
    [{ constraint: { lower: 2, upper: 1 } }, "InputError", /lower bound 2 is above its upper bound 1/],
    [{ constraint: { nonNegative: true, upper: Vec.real([1, -1]) } }, "InputError", /at flat index 1/],
    [{ constraint: { lower: 1, support: Vec.real([1, 0]) } }, "InputError", /support makes it 0/],
    [{ constraint: { lower: NaN } }, "InputError", /constraint.lower must be/],
    [{ constraint: { upper: Vec.real([1, 2, 3]) } }, "ShapeError", /constraint.upper/],
    [{ loss: "l1" }, "InputError", /made with Loss/],
    [{ loss: Loss.poisson(), b: Vec.real([1, -2]) }, "InputError", /count b at flat index 1/],
    [{ loss: Loss.poisson({ background: Vec.real([1, 2, 3]) }) }, "ShapeError", /background/],
    [{ loss: Loss.poisson(), C: Op.diag(b) }, "UnsupportedError", /takes no C/],
    [{ loss: Loss.l1, C: Op.laplacian([2]) }, "UnsupportedError", /only a diagonal C/],
    [{ loss: Loss.within(1), C: Op.zero([2]) }, "UnsupportedError", /positive variances/],
    [own({ prox: () => Vec.real([1]) }), "OperatorError", /"mine" returned the shape \[1\]/],
    [own({ prox: () => Vec.real([1, NaN]) }), "OperatorError", /NaN .* index 1/],
    [own({ prox: () => [1, 2] }), "OperatorError", /did not return a vector/],
    [own({ prox: () => Vec.complex([1, 2], [1, 0]) }), "OperatorError", /problem is real/],
    [own({ value: () => NaN }), "OperatorError", /value function .* returned NaN/],
    [own({ prox: (v) => v.none() }), "OperatorError", /threw/],
  ])("%#", async (part, tag, message) => {
    expect(await failure(Solver.solve({ A, b, ...part }))).toMatchObject({
      _tag: tag,
      message: expect.stringMatching(message),
    })
  })

  test.each([
    () => Loss.huber(0),
    () => Loss.within(-1),
    () => Loss.poisson({ background: -1 }),
    () => Penalty.tgv([4], { tau: 1, ratio: 0 }),
    () => Penalty.nuclear(A, { tau: 1 }),
    () => Penalty.nuclear(Op.identity([2, 2]), { tau: 1, axis: 0, block: [1, 1] }),
    () => Penalty.proximal(A, { tau: 1 }),
    () => Penalty.lp(A, { p: 1, tau: 1, parts: "apart" }),
  ])("%s", (make) => expect(make).toThrow(expect.objectContaining({ _tag: "InputError" })))

  test.each([
    { loss: Loss.l1 },
    { constraint: { upper: 1 } },
    { penalty: Penalty.nuclear(A, { tau: 1, axis: 0 }) },
    { penalty: Penalty.lp(A, { p: 1, tau: 1, parts: "separate" }) },
  ])("a method that cannot take %o names one that can", async (part) => {
    for (const method of ["gcgls", "gcgme", "irls", "firls"]) {
      const { _tag, message } = await failure(Solver[method]({ A, b, ...part }))
      expect(_tag).toBe("UnsupportedError")
      await solved(message.match(/Use (\w+) or solve/)[1], { A, b, ...part })
    }
  })
})
