/**
 * Clusters often cap a process's address space, as `ulimit -v` does. V8 reserves 10 GB of it for each WebAssembly memory,
 * unless it was started with a flag that makes it check bounds in code.
 */
import { spawn } from "node:child_process"
import { readFileSync } from "node:fs"
import { constants } from "node:os"

const FLAG = "--disable-wasm-trap-handler"
/** Under a higher cap there is room for V8's own way. */
const ROOMY = 2 ** 37
/** What Node takes by itself. */
const NODE_BYTES = 1.2 * 2 ** 30

const capInBytes = (): number => {
  try {
    return Number(/^Max address space\s+(\d+)/m.exec(readFileSync("/proc/self/limits", "utf8"))?.[1] ?? Infinity)
  } catch {
    return Infinity
  }
}

/** The kernels' share of the address space. The rest is for arrays, threads and the HDF5 library. */
export const kernelBytes = (): number => Math.max(0, capInBytes() - NODE_BYTES) / 3

/** Runs this command again with the flag, if it needs it, and then gives the exit code. */
export const underCap = (): Promise<number> | undefined => {
  const { execArgv, execPath, argv, env } = process
  if (capInBytes() >= ROOMY || `${execArgv} ${env.NODE_OPTIONS}`.includes(FLAG)) return undefined
  // The C library would reserve 64 MB for each thread.
  const child = spawn(execPath, [FLAG, ...execArgv, ...argv.slice(1)], {
    stdio: "inherit",
    env: { MALLOC_ARENA_MAX: "2", ...env },
  })
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) process.on(signal, () => child.kill(signal))
  return new Promise((resolve, reject) =>
    child.on("error", reject).on("exit", (code, signal) => resolve(code ?? 128 + constants.signals[signal!])),
  )
}
