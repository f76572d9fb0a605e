import { Op, Vec } from "schur"
import { Mri } from "schur/mri"
import { describe, test } from "vitest"
import * as Scanner from "../../../laws/oracle/scanner-models.ts"
import { applyIn } from "../../../src/operator/core/apply.ts"
import { openPlan, using } from "../../../src/runtime/machine/plan.ts"
import { finish } from "../../../src/runtime/machine/work.ts"
import { expectMatrix } from "../../support/accuracy.ts"
import { coilMaps, tabulate } from "../../support/scans.ts"
import { expectClose } from "../../support/values.ts"

const shape = [6, 7]
const fields = Vec.add(Vec.scale(Vec.random([4, ...shape], { seed: 1 }), 2e-3), Vec.real([0.05]))

describe.each([
  ["a start time", { startTime: 1.3e-4 }],
  ["a start before the echo", { startTime: -1e-4, t2: 2e-4 }],
  ["one T2", { t2: 1e-4, gamma: 2.5e8 }],
  ["three tissues", { t2: tabulate(shape, (i, j) => [5e-5, 3e-4, Infinity][(i + j) % 3]), startTime: 2e-5 }],
  ["a T2 for each pixel", { t2: tabulate(shape, (i, j) => 3e-5 * (1 + i + j / 7)), startTime: 2e-5 }],
  ["a sensitivity", { sensitivity: Vec.random(shape, { seed: 2, complex: true }) }],
  ["coils and decay", { sensitivity: coilMaps(3, shape), t2: tabulate(shape, (i, j) => 1e-4 * (1 + i + j / 7)) }],
])("with %s", (_, extra) => {
  const options = { fields, centerField: 0.05, samples: 41, dwell: 5e-6, ...extra }
  const matrix = Scanner.fieldEncoding(options)
  test.each([1e-2, 1e-6, 1e-10])("it is the signal equation to within %d", (accuracy) =>
    expectMatrix(Mri.fieldEncoding({ ...options, accuracy }), matrix, accuracy),
  )
})

test.each([
  [[1], 1, 1],
  [[5, 7], 3, 9],
  [[67, 65], 11, 40],
])("float32 agrees with float64 on %j, with %d readouts of %d samples", (shape, readouts, samples) => {
  const fields = Vec.add(Vec.scale(Vec.random([readouts, ...shape], { seed: 1 }), 1e-3), Vec.real([0.05]))
  const A = Mri.fieldEncoding({ fields, centerField: 0.05, samples, dwell: 5e-6, startTime: 1e-5, accuracy: 1e-12 })
  for (const B of [A, Op.adjoint(A)]) {
    const x = Vec.random(B.domain, { seed: 2, complex: true })
    expectClose(finish(using(openPlan(true, "float32"), (plan) => applyIn(plan, B, x))), Op.apply(B, x), 2e-6)
  }
})
