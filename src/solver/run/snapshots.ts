import * as blas from "../../runtime/machine/blas.ts"
import { Machine } from "../../runtime/machine/machine.ts"
import type { Buffer, Plan } from "../../runtime/machine/plan.ts"
import { finish } from "../../runtime/machine/work.ts"
import type { Vec } from "../../vector/vec.ts"
import { Driver } from "./driver.ts"
import type { Request } from "./solve.ts"

interface Slot {
  readonly buffer: Buffer
  step: number
  copy?: Vec | undefined
}

/**
 * Gives the x of any step, whenever it is asked for, without copying out every one. The latest and the best stay in
 * WebAssembly memory. Any other is computed again, which gives the same bits.
 */
export class Snapshots {
  private readonly latest: Slot
  private readonly best: Slot
  private leastObjective = Infinity
  private replay: Driver | undefined
  /** Whether the driver still stands at the latest step. */
  private live = false

  constructor(
    private readonly request: Request,
    private readonly plan: Plan,
    private readonly driver: Driver,
  ) {
    this.latest = { buffer: plan.vector(driver.x.length), step: -1 }
    this.best = { buffer: plan.vector(driver.x.length), step: -1 }
  }

  /** Keeps the driver's current point. */
  take(): void {
    const { driver } = this
    this.live = true
    for (const slot of driver.objective <= this.leastObjective ? [this.latest, this.best] : [this.latest]) {
      blas.copy(this.plan, slot.buffer, driver.x)
      slot.step = driver.history.length
      slot.copy = undefined
    }
    this.leastObjective = Math.min(this.leastObjective, driver.objective)
  }

  leave(): void {
    this.live = false
  }

  /** Copies out what is kept, before the plan is released. */
  close(): void {
    this.leave()
    for (const slot of [this.latest, this.best]) if (slot.step >= 0) slot.copy = this.at(slot.step)
  }

  at(step: number): Vec {
    const slot = [this.latest, this.best].find((kept) => kept.step === step)
    if (slot) return (slot.copy ??= this.driver.read(slot.buffer))
    return this.replayTo(step).read()
  }

  gapAt(step: number): number | undefined {
    return finish((this.live && step === this.latest.step ? this.driver : this.replayTo(step)).gap())
  }

  /** The replay has a memory of its own, which goes when the last iterate does. */
  private replayTo(step: number): Driver {
    const { problem, options, open } = this.request
    if (!this.replay || this.replay.history.length > step)
      this.replay = finish(Driver.start(open(new Machine()), problem, options))
    while (this.replay.history.length < step) finish(this.replay.advance())
    return this.replay
  }
}
