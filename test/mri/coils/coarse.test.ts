import { Op, Vec } from "schur"
import { Mri } from "schur/mri"
import { expect, test } from "vitest"
import { projectionAbove } from "../../../src/mri/coils/subspace.ts"
import { virtualCoils } from "../../../src/mri/coils/virtual.ts"
import { scanOf } from "../../../src/mri/scan/scan.ts"
import { finish } from "../../../src/runtime/machine/work.ts"
import { balls, coilMaps, head, snr, tabulate, throughCoils, whiteNoise } from "../../support/scans.ts"
import { expectClose, run } from "../../support/values.ts"

test.each([[[150, 97]], [[201, 40]], [[20, 66, 63]]])(
  "maps on %j come from a coarser grid, and fit the true ones",
  async (shape) => {
    const [truth, image] = [coilMaps(6, shape), balls(shape)]
    const maps = await run(Mri.espirit(throughCoils(Op.fourier(shape), truth, image)))
    const seen = Op.apply(Op.compose(Op.adjoint(Mri.coils(maps)), Mri.coils(truth)), image)
    expect(snr(Vec.abs(seen), image)).toBeGreaterThan(60)
  },
)

test("the projection has every eigenvector above the cutoff, also of equal eigenvalues", () => {
  const values = Vec.real(Array.from({ length: 60 }, (_, k) => [9, 9, 9, 4, 1, 1][k] ?? 0.01 / k))
  const U = Op.fourier([60])
  const inBasis = (diagonal) => Vec.toArrays(Op.toDense(Op.compose(Op.adjoint(U), Op.diag(diagonal), U)))
  const pairs = ({ re, im }) => Float64Array.from([...re].flatMap((value, k) => [value, im[k]]))
  const found = finish(projectionAbove(pairs(inBasis(values)), 60, (largest) => largest / 100))
  expectClose(Vec.real(found), Vec.real(pairs(inBasis(Vec.map(values, (value) => Number(value >= 1))))), 1e-6)
})

test("twelve coils that are mixes of four are solved as few, with the same image", async () => {
  const shape = [48, 48]
  const mix = Op.kron(Op.dense(Vec.random([12, 4], { seed: 1, complex: true })), Op.identity(shape))
  const mask = tabulate(shape, (i, j) => Number((i + j) % 2 === 0 || Math.hypot(i - 24, j - 24) < 14))
  const clean = Op.apply(mix, throughCoils(Op.fourier(shape), coilMaps(4, shape), head(shape)))
  const kspace = Vec.multiply(mask, Vec.add(clean, whiteNoise(clean.shape, 0.03, 2)))
  const scan = scanOf(kspace, { coilAxis: 0 })
  const [kept] = finish(virtualCoils(scan, { deviation: 0.03 }, true)).shape
  expect(kept).toBeGreaterThanOrEqual(4)
  expect(kept).toBeLessThan(12)
  expect(finish(virtualCoils(scan, { deviation: 0.003 }, true))).toBeUndefined()
  const [few, all] = await Promise.all(
    [[], ["compression"]].map((without) => run(Mri.reconstruct(kspace, { coilAxis: 0, without }))),
  )
  expect(snr(few.x, all.x)).toBeGreaterThan(40)
})
