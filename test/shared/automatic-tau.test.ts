import { Op, Penalty, Quality, Solver } from "schur"
import { expect, test } from "vitest"
import { atlasSlice, simulateScan, tuned } from "../support/atlas.ts"
import { run } from "../support/values.ts"

const shape = [128, 128]
const transforms = [Op.wavelet(shape, { family: "db4", levels: 3 }), Op.gradient(shape, { boundary: "periodic" })]
const options = { tolerance: 1e-4 }

test(
  "the automatic τ is near the best over three noise levels and three sampling ratios",
  { timeout: 600_000 },
  async () => {
    const images = await Promise.all([atlasSlice("spgr", 2, 95), atlasSlice("late", 2, 70), atlasSlice("erly", 1, 120)])
    const losses = { gcv: [], sure: [] }
    for (const [i, fraction] of [1, 0.5, 0.3].entries()) {
      for (const [j, noise] of [0.01, 0.04, 0.1].entries()) {
        const { A, b, truth } = simulateScan(images[(i + j) % 3], { fraction, noise, seed: 3 * i + j })
        const problem = (tau) => ({ A, b, penalty: Penalty.lp(transforms[(i + j) % 2], { p: 1, tau }) })
        const best = await tuned(
          async (tau) => Quality.snr((await run(Solver.solve(problem(tau), options))).x, truth),
          noise / 20,
          4 * noise,
          6,
        )
        for (const [rule, extra] of [
          ["gcv", {}],
          ["sure", { noise }],
        ]) {
          losses[rule].push(
            best - Quality.snr((await run(Solver.chooseTau(problem(1), { ...options, ...extra }))).solution.x, truth),
          )
        }
      }
    }
    for (const [rule, list] of Object.entries(losses)) {
      const [mean, worst] = [list.reduce((a, b) => a + b) / list.length, Math.max(...list)]
      console.log(`${rule}: ${mean.toFixed(2)} dB below the best on average, ${worst.toFixed(2)} dB at worst`)
      expect(mean).toBeLessThan(0.5)
      expect(worst).toBeLessThan(1.5)
    }
  },
)
