import * as Stream from "effect/Stream"
import { Solver } from "schur"
import { run } from "../support/values.ts"
import { race } from "./harness.ts"
import { problems } from "./problems.ts"

const timed = (effect) => async () => {
  const start = performance.now()
  await run(effect)
  return performance.now() - start
}

export default async () => {
  const all = problems()
  for (const name of ["Fourier, wavelet ℓ1", "Fourier, total variation", "Fourier, weak Laplacian", "Halbach, ℓ1"]) {
    const options = { tolerance: 0, maxIterations: name.includes("Laplacian") ? 40 : 100 }
    await race(`A stream whose x is never read, against solve: ${name}`, {
      ours: timed(Stream.runDrain(Solver.iterate(all[name], options))),
      peers: [timed(Solver.solve(all[name], options))],
      rounds: 21,
      pause: 10,
    })
  }
}
