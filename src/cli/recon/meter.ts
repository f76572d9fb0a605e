/** How far a reconstruction is, from its stage and its steps, and how long it may still take. */
import * as Effect from "effect/Effect"
import type { Stage } from "../../mri/scan/course.ts"
import type { Step } from "../../solver/problem/options.ts"
import type { Report } from "../progress.ts"
import type { ReconFlags } from "./flags.ts"

/** What a job tells of itself while it runs. */
export interface Watcher {
  /** Before the first stage. `maps` says whether they will be estimated. */
  onStart?(plan: { readonly penalty: string; readonly maps: boolean }): void
  onPart?(done: number, count: number): void
  onStage?(stage: Stage): void
  onStep?(step: Step): void
}

/** The usual share of the time, the usual count of steps, and a name. */
const USUAL: Record<Stage, readonly [share: number, steps: number, label: string]> = {
  checks: [4, 0, "checking the scan"],
  noise: [8, 0, "estimating the noise"],
  maps: [14, 0, "estimating coil maps"],
  pilot: [12, 15, "first pass"],
  solve: [28, 30, "solving"],
  patches: [34, 8, "comparing patches"],
}
const TICK_MS = 100
/** Before this, the time left is anyone's guess. */
const SETTLING_MS = 1500

const showTime = (seconds: number): string =>
  seconds < 90 ? `${Math.max(1, Math.round(seconds))} s` : `${Math.round(seconds / 60)} min`

export class Meter implements Watcher {
  private stages: ReadonlyArray<Stage> = []
  private stage: Stage | undefined
  private step: Step | undefined
  private steps = 0
  private part = { done: 0, count: 1 }
  private start = performance.now()

  constructor(private readonly flags: Pick<ReconFlags, "iterations">) {}

  readonly onStart: Watcher["onStart"] = ({ penalty, maps }) => {
    const needs: Record<Stage, boolean> = {
      checks: true,
      noise: maps || penalty !== "none",
      maps,
      pilot: penalty === "adaptive" || penalty === "haar",
      solve: penalty !== "none",
      patches: penalty === "adaptive",
    }
    this.stages = (Object.keys(needs) as Array<Stage>).filter((stage) => needs[stage])
    this.start = performance.now()
  }
  readonly onPart: Watcher["onPart"] = (done, count) => {
    this.part = { done, count }
    this.onStage("checks")
  }
  readonly onStage = (stage: Stage): void => {
    if (stage !== this.stage) [this.stage, this.step, this.steps] = [stage, undefined, 0]
  }
  readonly onStep = (step: Step): void => {
    this.step = step
    this.steps++
  }

  /** From 0 to 1. Where a solve's length is not known, it slows down as it nears the stage's end. */
  get fraction(): number {
    const { stages, stage, steps, part, flags } = this
    if (!stage) return 0
    const sum = (some: ReadonlyArray<Stage>): number => some.reduce((total, each) => total + USUAL[each][0], 0)
    const order = Object.keys(USUAL)
    const before = sum(stages.filter((each) => order.indexOf(each) < order.indexOf(stage)))
    const known = stage === "solve" && flags.iterations
    const within = steps && (known ? Math.min(1, steps / known) : 1 - Math.exp(-steps / USUAL[stage][1]))
    return (part.done + (before + within * sum(stages.filter((each) => each === stage))) / sum(stages)) / part.count
  }

  get label(): string {
    const { stage, step, part, fraction } = this
    const elapsed = performance.now() - this.start
    return [
      part.count > 1 && `part ${part.done + 1} of ${part.count}`,
      stage ? USUAL[stage][2] : "reading",
      step && `${step.method}, step ${step.iterations}`,
      elapsed > SETTLING_MS && fraction > 0 && `about ${showTime((elapsed * (1 - fraction)) / fraction / 1000)} left`,
    ]
      .filter(Boolean)
      .join(", ")
  }
}

/** Reports at every change and in between, while the work runs. */
export const metered = <A, E>(
  meter: Meter,
  report: Report,
  work: (watcher: Watcher) => Effect.Effect<A, E>,
): Effect.Effect<A, E> => {
  const draw = (urgent = false): void => report(meter.label, meter.fraction, urgent)
  const watcher: Watcher = {
    onStart: meter.onStart,
    onPart: meter.onPart,
    onStage: (stage) => (meter.onStage(stage), draw(true)),
    onStep: (step) => (meter.onStep(step), draw(step.iterations === 1)),
  }
  return Effect.acquireUseRelease(
    Effect.sync(() => (draw(), setInterval(draw, TICK_MS))),
    () => work(watcher),
    (timer) => Effect.sync(() => clearInterval(timer)),
  )
}
