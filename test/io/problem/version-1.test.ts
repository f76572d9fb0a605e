/** The fixture stands for the files that users have saved. It may gain entries, but those in it never change. */
import { readFileSync } from "node:fs"
import * as Effect from "effect/Effect"
import * as Option from "fp-ts/lib/Option.js"
import { Op, Penalty, Vec } from "schur"
import { Io } from "schur/io"
import { Mri } from "schur/mri"
import { expect, test } from "vitest"
import { kinds } from "../../../src/io/problem/operators.ts"
import { coils } from "../../../src/operator/kinds/coils.ts"
import { matrix, run } from "../../support/values.ts"
import { matWriter } from "../files.ts"
import { exact } from "./exact.ts"

const text = readFileSync(new URL("../fixtures/version-1.json", import.meta.url), "utf8")
const { double, file } = matWriter()
const load = () => Effect.succeed(file(double("y", [1, 1], [0]), double("x", [4, 1], [4, 3, 2, 1])))

const shape = [2, 2]
const image = (...values) => Vec.real(values, shape)

const A = Op.vstack(
  Op.compose(
    Op.mask(Vec.real([1, 0]), shape),
    Op.fourier(shape, { axes: [1], centered: false }),
    Op.diag(Vec.complex([1, 2, 3, 4], [0, -1, 0.5, 0], shape)),
  ),
  Op.add(
    Op.scale(Op.identity(shape), { re: 0, im: 2 }),
    Op.scale(Option.toUndefined(Op.inverse(Op.laplacian(shape))), 0.5),
    Op.convolution(shape, Vec.real([1, -2]), { boundary: "zero" }),
  ),
  Op.kron(Op.dense(image(1, 2, 3, 4)), Op.sparse({ shape, rows: [0, 1], columns: [1, 1], values: [5, 6] })),
  Op.compose(Op.blockDiag(Op.identity([1]), Op.zero([3], [1])), Op.reshape(shape, [4])),
  Op.hstack(Op.select([1, 2], [1]), Op.select([1, 2], [0])),
  coils(Vec.real([1, 2, 3, 4], [1, 2, 2])),
  Mri.fieldEncoding({
    fields: Vec.real([0.05, 0.0501, 0.0499, 0.0502], [1, 2, 2]),
    centerField: 0.05,
    samples: 2,
    dwell: 5e-6,
    startTime: 1e-6,
    sensitivity: image(1, 0.5, 0.25, 2),
    t2: image(0.1, Infinity, 0.1, 0.1),
    gamma: 267.5e6,
    accuracy: 1e-8,
  }),
)

const problem = {
  A,
  b: Vec.real(Array.from({ length: 21 }, (_, i) => i + 1)),
  C: Op.diag(Vec.real([2]), [21]),
  penalty: Penalty.sum(
    Penalty.lp(Op.wavelet(shape, { family: "db2", levels: 1, axes: [0] }), {
      p: 0.5,
      tau: 0.1,
      weights: image(1, 2, 1, 2),
      prior: image(1, 0, 0, 1),
    }),
    Penalty.group(Op.gradient(shape, { boundary: "neumann" }), { groups: { axis: 0 }, tau: 0.2 }),
    Penalty.group(Op.identity(shape), {
      groups: [
        [0, 1],
        [1, 3],
      ],
      overlap: "share",
      p: 1.5,
      tau: 0.3,
    }),
    Penalty.make(Op.difference(shape, { axis: 0, boundary: "periodic" }), { potential: Penalty.huber(0.01), tau: 0.4 }),
    Penalty.make(Op.adjoint(Op.fourier(shape)), {
      potential: Penalty.log(2),
      groups: [[2, 0]],
      weights: [3],
      tau: 0.5,
    }),
    Penalty.quadratic(Op.gram(Op.difference(shape)), { tau: 0.6, prior: image(4, 3, 2, 1) }),
  ),
  constraint: { real: true, nonNegative: false, support: image(1, 1, 0, 1) },
}

const options = {
  method: "irls",
  tolerance: 1e-5,
  maxIterations: 7,
  precision: "float32",
  inner: "gcgls",
  schedule: "safeguarded",
  outerIterations: 6,
  innerIterations: 5,
  epsilon: 1e-4,
  rho: 3,
  preconditioner: "jacobi",
  x0: image(1, 2, 3, 4),
}

const imaging = readFileSync(new URL("../fixtures/version-1-imaging.json", import.meta.url), "utf8")

test("the fixture of imaging operators means what it always meant", async () =>
  expect(await run(Io.decodeOperator(imaging))).toEqual(
    Op.compose(
      Op.dct([2, 2, 2], { axes: [1, 2] }),
      Op.patches([2, 5], {
        size: 2,
        positions: [
          [0, 3],
          [0, 1],
        ],
      }),
      Op.radon([3, 4], { anglesDegrees: [0, 60] }),
      Op.pad([2, 2], { before: [1, 0], after: [0, 2], boundary: "reflect" }),
    ),
  ))

test("the fixtures have every kind of operator", () => {
  const models = readFileSync(new URL("../fixtures/version-1-models.json", import.meta.url), "utf8")
  const used = new Set([...(text + models + imaging).matchAll(/"op": "(\w+)"/g)].map(([, tag]) => tag))
  expect([...used].sort()).toEqual(Object.keys(kinds).sort())
})

test("the fixture means what it always meant", async () => {
  const decoded = await run(Io.decodeProblem(text, { load }))
  expect(exact(decoded)).toEqual(exact({ problem, options }))
  expect(Op.toDense(decoded.problem.A)).toEqual(Op.toDense(A))
})

test("all of it can be written, and read again", async () => {
  const written = await run(Io.encodeProblem(problem, options))
  expect(exact(await run(Io.decodeProblem(written)))).toEqual(exact({ problem, options }))
})

test("an operator by itself carries the version", async () => {
  const saved = '{ "version": 1, "operator": { "op": "dense", "values": { "shape": [1, 2], "re": [1, -0.0] } } }\n'
  expect(await run(Io.encodeOperator(matrix([[1, -0]])))).toBe(saved)
  expect(exact(await run(Io.decodeOperator(saved)))).toEqual(exact(matrix([[1, -0]])))
})
