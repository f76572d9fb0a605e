import { execFileSync } from "node:child_process"
import * as Stream from "effect/Stream"
import { Op, Penalty, Solver } from "schur"
import { Mri } from "schur/mri"
import { python, race, report, save, threadCounts, withThreads } from "./harness.ts"

export default async () => {
  const anglesDegrees = Array.from({ length: 72 }, (_, k) => 5 * k)
  const { fields, centerField } = Mri.halbachField({ size: 64, fieldOfViewMeters: 0.14, anglesDegrees })
  const A = Mri.fieldEncoding({ fields, centerField, samples: 101, dwell: 5e-6 })
  const truth = Mri.sheppLogan(64, { scale: 0.47, centerInHalfWidths: [0, 0.55] })
  const clean = Op.apply(A, truth)
  const problem = {
    A,
    b: Mri.addNoise(clean, { amplitudeSnr: 20, seed: 0 }),
    penalty: Penalty.lp(Op.identity([64, 64]), { p: 1, tau: 0.02 }),
  }

  const peers = threadCounts.map(python)
  for (const peer of peers) await peer.call("build_encoding", await save("fields.npy", fields), centerField, 101, 5e-6)
  const error = await peers[0].call("encoding_error", await save("x.npy", truth), await save("y.npy", clean))

  // The published schedule is ten reweightings of ten steps. Neither side is charged its set-up; NumPy's takes seconds.
  const step = async (onThreads, precision = "float64") => {
    const marks = await onThreads(
      Solver.iterate(problem, { inner: "gcgme", schedule: "published", precision }).pipe(
        Stream.map(({ iterations }) => ({ steps: 10 * iterations, time: performance.now() })),
        Stream.runCollect,
      ),
    )
    const [first, last] = [marks.find(({ steps }) => steps > 0), marks.at(-1)]
    return (last.time - first.time) / (last.steps - first.steps)
  }
  const whole = async (onThreads) => {
    const start = performance.now()
    await onThreads(Solver.irls(problem, { inner: "gcgme", schedule: "published" }))
    return `all 100 with their set-up ${(performance.now() - start).toFixed(0)} ms`
  }
  for (const count of threadCounts) {
    await withThreads(count, (onThreads) =>
      race(`A GCGME step of experiment 1 on ${count} thread(s), against NumPy's dense A and Aᴴ`, {
        ours: () => step(onThreads),
        peers: peers.map((peer) => () => peer.call("time_encoding")),
        target: count > 1 ? 15 : 8,
        note: async () => `${await whole(onThreads)}; signal error ${error.toExponential(1)}`,
      }),
    )
  }
  await withThreads(2, (onTwo) =>
    race("That step on two threads in float32, against float64", {
      ours: () => step(onTwo, "float32"),
      peers: [() => step(onTwo)],
      target: 1.6,
      rounds: 15,
    }),
  )
  const megabytes = Number(execFileSync(process.execPath, [`${import.meta.dirname}/encoding-process.js`]))
  report(
    "Peak memory of experiment 1",
    `${megabytes.toFixed(0)} MB (limit 250) against ${(await peers[0].call("peak_megabytes")).toFixed(0)} MB`,
    megabytes < 250,
  )
  for (const peer of peers) peer.close()
}
