import { spawn, spawnSync } from "node:child_process"
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { availableParallelism, tmpdir } from "node:os"
import { join } from "node:path"
import { createInterface } from "node:readline"
import { setTimeout as sleep } from "node:timers/promises"
import * as Effect from "effect/Effect"
import * as ManagedRuntime from "effect/ManagedRuntime"
import { Threads } from "schur"
import { Io } from "schur/io"

// Where this is set, every Node process parses a bundle of certificates before it starts.
delete process.env.NODE_EXTRA_CA_CERTS

export const cores = availableParallelism()
export const threadCounts = [...new Set([1, cores])]

export const folder = mkdtempSync(join(tmpdir(), "schur-bench-"))
process.on("exit", () => rmSync(folder, { recursive: true }))

export const save = async (name, values, options?) => {
  for (const file of [await Effect.runPromise(Io.write(name, values, options))].flat())
    writeFileSync(join(folder, file.name), file.bytes)
  return join(folder, name)
}

/** Reads a pair of BART files from the folder. */
export const loadCfl = async (stem) => {
  const [file, header] = ["cfl", "hdr"].map((extension) => ({
    name: `${stem}.${extension}`,
    bytes: readFileSync(join(folder, `${stem}.${extension}`)),
  }))
  return (await Effect.runPromise(Io.read({ ...file, beside: [header] }))).values
}

/** Gives `use` a function that runs effects on one pool. */
export const withThreads = async (count, use) => {
  const runtime = ManagedRuntime.make(Threads.layer({ count }))
  try {
    return await use((effect) => runtime.runPromise(effect))
  } finally {
    await runtime.dispose()
  }
}

/** Runs a whole process in the folder. */
export const execute = (command, env = {}) => {
  const start = performance.now()
  const { status, stdout, stderr, error } = spawnSync("/usr/bin/time", ["-f", "%M", ...command], {
    cwd: folder,
    env: { ...process.env, ...env },
    encoding: "utf8",
  })
  const milliseconds = performance.now() - start
  if (status !== 0)
    throw new Error(`${command.join(" ")} failed. The benchmark needs Debian's bart and time.\n${error ?? stderr}`)
  return { milliseconds, stdout, megabytes: Math.round(Number(stderr.trim().split("\n").at(-1)) / 1000) }
}

export const schur = (line) =>
  execute([process.execPath, join(import.meta.dirname, "../../dist/cli/schur.js"), ...line.split(" ")])

export const bart = (line, threads = cores) =>
  execute(["bart", ...line.split(" ")], { OMP_NUM_THREADS: String(threads) })

/** BART at each thread count, as peers for `race`. */
export const barts = (line) => threadCounts.map((threads) => () => bart(line, threads).milliseconds)

export const quantile = (values, q) => values.toSorted((a, b) => a - b)[Math.round(q * (values.length - 1))]
export const median = (values) => quantile(values, 0.5)

/** The median milliseconds of a call. */
export const time = (call, repeats) =>
  median(
    Array.from({ length: repeats }, () => {
      const start = performance.now()
      call()
      return performance.now() - start
    }),
  )

/** A Python process that answers calls to the functions of peers.py. */
export const python = (threads) => {
  // These two pin OpenBLAS to an older, slower kernel.
  const { OPENBLAS_CORETYPE, OPENBLAS_L2_SIZE, ...env } = process.env
  const child = spawn(process.env.PYTHON ?? "/usr/bin/python3", [join(import.meta.dirname, "peers.py")], {
    env: { ...env, OPENBLAS_NUM_THREADS: String(threads) },
    stdio: ["pipe", "pipe", "inherit"],
  })
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]()
  return {
    call: async (name, ...args) => {
      child.stdin.write(`${JSON.stringify([name, ...args])}\n`)
      const { value, done } = await lines.next()
      if (done)
        throw new Error("The Python peer stopped. It needs Debian's python3-numpy, python3-scipy and python3-pywt.")
      return JSON.parse(value)
    },
    close: () => child.stdin.end(),
  }
}

const digits = (value) => Number(value.toPrecision(3))

export const report = (name, text, met) => {
  console.log(`${met === undefined ? "     " : met ? "met  " : "MISS "} ${name}: ${text}`)
  if (met === false) process.exitCode = 1
}

/** Times us and each variant of the peer in turn, and reports the ratio to the fastest variant. Each call gives milliseconds. */
export const race = async (name, { ours, peers, target, rounds = 9, pause = 120, note = "" }) => {
  const sides = [ours, ...peers]
  const times = sides.map(() => [])
  for (let round = -1; round < rounds; round++) {
    for (const [k, side] of sides.entries()) {
      // The threads of the side before may still be spinning.
      await sleep(pause)
      const elapsed = await side()
      if (round >= 0) times[k].push(elapsed)
    }
  }
  const [own, ...others] = times
  const best = others.reduce((a, b) => (median(a) <= median(b) ? a : b))
  const ratios = best.map((elapsed, round) => elapsed / own[round])
  const spread = `${digits(quantile(ratios, 0.25))} to ${digits(quantile(ratios, 0.75))}`
  const goal = target === undefined ? "" : `, target ${target}×`
  const text = `${digits(median(ratios))}× (${spread}${goal}); ${digits(median(own))} against ${digits(median(best))} ms`
  const extra = typeof note === "function" ? await note() : note
  report(name, extra ? `${text}; ${extra}` : text, target === undefined ? undefined : median(ratios) >= target)
}
