import * as Effect from "effect/Effect"
import { Op, Solver, Vec } from "schur"
import { median, python, race, report, save } from "./harness.ts"

const n = 64
const kernels = {
  "a Gaussian blur": (i, j) => Math.exp(-(((i - j) / 4) ** 2) / 2),
  "decaying exponentials": (i, j) => Math.exp(-(i + 1) / 10 ** ((2.5 * j) / n - 0.5)),
}
const peaks = Array.from({ length: n }, (_, j) => Math.exp(-((j - 20) ** 2) / 18) + Math.exp(-((j - 45) ** 2) / 32) / 2)

export default async () => {
  const peer = python(1)
  for (const [name, kernel] of Object.entries(kernels)) {
    const entries = Array.from({ length: n * n }, (_, at) => kernel(Math.floor(at / n), at % n))
    const matrix = Vec.real(entries, [n, n])
    const A = Op.dense(matrix)
    const b = Vec.add(Op.apply(A, Vec.real(peaks)), Vec.scale(Vec.random([n], { seed: 1 }), 1e-3))
    const paths = [await save("a.npy", matrix), await save("b.npy", b)]
    const solve = () => Effect.runPromise(Solver.solve({ A, b, constraint: { nonNegative: true } }))
    const ours = async () => {
      const times = []
      for (let k = 0; k < 20; k++) {
        const start = performance.now()
        await solve()
        times.push(performance.now() - start)
      }
      return median(times)
    }
    await race(`Non-negative least squares on ${name}, ${n} unknowns, against SciPy's nnls`, {
      ours,
      peers: [async () => (await peer.call("nnls", ...paths)).milliseconds],
      target: 1 / 20,
      rounds: 15,
      pause: 0,
    })
    const [{ objective, status }, theirs] = [await solve(), await peer.call("nnls", ...paths)]
    const excess = objective / theirs.objective - 1
    report(
      "Its objective over SciPy's, less 1",
      `${excess.toExponential(1)}, ${status}`,
      status === "converged" && excess < 1e-8,
    )
  }
  peer.close()
}
