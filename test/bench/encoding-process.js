// Experiment 1 in a process of its own, on the built package. It prints its peak memory in megabytes.
import * as Effect from "effect/Effect"
import { Op, Penalty, Solver } from "schur"
import { Mri } from "schur/mri"

const anglesDegrees = Array.from({ length: 72 }, (_, k) => 5 * k)
const A = Mri.fieldEncoding({
  ...Mri.halbachField({ size: 64, fieldOfViewMeters: 0.14, anglesDegrees }),
  samples: 101,
  dwell: 5e-6,
})
const b = Op.apply(A, Mri.sheppLogan(64))
for (const F of [Op.identity([64, 64]), Op.gradient([64, 64])]) {
  await Effect.runPromise(
    Solver.irls({ A, b, penalty: Penalty.lp(F, { p: 1, tau: 0.02 }) }, { inner: "gcgme", schedule: "published" }),
  )
}
console.log(process.resourceUsage().maxRSS / 1000)
