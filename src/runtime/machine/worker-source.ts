/** The protocol between the pool and its workers, and the workers' code. It is text, so that no bundler has to find a file. */

/** Places in the block of 32-bit signals. Each has a cache line of its own. */
export const Signal = { job: 0, done: 16, sleepers: 32, failed: 48, waiting: 64, firstQueue: 80 } as const
export const QUEUE_STRIDE = 16
/** Each thread's queue has this many chunks of a job. A thread that has emptied its own takes from the others. */
export const CHUNKS = 4
/** A job is its kernel, its items, the scratch address and stride, the counts of arguments and calls, and the arguments. */
export const JOB_HEADER = 6

/** Kernels follow each other within microseconds, so a worker looks this many times before it sleeps. */
const SPINS = 30_000

export const workerSource = `
const { workerData: { modules, names, memory, signals, job, thread, threads } } = require("node:worker_threads")
const kernels = modules.flatMap((module) => {
  const { exports } = new WebAssembly.Instance(module, { env: { memory } })
  return names.map((name) => exports[name])
})
const args = []
const work = (queue) => {
  for (let left; (left = Atomics.sub(signals, ${Signal.firstQueue} + queue * ${QUEUE_STRIDE}, 1)) > 0; ) {
    // The job cannot change while a chunk of it is held.
    const chunk = (queue + 1) * ${CHUNKS} - left
    const each = (threads * ${CHUNKS}) / job[5]
    args.length = 3 + job[4]
    args[0] = Math.floor((job[1] * (chunk % each)) / each)
    args[1] = Math.floor((job[1] * ((chunk % each) + 1)) / each)
    args[2] = job[2] + thread * job[3]
    for (let k = 0; k < job[4]; k++) args[3 + k] = job[${JOB_HEADER} + Math.floor(chunk / each) * job[4] + k]
    try {
      if (args[1] > args[0]) kernels[job[0]].apply(undefined, args)
    } catch {
      Atomics.store(signals, ${Signal.failed}, 1)
    }
    Atomics.add(signals, ${Signal.done}, 1)
    if (Atomics.load(signals, ${Signal.waiting})) Atomics.notify(signals, ${Signal.done})
  }
}
const next = (seen) => {
  for (let spin = 0; spin < ${SPINS}; spin++) if (Atomics.load(signals, ${Signal.job}) !== seen) return
  Atomics.add(signals, ${Signal.sleepers}, 1)
  Atomics.wait(signals, ${Signal.job}, seen)
  Atomics.sub(signals, ${Signal.sleepers}, 1)
}
for (;;) {
  const seen = Atomics.load(signals, ${Signal.job})
  for (let k = 0; k < threads; k++) work((thread + k) % threads)
  next(seen)
}
`
