import { join } from "node:path"
import fc from "fast-check"
import { Op, Vec } from "schur"
import { expect, test } from "vitest"
import { errorOf, opened, reconstructed, stored } from "../cli/arrays.ts"
import { schur, scratch } from "../cli/run.ts"
import { balls, tabulate } from "../support/scans.ts"
import { asNifti, headerOf, ismrmrdFile, perform, readoutsOf, transformed } from "./scan-files.ts"

const square = [
  [32, 32],
  [200, 200],
]
const object = balls([32, 32])
const kspace = transformed(object)
const AXIAL = { read_dir: [1, 0, 0], phase_dir: [0, 1, 0], slice_dir: [0, 0, 1] }

const disc = ([matrix, view], radius, center = [0, 0]) =>
  tabulate(matrix, (...index) =>
    Number(Math.hypot(...index.map((i, d) => ((i - (matrix[d] >> 1)) * view[d]) / matrix[d] - center[d])) < radius),
  )

const rowsOf = (v, from, to) =>
  tabulate([to - from, v.shape[1]], (i, j) => [v.re, v.im].map((part) => part[(from + i) * v.shape[1] + j]))

test.each([
  [
    "finer",
    [
      [128, 64],
      [400, 200],
    ],
    [
      [128, 128],
      [200, 200],
    ],
  ],
  [
    "coarser",
    [
      [64, 64],
      [200, 200],
    ],
    [
      [48, 48],
      [200, 200],
    ],
  ],
])("a disc keeps its size where the recon matrix is %s than the encoded one", async (_, encoded, recon) => {
  const image = await asNifti(ismrmrdFile(headerOf(encoded, { recon }), readoutsOf(transformed(disc(encoded, 80)))))
  for (const width of image.widths) expect(Math.abs(width - 160)).toBeLessThan(image.zooms[0])
  expect(image).toMatchObject({
    shape: [64, 64],
    description: "orientation unknown",
    summary: { oriented: false, warnings: [] },
  })
  expect(image).not.toHaveProperty("sform")
})

const stackAt = (heights) =>
  ismrmrdFile(
    headerOf(square),
    heights.flatMap((z, slice) => readoutsOf(Vec.scale(kspace, 1 + z), { ...AXIAL, slice, position: [0, 0, 7.5 * z] })),
  )

test("slices are sorted by their places, and spaced by them", async () => {
  const { sums, zooms, summary } = await asNifti(stackAt([0, 2, 4, 1, 3]))
  expect(sums.map((sum) => Math.round(sum / sums[0]))).toEqual([1, 2, 3, 4, 5])
  expect([zooms[2], summary.warnings]).toEqual([7.5, []])
})

test("slices with a gap form no volume, and that is said", async () =>
  expect((await asNifti(stackAt([0, 1, 3]))).summary).toMatchObject({
    oriented: false,
    warnings: [{ code: "uneven-slices" }],
  }))

test("a marker on the patient's right is there in the image", async () => {
  const readouts = readoutsOf(transformed(disc(square, 20, [50, 0])), {
    ...AXIAL,
    read_dir: [-1, 0, 0],
    phase_dir: [0, -1, 0],
  })
  const { sform } = await asNifti(ismrmrdFile(headerOf(square), readouts))
  sform.marker.forEach((value, k) => expect(value).toBeCloseTo([50, 0, 0][k], 3))
})

const rotation = ([yaw, pitch, roll]) => {
  const turn = (angle, i, j) => (v) =>
    v.with(i, Math.cos(angle) * v[i] - Math.sin(angle) * v[j]).with(j, Math.sin(angle) * v[i] + Math.cos(angle) * v[j])
  return Object.values(AXIAL)
    .map(turn(roll, 1, 2))
    .map(turn(pitch, 0, 2))
    .map(turn(yaw, 0, 1))
}
const three = (arbitrary) => fc.tuple(arbitrary, arbitrary, arbitrary)
const share = fc.integer({ min: 0, max: 999 }).map((n) => n / 1000)
const scans = fc.record({
  angles: three(fc.oneof(share, fc.constantFrom(0, 0.25, 0.5)).map((turns) => 2 * Math.PI * turns)),
  mirrored: fc.boolean(),
  volume: fc.boolean(),
  lengths: fc.tuple(fc.integer({ min: 6, max: 13 }), fc.integer({ min: 6, max: 13 }), fc.integer({ min: 1, max: 6 })),
  margins: three(fc.integer({ min: 0, max: 9 })),
  sizes: three(fc.integer({ min: 1, max: 8 })),
  center: three(fc.integer({ min: -90, max: 90 })),
  marker: three(share),
  order: fc.shuffledSubarray([0, 1, 2, 3, 4, 5], { minLength: 6 }),
})

/** A scan of one bright voxel, and that voxel's place in RAS. */
const markedScan = ({ angles, mirrored, volume: asked, lengths, margins, sizes, center, marker, order }) => {
  const volume = asked && lengths[2] > 1
  const directions = rotation(angles).map((v, d) => v.map((value) => (mirrored && d === 2 ? -value : value)))
  const encoded = lengths.map((n, d) => n + (d < 2 || volume ? margins[d] : 0))
  const offsets = lengths.map((n, d) => Math.floor(marker[d] * n) - (n >> 1))
  const placeOf = (steps) =>
    center.map((value, k) => steps.reduce((sum, step, d) => sum + step * sizes[d] * directions[d][k], value))
  const image = tabulate(encoded, (...index) => Number(index.every((i, d) => i - (encoded[d] >> 1) === offsets[d])))
  const data = Op.apply(Op.fourier(encoded, { axes: volume ? [0, 1, 2] : [0, 1] }), image)
  const [read_dir, phase_dir, slice_dir] = directions
  const readouts = order
    .concat([6, 7, 8, 9, 10, 11, 12, 13, 14])
    .filter((z) => z < encoded[2])
    .flatMap((z, slice) =>
      readoutsOf(Vec.slice(data, 2, z), {
        read_dir,
        phase_dir,
        slice_dir,
        ...(volume
          ? { kspace_encode_step_2: z, position: center }
          : { slice, position: placeOf([0, 0, z - (encoded[2] >> 1)]) }),
      }),
    )
  const spaceOf = (matrix) =>
    volume
      ? [matrix, matrix.map((n, d) => n * sizes[d])]
      : [matrix.slice(0, 2), [matrix[0] * sizes[0], matrix[1] * sizes[1], 0.8 * sizes[2]]]
  const [left, back, head] = placeOf(offsets)
  return { xml: headerOf(spaceOf(encoded), { recon: spaceOf(lengths) }), readouts, place: [-left, -back, head] }
}

test("a marker lands at its place, for any directions, order of slices, matrix and oversampling", async () => {
  const folder = scratch()
  const cases = fc
    .sample(scans, { seed: 12, numRuns: 200 })
    .map((scan, k) => ({ scan, ...markedScan(scan), path: join(folder, `${k}.h5`) }))
  perform(...cases.map(({ path, xml, readouts }) => ({ task: "ismrmrd", path, xml, readouts })))
  for (const { path } of cases)
    expect((await schur(["recon", path, "-o", `${path}.nii`, "--penalty", "none"])).code).toBe(0)
  perform(...cases.map(({ path }) => ({ task: "load_nifti", path: `${path}.nii` }))).forEach((image, k) => {
    const { scan, place } = cases[k]
    // A twentieth of the smallest voxel: the marker lies on the grid, so only rounding moves it.
    for (const form of [image.qform, image.sform])
      expect(Math.hypot(...form.marker.map((value, d) => value - place[d])), JSON.stringify(scan)).toBeLessThan(0.05)
    expect([...image.shape, 1].slice(0, 3)).toEqual(scan.lengths)
  })
})

test.each([1, 2])("convert keeps both affines of NIfTI-%d, and the time step", async (version) => {
  const [path, output] = ["in.nii", "out.nii.gz"].map((name) => join(scratch(), name))
  const sform = [
    [0, 2, 0.3, -7],
    [2, 0, 0, 11],
    [0, 0, 5, 4],
    [0, 0, 0, 1],
  ]
  const qform = [
    [-1.2, 1.6, 0, 1],
    [1.6, 1.2, 0, 2],
    [0, 0, 5, 3],
    [0, 0, 0, 1],
  ]
  perform({ task: "save_nifti", path, sform, qform, step: 2.5, version })
  expect(await schur(["convert", path, output])).toMatchObject({ code: 0, stderr: "" })
  const [image] = perform({ task: "load_nifti", path: output })
  expect([image.qform.code, image.sform.code, image.zooms[3]]).toEqual([1, 4, 2.5])
  for (const [name, affine] of Object.entries({ sform, qform }))
    affine.flat().forEach((value, k) => expect(image[name].affine.flat()[k]).toBeCloseTo(value, 5))
})

test("echoes lie past the third axis", async () => {
  const path = ismrmrdFile(
    headerOf(square),
    [0, 1, 2].flatMap((contrast) => readoutsOf(kspace, { contrast })),
  )
  expect((await asNifti(path)).shape).toEqual([32, 32, 1, 3])
})

test("a free counter parts images, unless it only numbers the lines", async () => {
  const user = (value) => ({ user: [value, 0, 0, 0, 0, 16, 0, 0] })
  const two = [...readoutsOf(kspace, user(0)), ...readoutsOf(Vec.scale(kspace, -1.5), user(1))]
  const { x } = await reconstructed(ismrmrdFile(headerOf(square), two), "--penalty", "none")
  expect(errorOf(x, Vec.transpose(Vec.stack([object, Vec.scale(object, 1.5)]), [1, 2, 0]))).toBeLessThan(1e-5)
  expect(
    (
      await opened(
        ismrmrdFile(
          headerOf(square),
          readoutsOf(kspace, (line) => user(line % 4)),
        ),
      )
    ).shape,
  ).toEqual([1, 32, 32])
})

const echoAt = (v) => {
  const { re, shape } = Vec.abs(v)
  const at = re.indexOf(Math.max(...re))
  return [Math.floor(at / shape.at(-1)), at % shape.at(-1)]
}

test("the center of a reversed line counts the samples as they are stored", async () => {
  const late = readoutsOf(rowsOf(kspace, 8, 32), { center_sample: 8 })
  const turned = (data) => data.map((_, k) => data[data.length - 2 - 2 * (k >> 1) + (k % 2)])
  const back = late.map((each) => ({
    ...each,
    data: turned(each.data),
    center_sample: 15,
    flags: 2 ** 21,
    contrast: 1,
  }))
  const { values } = await opened(ismrmrdFile(headerOf(square), [...late, ...back]))
  expect(Vec.slice(values, 3, 1)).toEqual(Vec.slice(values, 3, 0))
  expect(echoAt(Vec.slice(values, 3, 1))).toEqual([16, 16])
})

test("a center of 0 holds where the echo agrees", async () => {
  const lines = (from, to) => readoutsOf(Vec.transpose(rowsOf(Vec.transpose(kspace), from, to)))
  const samples = readoutsOf(rowsOf(kspace, 16, 32), { center_sample: 0 })
  for (const readouts of [lines(16, 32), lines(0, 32), lines(0, 20), samples])
    expect(echoAt((await opened(ismrmrdFile(headerOf(square, { center: 0 }), readouts))).values)).toEqual([16, 16])
})

const asMarge = (plane, fields) =>
  readoutsOf(plane).map((each, line) => ({
    ...each,
    data: [...Array(10).fill(9), ...each.data, ...Array(10).fill(9)],
    number_of_samples: 42,
    discard_pre: 5,
    discard_post: 5,
    center_sample: 0,
    kspace_encode_step_1: line + 1,
    contrast: (line % 4) + 1,
    ...fields(line),
  }))
const NO_ENCODING =
  "<ismrmrdHeader><experimentalConditions><H1resonanceFrequency_Hz>3000000</H1resonanceFrequency_Hz></experimentalConditions></ismrmrdHeader>"

test("MaRGE's files give one image or volume, with a warning", async () => {
  const volume = balls([32, 32, 6])
  const flat = [1, 2].flatMap((average) =>
    asMarge(kspace, (line) => ({ slice: 1, average, repetition: 8 * average + (line >> 2) })),
  )
  const deep = [0, 1, 2, 3, 4, 5].flatMap((z) =>
    asMarge(Vec.slice(transformed(volume), 2, z), (line) => ({
      slice: z + 1,
      average: 1,
      repetition: 8 * z + (line >> 2),
    })),
  )
  for (const [readouts, truth] of [
    [flat, object],
    [deep, volume],
  ]) {
    const path = ismrmrdFile(NO_ENCODING, readouts)
    const { x, codes } = await reconstructed(path, "--penalty", "none")
    expect([x.shape, codes]).toEqual([truth.shape, ["no-encoding"]])
    expect(errorOf(x, truth)).toBeLessThan(1e-5)
    expect(await schur(["info", path])).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/warning: The header has no encoding/),
    })
  }
})

test("readouts that are left out are counted", async () => {
  const [first] = readoutsOf(kspace)
  const path = ismrmrdFile(headerOf(square), [
    ...readoutsOf(kspace),
    { ...first, flags: 2 ** 22 },
    { ...first, encoding_space_ref: 1 },
  ])
  expect((await reconstructed(path, "--penalty", "none")).stderr).toMatch(
    /1 readout was left out: navigators.*\n.*other encoding spaces/,
  )
})

test("BART's slices are NIfTI's third axis, and its echoes the fourth", async () => {
  const shape = [32, 32, 1, 1, 1, 2, 1, 1, 1, 1, 1, 1, 1, 3]
  const values = Vec.multiply(
    Vec.reshape(
      kspace,
      shape.map((n, axis) => (axis < 2 ? n : 1)),
    ),
    tabulate(shape, (...index) => 1 + index[13]),
  )
  const file = await stored(values, "k.cfl")
  const { shape: found, sums } = await asNifti(file)
  expect([found, sums.map((sum) => Math.round(sum / sums[0]))]).toEqual([
    [32, 32, 3, 2],
    [1, 2, 3],
  ])
  await schur(["convert", file, `${file}.nii`])
  expect((await opened(`${file}.nii`)).shape).toEqual([32, 32, 3, 2])
})
