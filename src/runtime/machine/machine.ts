import { Heap } from "./heap.ts"
import { instantiate, kernelModule, type Kernels, type Precision } from "./module.ts"
import { Pool, type Spawn } from "./pool.ts"

/** A memory, the kernels that work in it, and perhaps threads that share both. */
export class Machine {
  readonly heap: Heap
  readonly pool: Pool | undefined
  /** The leases on it, and the bytes in use that will be free by the next turn of the event loop. */
  users = 0
  spareBytes = 0
  private readonly instances: Partial<Record<Precision, Kernels>> = {}

  constructor(parallel?: { readonly threads: number; readonly spawn: Spawn }) {
    this.heap = new Heap(parallel !== undefined)
    this.pool = parallel && new Pool(parallel.threads, this.heap.memory, parallel.spawn)
  }

  kernels(precision: Precision): Kernels {
    return (this.instances[precision] ??= instantiate(
      kernelModule(precision, this.pool !== undefined),
      this.heap.memory,
    ))
  }
}

/** WebAssembly memory cannot shrink, so idle machines beyond this size in all are left to the garbage collector. */
const RETAINED_BYTES = 2 ** 28
/** Each takes 10 GB of address space. */
const MOST_MACHINES = 8

/** They hold free memory between runs, and no values. */
let standing: Array<Machine> = []
let provided: Machine | Lease | undefined

const sizeOf = ({ heap }: Machine): number => heap.memory.buffer.byteLength
const isIdle = ({ users, heap, spareBytes }: Machine): boolean => users === 0 && heap.bytesInUse === spareBytes

const added = (): Machine => standing[standing.push(new Machine()) - 1]

/** An idle machine or a new one, and failing that the smallest. */
const quietest = (): Machine => {
  const idle = standing.find(isIdle)
  if (idle) return idle
  const [smallest] = standing.toSorted((a, b) => sizeOf(a) - sizeOf(b) || a.users - b.users)
  try {
    return standing.length < MOST_MACHINES ? added() : smallest
  } catch (error) {
    if (smallest) return smallest
    throw error
  }
}

/** A machine for one run, taken when it is first needed. Apart from others, a large run's memory goes when it ends. */
export class Lease {
  private taken: Machine | undefined

  get machine(): Machine {
    if (!this.taken) (this.taken = quietest()).users++
    return this.taken
  }

  end(): void {
    if (!this.taken) return
    this.taken.users--
    retireUnneeded(this.taken)
  }
}

/** The machine on which plans open. */
export const ambientMachine = (): Machine =>
  provided instanceof Lease ? provided.machine : (provided ?? standing[0] ?? added())

/** Makes a machine the ambient one during a synchronous call. */
export const onMachine = <A>(machine: Machine | Lease | undefined, call: () => A): A => {
  const outer = provided
  provided = machine
  try {
    return call()
  } finally {
    provided = outer
  }
}

/** After a machine has freed memory. One that is large and nearly empty takes no new work, so that it ends with what it has. */
export const retireUnneeded = (machine: Machine): void => {
  const retained = standing.filter(isIdle).reduce((sum, each) => sum + sizeOf(each), 0)
  const oversized = sizeOf(machine) > RETAINED_BYTES && machine.heap.bytesInUse < sizeOf(machine) / 8
  if (oversized || (isIdle(machine) && retained > RETAINED_BYTES))
    standing = standing.filter((each) => each !== machine)
}
