import { setFlagsFromString } from "node:v8"
import { runInNewContext } from "node:vm"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import { Op, Penalty, Solver, Vec } from "schur"
import { Mri } from "schur/mri"
import { run } from "../support/values.ts"
import { report } from "./harness.ts"

const problemOf = (n, F) => {
  const A = Op.compose(Op.mask(Mri.variableDensityMask([n, n], { fraction: 0.3, seed: 1 })), Op.fourier([n, n]))
  return { A, b: Op.apply(A, Vec.random([n, n], { seed: 2 })), penalty: Penalty.lp(F([n, n]), { p: 1, tau: 0.01 }) }
}
const endless = { tolerance: 0, maxIterations: 1e9 }
const db4 = (shape) => Op.wavelet(shape, { family: "db4" })

const crowd = async () => {
  const problem = problemOf(128, db4)
  const solves = Effect.all(
    Array.from({ length: 64 }, () => Solver.fista(problem, endless)),
    { concurrency: "unbounded" },
  )
  let [worst, last] = [0, performance.now()]
  const timer = setInterval(() => {
    worst = Math.max(worst, performance.now() - last)
    last = performance.now()
  }, 1)
  await run(Effect.timeoutOption(solves, 8000))
  clearInterval(timer)
  report("A timer beside 64 solves of 128×128", `waits at most ${worst.toFixed(0)} ms (limit 50), over 8 s`, worst < 50)
}

const lateness = async () => {
  let worst = 0
  const variants = [
    { method: "irls", inner: "gcgme" },
    { method: "irls", inner: "gcgls" },
    { method: "admm" },
    { method: "fista" },
    {},
  ]
  for (const F of [Op.gradient, db4]) {
    for (const options of variants) {
      // The short ones fall in the set-up, the ordering and the factorization.
      for (const timeout of [2, 15, 40, 80, 130, 200, 300]) {
        const solve = Solver.solve(problemOf(256, F), { ...options, ...endless })
        const start = performance.now()
        await run(Effect.timeoutOption(solve, timeout))
        worst = Math.max(worst, performance.now() - start - timeout)
      }
    }
  }
  report(
    "A 256×256 solve stops after its timeout",
    `within ${worst.toFixed(0)} ms (limit 50), over 70 solves`,
    worst <= 50,
  )
}

const growth = async () => {
  setFlagsFromString("--expose-gc")
  const collect = runInNewContext("gc")
  const megabytes = []
  let interrupted = 0
  for (let k = 0; k < 1000; k++) {
    const solve = Solver.irls(problemOf(48, k % 4 < 2 ? Op.gradient : db4), k % 2 ? endless : { maxIterations: 2 })
    interrupted += Number(Option.isNone(await run(Effect.timeoutOption(solve, k % 2 ? 1 : 1e5))))
    if (k !== 199 && k !== 999) continue
    // Array buffers are freed by a sweep that follows the collection.
    for (let round = 0; round < 3; round++) await run(Effect.andThen(Effect.sync(collect), Effect.sleep(50)))
    const { heapUsed, external } = process.memoryUsage()
    megabytes.push((heapUsed + external) / 1e6)
  }
  const [early, late] = megabytes
  report(
    "Memory over 1,000 solves",
    `${early.toFixed(1)} MB after 200 and ${late.toFixed(1)} MB after 1,000; ${interrupted} interrupted`,
    late < early + 3,
  )
}

export default async () => {
  await lateness()
  await crowd()
  await growth()
}
