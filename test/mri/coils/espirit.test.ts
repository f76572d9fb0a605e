import { Op, Vec } from "schur"
import { Mri } from "schur/mri"
import { expect, test } from "vitest"
import { balls, coilMaps, snr, tabulate, throughCoils } from "../../support/scans.ts"
import { expectClose, failure, run } from "../../support/values.ts"

/** The least |⟨found, true⟩| over the object. Maps are fixed only up to a phase at each pixel. */
const agreement = (found, maps, image) => {
  const product = Vec.multiply(Vec.conjugate(found), maps)
  const sums = Array.from({ length: maps.shape[0] }, (_, coil) => Vec.slice(product, 0, coil)).reduce(Vec.add)
  const inside = Vec.toArrays(image).re
  return Math.min(...Vec.toArrays(Vec.abs(sums)).re.filter((_, at) => inside[at] > 0))
}

const scanOf = (maps, image, axes?) =>
  Mri.addNoise(throughCoils(Op.fourier(image.shape, { axes }), maps, image), { deviation: 0.01, seed: 1 })

test.each([
  [[40, 33], 4],
  [[32, 32, 1], 3],
  [[10, 10, 8], 2],
])("it finds the maps of %j with %d coils", async (shape, coils) => {
  const flat = shape.filter((n) => n > 1)
  const [maps, image] = [Vec.reshape(coilMaps(coils, flat), [coils, ...shape]), Vec.reshape(balls(flat), shape)]
  expect(agreement(await run(Mri.espirit(scanOf(maps, image), { noise: 0.01 })), maps, image)).toBeGreaterThan(0.99)
})

test("each slice has its own maps, and an empty one has none", async () => {
  const plane = coilMaps(3, [24, 24])
  const maps = Vec.transpose(Vec.stack([plane, Vec.transpose(plane, [0, 2, 1]), plane]), [1, 2, 0, 3])
  const image = Vec.transpose(Vec.stack([1, 1, 0].map((gain) => Vec.scale(balls([24, 24]), gain))), [1, 0, 2])
  const found = await run(
    Mri.espirit(throughCoils(Op.fourier(image.shape, { axes: [0, 2] }), maps, image), { axes: [0, 2] }),
  )
  expect(agreement(found, maps, image)).toBeGreaterThan(0.99)
  expect(Vec.norm(Vec.slice(found, 2, 2))).toBe(0)
})

const shape = [40, 40]
const [maps, truth] = [coilMaps(4, shape), balls(shape)]
const full = scanOf(maps, truth)
const lines = (keep) =>
  Vec.multiply(
    full,
    tabulate([40], (j) => Number(keep(j))),
  )
const quality = async (kspace, options) => snr(Vec.abs((await run(Mri.reconstruct(kspace, options))).x), truth)

test("half of the lines unfold, with estimated maps or given ones, wherever the coil axis is", async () => {
  const kspace = lines((j) => j % 2 === 0 || Math.abs(j - 20) < 6)
  expect(await quality(kspace, { coilAxis: 0, penalty: { kind: "none" } })).toBeLessThan(22)
  expect(await quality(kspace, { coilAxis: 0 })).toBeGreaterThan(35)
  const last = (v) => Vec.transpose(v, [1, 2, 0])
  expect(snr((await run(Mri.reconstruct(last(kspace), { coilAxis: -1, maps: last(maps) }))).x, truth)).toBeGreaterThan(
    35,
  )
})

test("a separate, smaller calibration scan serves a scan without a center", async () => {
  const kspace = lines((j) => j % 2 === 0)
  expect((await failure(Mri.reconstruct(kspace, { coilAxis: 0 }))).message).toMatch(
    /fully sampled center.*Give the maps/,
  )
  const center = Vec.stack(Array.from({ length: 15 }, (_, k) => Vec.slice(full, 2, 13 + k)))
  expect(await quality(kspace, { coilAxis: 0, calibration: Vec.transpose(center, [1, 2, 0]) })).toBeGreaterThan(35)
})

test("the plain image does not depend on the norm of the maps", async () => {
  const given = Vec.multiply(
    maps,
    tabulate([40], (j) => 1 + j),
  )
  const kspace = throughCoils(Op.fourier(shape), given, truth)
  expectClose((await run(Mri.reconstruct(kspace, { coilAxis: 0, maps: given, penalty: { kind: "none" } }))).x, truth)
})

test("the default is zero where no coil sees", async () => {
  const half = tabulate([40], (j) => Number(j < 20))
  const { x } = await run(Mri.reconstruct(full, { coilAxis: 0, maps: Vec.multiply(maps, half) }))
  expect(Vec.norm(Vec.slice(x, 1, 20))).toBe(0)
  expect(snr(x, Vec.multiply(truth, half))).toBeGreaterThan(30)
})

test("an axis that cannot be the coils is refused", async () =>
  expect((await failure(Mri.espirit(Vec.random([300, 8, 8], { seed: 1 })))).message).toMatch(/300 coils/))

test.each([
  [
    "a dim object beside a bright one",
    (i, j) => (Math.hypot(i - 24, j - 14) < 11 ? 1 : Math.hypot(i - 24, j - 39) < 3 ? 0.05 : 0),
    0,
  ],
  ["an object that fills the view", (i, j) => 1 + 0.3 * Math.sin(i / 5) * Math.cos(j / 7), 0],
  ["an echo far off the center", (i, j) => Number(Math.hypot(i - 24, j - 24) < 18), 15],
])("estimated maps lose no signal of %s", async (_, at, offset) => {
  const size = [48, 48]
  const image = Vec.real(
    Array.from({ length: 48 * 48 }, (_, k) => at(Math.floor(k / 48), k % 48)),
    size,
  )
  const angles = Array.from({ length: 48 }, (_, j) => (2 * Math.PI * offset * j) / 48)
  const turned = Vec.multiply(image, Vec.complex(angles.map(Math.cos), angles.map(Math.sin)))
  const kspace = Mri.addNoise(throughCoils(Op.fourier(size), coilMaps(4, size), turned), { deviation: 0.002, seed: 1 })
  for (const kind of ["none", "adaptive"]) {
    const { x } = await run(Mri.reconstruct(kspace, { coilAxis: 0, penalty: { kind } }))
    expect(Math.max(...Vec.toArrays(Vec.abs(Vec.subtract(Vec.abs(x), image))).re)).toBeLessThan(0.025)
  }
})
