import * as Data from "effect/Data"
import { kernelModule, type KernelName, kernelNames, type Kernels, type Precision } from "./module.ts"
import { CHUNKS, JOB_HEADER, QUEUE_STRIDE, Signal, workerSource } from "./worker-source.ts"

/** A worker thread died or stopped answering. */
export class ThreadError extends Data.TaggedError("ThreadError")<{ readonly message: string }> {}

/** As much of Node's worker threads as the pool uses. */
export interface WorkerThread {
  on(event: "error" | "exit", listener: (detail: unknown) => void): unknown
  unref(): void
  terminate(): Promise<unknown>
}

export type Spawn = (source: string, workerData: object) => WorkerThread

/** One or two calls of a kernel over the same items. Thread t has the scratch space from `scratch + t·stride` on. */
export interface Task {
  readonly precision: Precision
  readonly name: KernelName
  readonly items: number
  readonly scratch: number
  readonly stride: number
  readonly calls: ReadonlyArray<ReadonlyArray<number>>
}

const PRECISIONS: ReadonlyArray<Precision> = ["float64", "float32"]
/** Below this many operations, handing work to another core takes longer than doing it. */
const LEAST_COST = 100_000
const SPINS = 20_000
/** A worker's chunk is no larger than the caller's own. It is given up after this long, plus many times the caller's. */
const PATIENCE_MS = 4000

/** Threads that share each large kernel call with the caller. They start with the first one, and sleep when idle. */
export class Pool {
  readonly workers: Array<WorkerThread> = []
  private readonly signals: Int32Array
  private readonly job = new Float64Array(new SharedArrayBuffer(8 * 64))
  private failure: string | undefined
  private aloneUntil = 0

  constructor(
    readonly threads: number,
    private readonly memory: WebAssembly.Memory,
    private readonly spawn: Spawn,
  ) {
    this.signals = new Int32Array(new SharedArrayBuffer(4 * (Signal.firstQueue + threads * QUEUE_STRIDE)))
  }

  /** Not for small calls, nor for a while after a worker has kept the caller waiting: the cores are then taken. */
  worthSharing(cost: number): boolean {
    return cost >= LEAST_COST && (this.failure !== undefined || performance.now() >= this.aloneUntil)
  }

  /** Returns when all items are done. The caller does whatever no worker has taken, so it never waits for one to start. */
  run(kernels: Kernels, { precision, name, items, scratch, stride, calls }: Task): void {
    const { signals, job, threads } = this
    this.start()
    this.check()
    job[0] = PRECISIONS.indexOf(precision) * kernelNames.length + kernelNames.indexOf(name)
    job[1] = items
    job[2] = scratch
    job[3] = stride
    job[4] = calls[0].length
    job[5] = calls.length
    calls.forEach((args, call) => job.set(args, JOB_HEADER + call * args.length))
    Atomics.store(signals, Signal.done, 0)
    for (let queue = 0; queue < threads; queue++)
      Atomics.store(signals, Signal.firstQueue + queue * QUEUE_STRIDE, CHUNKS)
    Atomics.add(signals, Signal.job, 1)
    if (Atomics.load(signals, Signal.sleepers)) Atomics.notify(signals, Signal.job)

    const [start, chunks] = [performance.now(), threads * CHUNKS]
    const each = chunks / calls.length
    let own = 0
    for (let queue = 0; queue < threads; queue++) {
      for (let left; (left = Atomics.sub(signals, Signal.firstQueue + queue * QUEUE_STRIDE, 1)) > 0; own++) {
        const chunk = (queue + 1) * CHUNKS - left
        const from = Math.floor((items * (chunk % each)) / each)
        const to = Math.floor((items * ((chunk % each) + 1)) / each)
        if (to > from) kernels[name](from, to, scratch, ...calls[Math.floor(chunk / each)])
      }
    }
    this.await(chunks - own, start)
  }

  async close(): Promise<void> {
    this.failure ??= "was closed with the layer that provided it"
    await Promise.all(this.workers.map((worker) => worker.terminate()))
  }

  /** Starts the workers, if that has not happened yet. */
  start(): void {
    if (this.workers.length > 0 || this.failure !== undefined) return
    const { memory, signals, job, threads } = this
    const modules = PRECISIONS.map((precision) => kernelModule(precision, true))
    try {
      for (let thread = 1; thread < threads; thread++) {
        const worker = this.spawn(workerSource, { modules, names: kernelNames, memory, signals, job, thread, threads })
        worker.on("error", (error) => (this.failure ??= `failed (${error})`))
        worker.on("exit", () => (this.failure ??= "died"))
        worker.unref()
        this.workers.push(worker)
      }
    } catch (error) {
      this.failure = `could not be started (${error})`
    }
  }

  private await(chunks: number, start: number): void {
    const { signals } = this
    for (let spin = 0; spin < SPINS && Atomics.load(signals, Signal.done) < chunks; spin++);
    if (Atomics.load(signals, Signal.done) < chunks) {
      const idleFrom = performance.now()
      Atomics.store(signals, Signal.waiting, 1)
      // Waits are counted, not timed, so that a suspended process does not blame its workers.
      let waits = (PATIENCE_MS + 50 * (performance.now() - start)) / 10
      for (let done; (done = Atomics.load(signals, Signal.done)) < chunks && waits > 0; waits--)
        Atomics.wait(signals, Signal.done, done, 10)
      Atomics.store(signals, Signal.waiting, 0)
      const idle = performance.now() - idleFrom
      if (idle > 1 + idleFrom - start) this.aloneUntil = idleFrom + Math.min(8 * idle, 500)
      if (Atomics.load(signals, Signal.done) < chunks) this.failure ??= "stopped answering"
    }
    if (Atomics.load(signals, Signal.failed)) this.failure ??= "failed in a kernel"
    this.check()
  }

  private check(): void {
    if (this.failure)
      throw new ThreadError({
        message: `A worker thread ${this.failure}. Run the solve again with a new Threads.layer, or without one.`,
      })
  }
}
