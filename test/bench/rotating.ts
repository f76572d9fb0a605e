// RELEASE names a built checkout of the release to compare with.
import { join } from "node:path"
import { pathToFileURL } from "node:url"
import { race, report } from "./harness.ts"

const load = async (root) => {
  const at = (path) => import(pathToFileURL(join(root, path)).href)
  const parts = await Promise.all(["dist/index.js", "dist/mri.js"].map(at))
  return { ...parts[0], ...parts[1], Effect: await at("node_modules/effect/dist/Effect.js") }
}

/** Experiment 1 with total variation, by `solve` on two threads. */
const solverIn = ({ Effect, Mri, Op, Penalty, Solver, Threads }, size) => {
  const anglesDegrees = Array.from({ length: 72 }, (_, k) => 5 * k)
  const field = Mri.halbachField({ size, fieldOfViewMeters: 0.14, anglesDegrees })
  const A = Mri.fieldEncoding({ ...field, samples: 101, dwell: 5e-6 })
  const truth = Mri.sheppLogan(size, { scale: 0.47, centerInHalfWidths: [0, 0.55] })
  const b = Mri.addNoise(Op.apply(A, truth), { amplitudeSnr: 20, seed: 0 })
  const problem = { A, b, penalty: Penalty.lp(Op.gradient(A.domain), { p: 1, tau: 0.02 }) }
  return (options) => Effect.runPromise(Effect.provide(Solver.solve(problem, options), Threads.layer({ count: 2 })))
}

export default async () => {
  if (!process.env.RELEASE) return report("The rotating field against the release", "skipped without RELEASE")
  const libraries = await Promise.all([join(import.meta.dirname, "../.."), process.env.RELEASE].map(load))
  for (const size of [64, 128]) {
    const [ours, theirs] = libraries.map((library) => solverIn(library, size))
    const { objective: least } = await ours({ tolerance: 1e-5 })
    /** Each side gets as many steps as it needs to come within 1e-3, set-up included. */
    const timed = async (solve, options = {}) => {
      const { history } = await solve({ ...options, tolerance: 1e-5 })
      const maxIterations = history.findIndex((value) => value <= 1.001 * least) + 1
      return async () => {
        const start = performance.now()
        await solve({ ...options, maxIterations })
        return performance.now() - start
      }
    }
    const peers = [await timed(theirs)]
    for (const precision of ["float64", "float32"])
      await race(
        `Experiment 1 with total variation at ${size}×${size} in ${precision}, against the release in float64`,
        {
          ours: await timed(ours, { precision }),
          peers,
          target: precision === "float64" ? 2 : undefined,
          rounds: 3,
        },
      )
  }
}
