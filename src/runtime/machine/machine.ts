import { Heap } from "./heap.ts"
import { instantiate, kernelModule, type Kernels, type Precision } from "./module.ts"
import { Pool, type Spawn } from "./pool.ts"

/** A memory, the kernels that work in it, and perhaps threads that share both. */
export class Machine {
  readonly heap: Heap
  readonly pool: Pool | undefined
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

/** WebAssembly memory cannot shrink, so an idle machine larger than this is left to the garbage collector. */
const RETAINED_BYTES = 2 ** 28

let standing: Machine | undefined
let provided: Machine | undefined

/** The machine on which plans open. It holds free memory between runs, and no values. */
export const ambientMachine = (): Machine => provided ?? (standing ??= new Machine())

/** Makes a machine the ambient one during a synchronous call. */
export const onMachine = <A>(machine: Machine | undefined, call: () => A): A => {
  const outer = provided
  provided = machine
  try {
    return call()
  } finally {
    provided = outer
  }
}

export const retireIfIdle = (machine: Machine): void => {
  const { bytesInUse, memory } = machine.heap
  if (machine === standing && bytesInUse === 0 && memory.buffer.byteLength > RETAINED_BYTES) standing = undefined
}
