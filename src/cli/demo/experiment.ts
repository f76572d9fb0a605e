/**
 * The simulation of de Leeuw den Bouter, van Gijzen and Remis (SN Applied Sciences 1:1736, 2019): a Halbach magnet
 * rotates around a phantom, and IRLS reconstructs it over GCGLS and over GCGME, with four penalties.
 */
import * as Effect from "effect/Effect"
import { Op, Penalty, Solver, Vec } from "../../index.ts"
import { Mri } from "../../mri/index.ts"
import type { Report } from "../progress.ts"

export const SETUP = {
  size: 64,
  fieldOfViewMeters: 0.14,
  angles: 72,
  samples: 101,
  dwellSeconds: 5e-6,
  amplitudeSnr: 20,
  tau: 0.02,
} as const

/** With the skull's 1 as white, the brain and the aliasing would be too dark to see. */
export const WHITE = 0.5

export const METHODS = ["gcgls", "gcgme"] as const

export const PENALTIES = [
  { id: "identity-p1", title: "Image, p = 1", transform: Op.identity, p: 1 },
  { id: "identity-p0.5", title: "Image, p = 1/2", transform: Op.identity, p: 0.5 },
  { id: "gradient-p1", title: "Gradient, p = 1", transform: Op.gradient, p: 1 },
  { id: "gradient-p0.5", title: "Gradient, p = 1/2", transform: Op.gradient, p: 0.5 },
]

export interface Run {
  readonly method: (typeof METHODS)[number]
  readonly x: Vec.Vec
  readonly objective: number
  readonly history: ReadonlyArray<number>
  /** ‖x − phantom‖ / ‖phantom‖ */
  readonly error: number
  readonly seconds: number
}

export interface Comparison {
  readonly id: string
  readonly title: string
  readonly runs: ReadonlyArray<Run>
}

export interface Experiment {
  readonly phantom: Vec.Vec
  readonly signal: Vec.Vec
  readonly comparisons: ReadonlyArray<Comparison>
}

export const simulate = (): { A: Op.Operator; phantom: Vec.Vec; signal: Vec.Vec } => {
  const { size, fieldOfViewMeters, angles, samples, dwellSeconds, amplitudeSnr } = SETUP
  const anglesDegrees = Array.from({ length: angles }, (_, i) => (360 * i) / angles)
  const A = Mri.fieldEncoding({
    ...Mri.halbachField({ size, fieldOfViewMeters, anglesDegrees }),
    samples,
    dwell: dwellSeconds,
  })
  // The field is nearly symmetric about its center, so an empty lower half shows any aliasing.
  const phantom = Mri.sheppLogan(size, { scale: 0.47, centerInHalfWidths: [0, 0.55] })
  const signal = Mri.addNoise(Op.apply(A, phantom), { amplitudeSnr, seed: 0 })
  return { A, phantom, signal }
}

export const errorOf = (x: Vec.Vec, phantom: Vec.Vec): number => Vec.norm(Vec.subtract(x, phantom)) / Vec.norm(phantom)

export const runExperiment: (report: Report) => Effect.Effect<Experiment, Error> = Effect.fnUntraced(function* (
  report: Report,
) {
  const { tau } = SETUP
  report("Simulating the scan", 0)
  const { A, phantom, signal } = simulate()

  const comparisons: Array<Comparison> = []
  for (const { id, title, transform, p } of PENALTIES) {
    const problem = { A, b: signal, penalty: Penalty.lp(transform(phantom.shape), { p, tau }) }
    const runs: Array<Run> = []
    for (const method of METHODS) {
      report(
        `${title}, ${method.toUpperCase()}`,
        (comparisons.length + runs.length / METHODS.length) / PENALTIES.length,
      )
      const start = performance.now()
      const { x, objective, history } = yield* Solver.irls(problem, { inner: method, schedule: "published" })
      const seconds = (performance.now() - start) / 1000
      runs.push({
        method,
        x,
        objective,
        history,
        seconds,
        error: errorOf(x, phantom),
      })
    }
    comparisons.push({ id, title, runs })
  }
  return { phantom, signal, comparisons }
})
