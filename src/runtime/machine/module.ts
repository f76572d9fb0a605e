import { binaries, type KernelArguments } from "./kernels.generated.ts"

export { kernelNames } from "./kernels.generated.ts"

export type Precision = "float64" | "float32"
export type KernelName = keyof KernelArguments
export type Kernels = Record<KernelName, (from: number, to: number, scratch: number, ...rest: Array<number>) => void>

const compiled = new Map<string, WebAssembly.Module>()

export const kernelModule = (precision: Precision, shared: boolean): WebAssembly.Module => {
  const key = `${precision} ${shared}`
  let module = compiled.get(key)
  if (!module) {
    const { base64, sharedFlagAt } = binaries[precision]
    const text = atob(base64)
    const bytes = new Uint8Array(text.length)
    for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i)
    // The kernels use no atomics, so one flag of the memory import is all that tells the two variants apart.
    bytes[sharedFlagAt] = shared ? 3 : 1
    compiled.set(key, (module = new WebAssembly.Module(bytes)))
  }
  return module
}

export const instantiate = (module: WebAssembly.Module, memory: WebAssembly.Memory): Kernels =>
  new WebAssembly.Instance(module, { env: { memory } }).exports as Kernels
