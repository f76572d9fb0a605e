import { fileURLToPath } from "node:url"
import { describe, expect, test } from "vitest"
import * as rotatingField from "../../examples/experiments/1-rotating-field.ts"
import * as coarseGrid from "../../examples/experiments/2-coarse-grid.ts"
import * as crossover from "../../examples/experiments/3-crossover.ts"
import * as undersampledScan from "../../examples/experiments/4-undersampled-scan.ts"
import * as preconditioners from "../../examples/experiments/5-preconditioners.ts"
import * as sparseRecovery from "../../examples/experiments/6-sparse-recovery.ts"
import * as treeSparsity from "../../examples/experiments/7-tree-sparsity.ts"
import * as jointSparsity from "../../examples/experiments/8-joint-sparsity.ts"
import { run } from "../support/values.ts"

const FOLDER = fileURLToPath(new URL("../../../shared/data", import.meta.url))
const SEED = 0

/**
 * NumPy's value comes from one random draw and ours from another, so they differ with a deviation of √2·σ. Three of
 * those are allowed. Each σ is the deviation over seeds that docs/experiments.md lists.
 */
const expectWithinSpread = (found, numpy, sigma) =>
  expect(Math.abs(found - numpy), `${found} against ${numpy}`).toBeLessThan(3 * Math.SQRT2 * sigma)

describe("the published experiments agree with NumPy", () => {
  test("1: GCGME ends lower than GCGLS, with less aliasing", async () => {
    const expected = [
      { gcgls: [2.743, 0.02], gcgme: [2.623, 0.0014] },
      { gcgls: [15.98, 0.74], gcgme: [8.12, 0.015] },
      { gcgls: [3.057, 0.04], gcgme: [2.777, 0.0057] },
      { gcgls: [22.46, 0.82], gcgme: [7.694, 0.19] },
    ]
    const { runs } = await run(rotatingField.measure(SEED))
    expect(runs).toHaveLength(expected.length)
    runs.forEach(({ gcgls, gcgme }, k) => {
      expectWithinSpread(gcgls.objective, ...expected[k].gcgls)
      expectWithinSpread(gcgme.objective, ...expected[k].gcgme)
      expect(gcgme.objective).toBeLessThan(gcgls.objective)
      expect(gcgme.aliasing).toBeLessThan(gcgls.aliasing / 2)
    })
  })

  test("2: for ℓ2 both give one image, and GCGLS needs fewer steps", async () => {
    const { quadratic } = await run(coarseGrid.measure(SEED))
    expect(quadratic).toHaveLength(2)
    for (const { difference, steps } of quadratic) {
      expect(difference).toBeLessThan(1e-5)
      expect(steps[0]).toBeLessThan(steps[1])
    }
  })

  test("3: GCGLS is faster well below τ*, and GCGME above", async () => {
    const result = await run(crossover.measure(FOLDER))
    expect(result.crossover).toBeCloseTo(1 / (4 * Math.sin(Math.PI / 129)), 6)
    const found = result.runs.flatMap(({ steps }) => steps)
    // Nothing is random here, but rounding moves a long run of CG by a few steps.
    for (const [k, steps] of [5, 91, 11, 41, 29, 16, 80, 7, 147, 3].entries())
      expect(Math.abs(found[k] - steps)).toBeLessThanOrEqual(0.05 * steps)
  })

  test("4: at equal work GCGME beats GCGLS, and FISTA both", async () => {
    const { gcgls, gcgme, fista, optimum } = await run(undersampledScan.measure(FOLDER, SEED))
    expectWithinSpread(optimum, 5.031, 0.22)
    // The ratios depend far less on the mask than J does.
    expectWithinSpread(gcgls.objective / optimum, 5.415 / 5.031, 0.01)
    expectWithinSpread(gcgme.objective / optimum, 5.057 / 5.031, 0.0003)
    expect(fista.objective / optimum).toBeCloseTo(1, 3)
  })

  test("5: 50 pseudo-diagonal steps beat 200 of plain or Jacobi CG", async () => {
    const errors = await run(preconditioners.measure(FOLDER, SEED))
    // This error depends more on the reweighting that the system comes from, which is not known, than on the draw.
    expect(Math.abs(Math.log10(errors["pseudo-diagonal"][49] / 5e-4))).toBeLessThan(1)
    expectWithinSpread(errors.none[199], 0.74, 0.007)
    expectWithinSpread(errors.Jacobi[199], 1, 0.024)
  })

  test("6: FIRLS reaches the error of FISTA in fewer steps", async () => {
    const firls = await run(sparseRecovery.measure(SEED, { ...sparseRecovery.METHODS.FIRLS, maxIterations: 60 }))
    const fista = await run(sparseRecovery.measure(SEED, sparseRecovery.METHODS.FISTA))
    expectWithinSpread(firls.at(-1), 0.045, 0.0035)
    expect(Math.abs(firls.at(-1) / fista.at(-1) - 1)).toBeLessThan(0.01)
    expect(sparseRecovery.settlesAt(firls)).toBeLessThan(sparseRecovery.settlesAt(fista) / 2)
  })

  test("7: at 25% the default tree beats ℓ1, which beats plain pairs", async () => {
    const result = await run(treeSparsity.measure(FOLDER, SEED, 25))
    expect(result["default tree"].snr).toBeGreaterThan(result["ℓ1"].snr + 0.6)
    expect(result["plain pairs"].snr).toBeLessThan(result["ℓ1"].snr)
    for (const model of ["FCSA", "WaTMRI"]) expect(result[model].snr).toBeGreaterThan(result["ℓ1"].snr + 3)
  })

  test("8: joint sparsity gains 2 dB", async () => {
    const { separate, joint } = await run(jointSparsity.measure(FOLDER, SEED))
    expectWithinSpread(joint.snr, 33.9, 0.16)
    expect(joint.snr - separate.snr).toBeGreaterThan(2)
  })
})
