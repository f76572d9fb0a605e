/** The fixture stands for the files that users have saved. It may gain entries, but those in it never change. */
import { readFileSync } from "node:fs"
import * as Effect from "effect/Effect"
import { Op, Penalty, Vec } from "schur"
import { Io } from "schur/io"
import { Mri } from "schur/mri"
import { expect, test } from "vitest"
import { balls, coilMaps, tabulate, throughCoils } from "../../support/scans.ts"
import { failure, run } from "../../support/values.ts"
import { exact } from "./exact.ts"

const text = readFileSync(new URL("../fixtures/version-1-models.json", import.meta.url), "utf8")
const shape = [8, 8]
const F = Op.fourier(shape)
const hertz = tabulate(shape, (i, j) => 100 * i - 30 * j)
const readout = { readoutAxis: 0, dwellSeconds: 5e-5 }
const [first, second] = [0, 1e-4].map((shiftSeconds) =>
  Op.apply(Mri.offResonance({ frequenciesHz: hertz, ...readout, shiftSeconds }), balls(shape)),
)
const coils = Mri.addNoise(throughCoils(F, coilMaps(2, shape), balls(shape)), { deviation: 0.01, seed: 1 })
const arrays = { hertz, first, second, coils, b: Vec.random([392], { seed: 1 }) }
const table = "y;x;B\n-9;-9;50\n-9;9;51\n9;-9;50,5\n9;9;51,5\n0;0;0\n"

const load = (path) =>
  path === "field.csv"
    ? Effect.succeed(new TextEncoder().encode(table))
    : Effect.map(Io.write(path, arrays[path.slice(0, -4)]), ([{ bytes }]) => bytes)

test("the fixture means what it always meant, and can be written", async () => {
  const [one, two] = [first, second].map((kspace) => Op.apply(Op.adjoint(F), kspace))
  const fields = Mri.measuredField({
    values: Vec.real([50, 51, 50.5, 51.5, 0]),
    fieldUnit: "mT",
    positions: Vec.real([-9, -9, 9, -9, -9, 9, 9, 9, 0, 0], [5, 2]),
    lengthUnit: "cm",
    center: [0, 1],
    plane: [1, 0],
    size: 8,
    fieldOfViewMeters: 0.1,
    anglesDegrees: [0, 30],
    degree: 1,
  })
  const A = Op.vstack(
    Op.nufft(shape, { trajectory: Vec.real([0.5, -1, 2.25, 3], [2, 2]), accuracy: 1e-8 }),
    Op.haarFrame(shape, { axes: [1] }),
    Mri.offResonance({
      frequenciesHz: hertz,
      readoutAxis: 1,
      dwellSeconds: 5e-5,
      shiftSeconds: 1e-6,
      axes: [1],
      accuracy: 1e-7,
    }),
    Mri.offResonance({
      frequenciesHz: Mri.fieldFromPair(one, two, { ...readout, shiftSeconds: 1e-4, degree: 1 }),
      ...readout,
    }),
    Mri.coils(await run(Mri.espirit(coils, { noise: 0.01, crop: 0.5 }))),
    Mri.fieldEncoding({ ...fields, samples: 3, dwell: 5e-6, t2: 0.1 }),
  )
  const penalty = Penalty.tree(Op.wavelet(shape, { family: "haar", levels: 2 }), { tau: 0.1 })
  const { problem } = await run(Io.decodeProblem(text, { load }))
  expect(exact(problem)).toEqual(exact({ A, b: arrays.b, penalty }))
  expect(exact((await run(Io.decodeProblem(await run(Io.encodeProblem(problem))))).problem)).toEqual(exact(problem))
})

test.each([
  ['"columns": [2]', '"columns": [3]', /A\.of\[5\]\.measured\.values\.columns: .*3/],
  ['"columns": [2]', '"columns": [2, 2]', /each column once/],
  ['"file": "b.npy"', '"file": "b.npy", "columns": [0]', /b\.columns: .*two axes/],
  ['"size": 8', '"size": 100000', /A\.of\[5\]: .*limit/],
  ['"mT"', '"mt"', /fieldUnit: expected one of T, mT/],
  ['"second.npy"', '"coils.npy"', /A\.of\[3\]: The second scan has the shape/],
  ['"crop": 0.5', '"crop": 2', /A\.of\[4\]: .*crop/],
  ['"espirit"', '"maps": [1], "espirit"', /"maps"/],
  ['"tree"', '"forest"', /penalties\[0\]\.groups: expected one of tree/],
  [/"wavelet".*?"levels": 2/s, '"fourier", "shape": [8, 8]', /penalties\[0\]: .*Op\.wavelet/],
])("%s as %s is refused at its place", async (from, to, message) =>
  expect((await failure(Io.decodeProblem(text.replace(from, to), { load }))).message).toMatch(message),
)
