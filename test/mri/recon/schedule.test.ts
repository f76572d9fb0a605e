import { Op, Vec } from "schur"
import { Mri } from "schur/mri"
import { expect, test } from "vitest"
import { coilMaps, head, snr, tabulate, throughCoils } from "../../support/scans.ts"
import { run } from "../../support/values.ts"

const shape = [48, 48]
const truth = head(shape, [1.5, 1.5])
const clean = throughCoils(Op.fourier(shape), coilMaps(6, shape), truth)

const passesOf = async (every, deviation) => {
  const mask = Vec.abs(tabulate(shape, (_, j) => [Number(j % every === 0 || Math.abs(j - 24) < 8), 0]))
  const passes = []
  const onStep = ({ method, iterations, objective }) => {
    if (iterations === 1) passes.push({ method, history: [] })
    passes.at(-1).history.push(objective)
  }
  const kspace = Vec.multiply(mask, Mri.addNoise(clean, { deviation, seed: 1 }))
  const { x, status } = await run(Mri.reconstruct(kspace, { coilAxis: 0, penalty: { kind: "haar" }, onStep }))
  return { passes, status, quality: snr(Vec.abs(x), Vec.abs(truth)) }
}

test.each([
  [2, 0.01, 36],
  [3, 0.03, 26],
])("one line in %i with noise %d settles by FISTA, whose objective does not climb", async (every, deviation, least) => {
  const { passes, status, quality } = await passesOf(every, deviation)
  expect(passes.map(({ method }) => method)).toEqual(["fista", "fista"])
  for (const { history } of passes) expect(history.at(-1) / Math.min(...history)).toBeLessThan(1.001)
  expect(status).toBe("converged")
  expect(quality).toBeGreaterThan(least)
})

test("a clean scan of one line in four goes on by ADMM", async () => {
  const { passes, quality } = await passesOf(4, 0.003)
  expect(passes.map(({ method }) => method)).toEqual(["fista", "admm", "admm"])
  expect(quality).toBeGreaterThan(39)
})
