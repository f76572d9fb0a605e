import { Effect } from "effect"
import fc from "fast-check"
import { Op, Vec } from "schur"
import { Mri } from "schur/mri"
import { expect, test } from "vitest"
import { balls, coilMaps, radial, tabulate, throughCoils, whiteNoise } from "../../support/scans.ts"

const inspect = (kspace, options) => Effect.runPromise(Mri.inspect(kspace, options))
const rolesOf = ({ findings }) => findings.map(({ role }) => role)
const F = Op.fourier([48, 40])
const noisy = (v, seed = 1) => Vec.add(v, whiteNoise(v.shape, 0.02, seed))

/** Blobs that lie elsewhere for each seed, within one outline. */
const anatomy = (seed) => {
  const detail = Vec.random([8, 8], { seed }).re
  return Vec.multiply(
    balls([48, 40]),
    tabulate([48, 40], (i, j) => 1 + 0.25 * detail[8 * Math.floor(i / 6) + Math.floor(j / 5)]),
  )
}
const repeated = (count, each) => Vec.stack(Array.from({ length: count }, (_, k) => each(k)))

const KINDS = {
  slices: (count, seed) => [repeated(count, (k) => Op.apply(F, anatomy(seed + k))), ["slice", "kspace", "kspace"]],
  coils: (count, seed) => [throughCoils(F, coilMaps(count, [48, 40]), anatomy(seed)), ["coil", "kspace", "kspace"]],
  repeats: (count, seed) => [repeated(count, () => Op.apply(F, anatomy(seed))), ["repeat", "kspace", "kspace"]],
  echoes: (count, seed) => [
    repeated(3, (k) =>
      Op.apply(
        F,
        Vec.multiply(
          anatomy(seed),
          tabulate([48, 40], (i) => Math.exp((-k * i) / 60)),
        ),
      ),
    ),
    ["echo", "kspace", "kspace"],
  ],
  volume: (count) => [
    Op.apply(Op.fourier([count + 4, 48, 40]), balls([count + 4, 48, 40])),
    ["kspace", "kspace", "kspace"],
  ],
  "slices of coils": (count, seed) => [
    repeated(count, (k) => throughCoils(F, coilMaps(4, [48, 40]), anatomy(seed + k))),
    ["slice", "coil", "kspace", "kspace"],
  ],
  "coils of a volume": (count) => [
    throughCoils(Op.fourier([48, 40, 8]), coilMaps(count, [48, 40, 8]), balls([48, 40, 8])),
    ["coil", "kspace", "kspace", "kspace"],
  ],
}

test.each(Object.keys(KINDS))("%s are told apart in any order and at any scale", (kind) =>
  fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 2, max: 8 }),
      fc.nat(999),
      fc.shuffledSubarray([0, 1, 2, 3], { minLength: 4 }),
      fc.constantFrom(1e-200, 1, 1e200),
      async (count, seed, shuffled, unit) => {
        const [kspace, roles] = KINDS[kind](count, seed)
        const order = shuffled.filter((axis) => axis < roles.length)
        const found = await inspect(Vec.transpose(Vec.scale(noisy(kspace, seed), unit), order))
        expect([rolesOf(found), found.warnings]).toEqual([order.map((axis) => roles[axis]), []])
      },
    ),
    { seed: 1, numRuns: 6 },
  ),
)

test("what is given stays, and the rest is judged", async () => {
  const [kspace] = KINDS["slices of coils"](3, 1)
  expect(await inspect(kspace, { coilAxis: 0 })).toMatchObject({ axes: [2, 3], coilAxis: 0 })
  expect(await inspect(kspace, { axes: [-1, 2] })).toMatchObject({ axes: [2, 3], coilAxis: undefined, warnings: [] })
})

test("a spike hides neither the coils nor the echo", async () => {
  const kspace = Vec.add(
    noisy(KINDS.coils(4, 1)[0]),
    tabulate([48, 40], (i, j) => (i === 2 && j === 33 ? 40 : 0)),
  )
  expect(await inspect(kspace)).toMatchObject({ axes: [1, 2], coilAxis: 0, warnings: [] })
  expect(
    (await Effect.runPromise(Mri.reconstruct(kspace, { coilAxis: 0, penalty: { kind: "none" } }))).warnings,
  ).toEqual([])
})

test("slices of unlike gain are no echo", async () =>
  expect(await inspect(repeated(3, (k) => Vec.scale(noisy(Op.apply(F, anatomy(1)), k), 10 ** k)))).toMatchObject({
    axes: [1, 2],
    warnings: [],
  }))

test("noise tells nothing, so the default stays, with a warning that names the flags", async () =>
  expect(await inspect(whiteNoise([32, 32, 6], 1, 1))).toMatchObject({
    axes: [0, 1, 2],
    warnings: [{ code: "unclear-axis", message: expect.stringMatching(/Axis 2 .*--axes or --coil-axis/) }],
  }))

test("coils without a center to judge by are kept apart, with a warning", async () => {
  const kspace = Vec.multiply(
    KINDS.coils(4, 1)[0],
    tabulate([40], (line) => 1 - (line % 2)),
  )
  expect(await inspect(kspace)).toMatchObject({
    axes: [1, 2],
    coilAxis: undefined,
    warnings: [{ message: expect.stringMatching(/--coil-axis 0/) }],
  })
})

test("off the grid, the trajectory gives the samples' axes, and coils are told from slices", async () => {
  const trajectory = radial(40, 64)
  const E = Op.nufft([48, 40], { trajectory })
  const kspace = repeated(3, (k) => throughCoils(E, coilMaps(4, [48, 40]), anatomy(k)))
  expect(rolesOf(await inspect(noisy(kspace), { trajectory }))).toEqual(["slice", "coil", "kspace", "kspace"])
})

test("reconstruct keeps its defaults, and says that the data contradicts them", async () => {
  const { x, warnings } = await Effect.runPromise(Mri.reconstruct(KINDS.coils(4, 1)[0], { penalty: { kind: "none" } }))
  expect([x.shape, warnings]).toMatchObject([[4, 48, 40], [{ code: "no-echo" }]])
})
