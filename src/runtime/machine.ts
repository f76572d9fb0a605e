import { Heap } from "./heap.ts"
import { instantiate, kernelModule, type Kernels, type Precision } from "./module.ts"

/** A memory and the kernels that work in it. */
export class Machine {
  readonly heap = new Heap(false)
  private readonly instances: Partial<Record<Precision, Kernels>> = {}

  kernels(precision: Precision): Kernels {
    return (this.instances[precision] ??= instantiate(kernelModule(precision, false), this.heap.memory))
  }
}

/** WebAssembly memory cannot shrink, so an idle machine larger than this is left to the garbage collector. */
const RETAINED_BYTES = 2 ** 28

let ambient: Machine | undefined

/** The machine that plans share unless they are given one. It holds free memory between runs, and no values. */
export const ambientMachine = (): Machine => (ambient ??= new Machine())

export const retireIfIdle = (machine: Machine): void => {
  const { bytesInUse, memory } = machine.heap
  if (machine === ambient && bytesInUse === 0 && memory.buffer.byteLength > RETAINED_BYTES) ambient = undefined
}
