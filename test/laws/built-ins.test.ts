import fc from "fast-check"
import * as Option from "fp-ts/lib/Option.js"
import { Op, Penalty, Solver, Vec } from "schur"
import { Laws } from "schur/laws"
import { Mri } from "schur/mri"
import { describe, test } from "vitest"
import { Dice } from "../../laws/expression/dice.ts"
import { leaves } from "../../laws/expression/leaves.ts"

const holds = (laws, numRuns) =>
  test.each(laws.map(({ name, property }) => [name, property]))("%s", (_, property) =>
    fc.assert(property, { seed: 1, numRuns }),
  )

describe("expressions", () => holds(Laws.expressions(), 250))
describe("the algebra", () => holds(Laws.algebra(), 25))

describe("operators", () => {
  test.each(Object.keys(leaves))("the leaf %s", async (kind) => {
    for (const [seed, shape] of [[1], [7], [4, 3], [2, 1, 5]].entries())
      await Laws.assert(Laws.operator(leaves[kind](shape, new Dice(seed)).operator), { seed, numRuns: 4 })
  })

  const shape = [46, 35]
  const noise = (seed, of = shape) => Vec.random(of, { seed, complex: true })
  const trajectory = Vec.scale(Vec.random([700, 2], { seed: 1 }), 9)
  const fields = Vec.add(Vec.scale(Vec.random([5, ...shape], { seed: 1 }), 1e-3), Vec.real([0.05]))
  test.each(
    [
      Op.compose(
        Op.mask(
          Vec.real(
            Array.from({ length: 46 }, (_, k) => k % 3),
            [46, 1],
          ),
          shape,
        ),
        Op.fourier(shape),
      ),
      Op.wavelet(shape, { family: "db4" }),
      Op.gradient(shape),
      Op.laplacian(shape),
      Op.convolution(shape, noise(1, [5, 4]), { boundary: "zero" }),
      Op.convolution(shape, noise(1, [5, 4]), { boundary: "reflect" }),
      Op.pad(shape, { before: 3, boundary: "reflect" }),
      Op.patches(shape, { size: 4, stride: 3 }),
      Op.dct(shape),
      Op.radon(shape, { anglesDegrees: [0, 33, 45, 100] }),
      Op.kron(Op.dense(noise(2, [20, 46])), Op.difference([35])),
      Option.toUndefined(Op.inverse(Op.gram(Op.gradient(shape)))),
      Op.scale(Op.fourier(shape), 1e-12),
      Op.diag(Vec.real([1, 1e-20, 1e8])),
      Op.nufft(shape, { trajectory }),
      Op.nufft(shape, { trajectory, accuracy: 1e-2 }),
      Op.compose(
        Op.kron(Op.identity([3]), Op.nufft(shape, { trajectory, accuracy: 1e-4 })),
        Mri.coils(noise(3, [3, ...shape])),
      ),
      Op.compose(
        Op.diag(noise(4, [9, ...shape]), [5, 9, ...shape]),
        Op.fourier([5, 9, ...shape], { axes: [2, 3] }),
        Mri.coils(noise(3, [5, 9, ...shape])),
      ),
      Mri.fieldEncoding({ fields, centerField: 0.05, samples: 40, dwell: 5e-6 }),
    ].map((A) => [Op.show(A), A]),
  )("%s", (_, A) => Laws.assert(Laws.operator(A), { seed: 1, numRuns: 4 }))
})

describe.each([
  ["gcgls", "primal"],
  ["gcgme", "dual"],
])("%s", (name, system) =>
  holds([...Laws.solver(Solver[name]), ...Laws.conjugateGradient(Solver[name], { system })], 15),
)

describe("gcgls and gcgme", () => holds(Laws.schurComplements(Solver.gcgls, Solver.gcgme), 25))
describe("irls", () => holds(Laws.descent(Solver.irls), 15))

test.each([1e-3, 1, 50])("the potentials with δ = %d", (scale) =>
  Laws.assert(
    [Penalty.huber(scale), Penalty.log(scale)].flatMap((each) => Laws.potential(each, { scale })),
    { seed: 1, numRuns: 300 },
  ),
)
