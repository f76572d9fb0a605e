import { Op, Penalty, Solver, Vec } from "schur"
import { describe, expect, test } from "vitest"
import { python } from "../support/python.ts"
import { run } from "../support/values.ts"

const range = (count, at = (k) => k) => Array.from({ length: count }, (_, k) => at(k))
const list = (v) => [...Vec.toArrays(v).re]
const [side, n] = [18, 324]
const flat = Op.reshape([side, side], [n])
const gaussian = Op.scale(Op.dense(Vec.random([130, n], { seed: 1 })), 130 ** -0.5)
const unevenColumns = Op.compose(gaussian, Op.diag(Vec.real(range(n, (k) => 10 ** (-(k % 7) / 4)))))
const blur = Op.compose(
  flat,
  Op.convolution(
    [side, side],
    Vec.real(
      range(25, () => 1 / 25),
      [5, 5],
    ),
  ),
)
const truth = Vec.real(
  range(n, (k) => (k % side > 5 && k > 90 && k < 180 ? 1 : k % 53 === 0 ? -2 : 0)),
  [side, side],
)

const kinds = {
  lasso: { F: flat, groups: range(n, (k) => [k]) },
  overlapping: { F: flat, groups: range(n / 4 - 1, (g) => range(8, (k) => 4 * g + k)) },
  anisotropic: { F: Op.gradient([side, side]), groups: range(2 * n, (k) => [k]) },
  isotropic: { F: Op.gradient([side, side]), groups: range(n, (k) => [k, n + k]) },
}
const models = { Gaussian: Op.compose(gaussian, flat), uneven: Op.compose(unevenColumns, flat), blur }
const problems = Object.entries(kinds).flatMap(([name, kind]) =>
  Object.entries(models).map(([model, A]) => {
    const b = Vec.add(Op.apply(A, truth), Vec.scale(Vec.random(A.codomain, { seed: 2 }), 0.02))
    return { name, model, A, b, tau: model === "Gaussian" ? 0.02 : 0.003, ...kind }
  }),
)
const optima = python(
  new URL("optimum.py", import.meta.url),
  problems.map(({ name, A, b, F, groups, tau }) => ({
    name,
    A: list(Op.toDense(A)),
    b: list(b),
    F: list(Op.toDense(F)),
    groups,
    tau,
  })),
)

describe.each(problems.map((problem, k) => ({ ...problem, optimum: optima[k] })))(
  "$name with a $model A",
  ({ name, A, b, F, groups, tau, optimum }) => {
    test.each(["solve", "irls", "firls", "fista", "sparsa", "admm"])(
      "%s ends within 1e-3 of the optimum at every scale",
      async (method) => {
        for (const size of [1e-6, 1, 1e6]) {
          const penalty =
            groups[0].length === 1
              ? Penalty.lp(F, { p: 1, tau: tau * size })
              : Penalty.group(F, { groups: name === "isotropic" ? { axis: 0 } : groups, tau: tau * size })
          const { objective } = await run(Solver[method]({ A, b: Vec.scale(b, size), penalty }))
          const excess = objective / size ** 2 / optimum - 1
          expect(excess).toBeLessThan(1e-3)
          expect(excess).toBeGreaterThan(-2e-6)
        }
      },
    )
  },
)
