import * as Effect from "effect/Effect"
import { Op, Penalty, Solver, Vec } from "schur"
import { python, race, save } from "./harness.ts"

const [SIDE, TAU, NOISE] = [256, 0.08, 0.08]

/** A shaded disc and a sloping bar on a bowl. */
const scene = ([i, j]) => {
  const [y, x] = [i / SIDE - 0.5, j / SIDE - 0.5]
  if (Math.hypot(x + 0.15, y) < 0.22) return 0.9 - 2 * Math.hypot(x + 0.2, y + 0.05)
  return x > 0.15 && x < 0.35 && Math.abs(y) < 0.4 ? 0.5 + y : 0.1 + x * x + y * y
}

export default async () => {
  const shape = [SIDE, SIDE]
  const b = Vec.add(Vec.fromFunction(shape, scene), Vec.scale(Vec.random(shape, { seed: 7 }), NOISE))
  const problem = { A: Op.identity(shape), b, penalty: Penalty.tgv(shape, { tau: TAU }) }
  const solve = (maxIterations) => Effect.runPromise(Solver.solve(problem, { maxIterations }))
  const { objective, history } = await solve(1000)
  const goal = objective * (1 + 1e-3)
  const steps = history.findLastIndex((value) => value > goal) + 2
  const [peer, path] = [python(1), await save("b.npy", b)]
  // The textbook takes equal step lengths. The other ratio was the best of 256, 1,024, 4,096 and 16,384 on this picture.
  for (const [title, ratio, target] of [
    ["a NumPy primal-dual loop", 1, 3],
    ["that loop with tuned step lengths", 256, undefined],
  ]) {
    const theirs = await peer.call("tgv_steps", path, TAU, ratio, goal)
    await race(`TGV denoising of 256×256 to 1e-3, against ${title}`, {
      ours: async () => {
        const start = performance.now()
        await solve(steps)
        return performance.now() - start
      },
      peers: [async () => theirs * (await peer.call("time_tgv_step", path, TAU))],
      target,
      rounds: 5,
      note: `${steps} against ${theirs} steps`,
    })
  }
  peer.close()
}
