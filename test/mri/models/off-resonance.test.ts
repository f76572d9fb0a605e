import { Op, Vec } from "schur"
import { Mri } from "schur/mri"
import { describe, expect, test } from "vitest"
import * as Scanner from "../../../laws/oracle/scanner-models.ts"
import { ACCURACIES, expectMatrix } from "../../support/accuracy.ts"
import { balls, coilMaps, snr, tabulate, throughCoils } from "../../support/scans.ts"
import { expectClose, relativeError, run } from "../../support/values.ts"

describe.each([
  [[48], 0, [0]],
  [[15, 8], 0, [0, 1]],
  [[6, 16], 1, [0, 1]],
  [[4, 9, 5], 1, [0, 1, 2]],
  [[3, 4, 10], 2, [0, 2]],
])("on %j, read out along %d", (shape, readoutAxis, axes) => {
  const frequenciesHz = Vec.scale(Vec.random(shape, { seed: 2 }), 4000)
  const options = { frequenciesHz, readoutAxis, axes, dwellSeconds: 5e-5, shiftSeconds: 7e-5 }
  const matrix = Scanner.offResonance(options)
  test("it is the direct sum, to each accuracy", () => {
    for (const accuracy of ACCURACIES) expectMatrix(Mri.offResonance({ ...options, accuracy }), matrix, accuracy)
  })
})

test.each([[[6, 4]], [[6, 3, 4]]])("on %j, 250 Hz gives −i at 1 ms and −1 at 2 ms", (shape) => {
  const x = Vec.random(shape, { seed: 1, complex: true })
  const options = { frequenciesHz: tabulate(shape, () => 250), readoutAxis: 0, dwellSeconds: 1e-3 }
  const [found, plain] = [Mri.offResonance(options), Op.fourier(shape)].map((A) => Op.apply(A, x))
  expectClose(Vec.slice(found, 0, 4), Vec.scale(Vec.slice(plain, 0, 4), { re: 0, im: -1 }), 1e-6)
  expectClose(Vec.slice(found, 0, 5), Vec.scale(Vec.slice(plain, 0, 5), -1), 1e-6)
})

describe("a field that bends the image", () => {
  const [shape, dwellSeconds, readoutAxis] = [[40, 32], 5e-5, 0]
  const truth = balls(shape)
  const frequenciesHz = tabulate(shape, (i, j) => 300 + 40 * (i - 20) + 9 * (j - 16) ** 2)
  const model = (shiftSeconds) => Mri.offResonance({ frequenciesHz, readoutAxis, dwellSeconds, shiftSeconds })
  const scan = (shift, seed) => Mri.addNoise(Op.apply(model(shift), truth), { deviation: 0.02, seed })
  const [first, second] = [scan(0, 1), scan(1e-4, 2)]
  const quality = async (kspace, options) => snr(Vec.abs((await run(Mri.reconstruct(kspace, options))).x), truth)

  test("is found from a pair, where the signal came from", () => {
    const images = [first, second].map((kspace) => Op.apply(Op.adjoint(Op.fourier(shape)), kspace))
    const found = Mri.fieldFromPair(...images, { shiftSeconds: 1e-4, readoutAxis, dwellSeconds })
    expect(relativeError(Vec.multiply(found, truth), Vec.multiply(frequenciesHz, truth))).toBeLessThan(0.02)
  })

  test("is undone, given its map or the pair", async () => {
    expect(await quality(first, {})).toBeLessThan(12)
    for (const field of [{ frequenciesHz }, { pair: second, pairShiftSeconds: 1e-4 }])
      expect(await quality(first, { readoutAxis, offResonance: { ...field, dwellSeconds } })).toBeGreaterThan(30)
    const shifted = { frequenciesHz, dwellSeconds, shiftSeconds: 1e-4 }
    expect(snr((await run(Mri.reconstruct(second, { readoutAxis, offResonance: shifted }))).x, truth)).toBeGreaterThan(
      30,
    )
  })

  test("is undone for several coils", async () => {
    const maps = coilMaps(3, shape)
    const [kspace, pair] = [0, 1e-4].map((shift, seed) =>
      Mri.addNoise(throughCoils(model(shift), maps, truth), { deviation: 0.02, seed }),
    )
    const layout = { coilAxis: 0, readoutAxis: 1 }
    expect(await quality(kspace, { ...layout, maps, offResonance: { frequenciesHz, dwellSeconds } })).toBeGreaterThan(
      30,
    )
    expect(
      await quality(kspace, { ...layout, offResonance: { pair, pairShiftSeconds: 1e-4, dwellSeconds } }),
    ).toBeGreaterThan(25)
  })
})
