import { execFileSync } from "node:child_process"
import { join } from "node:path"
import { Effect } from "effect"
import { Op, Vec } from "schur"
import { Mri } from "schur/mri"
import { expect, test } from "vitest"
import { errorOf, opened, reconstructed, stored } from "../cli/arrays.ts"
import { schur, scratch } from "../cli/run.ts"
import { balls, coilMaps, tabulate, throughCoils } from "../support/scans.ts"
import { headerOf, ismrmrdFile, perform, readoutsOf } from "./scan-files.ts"

const data = (name) => new URL(`../../../shared/data/${name}`, import.meta.url).pathname

const orders = (items) =>
  items.length < 2 ? [items] : items.flatMap((item, k) => orders(items.toSpliced(k, 1)).map((rest) => [item, ...rest]))

const SCANS = [
  ...["fse", "flair", "gre"].map((name) => [`hku-55mT/${name}.mat`, [0, 1]]),
  ...["shielded", "unshielded"].map((name) => [`hku-55mT-repeats/${name}.mat`, [0, 1]]),
  ...["scan1", "scan2"].map((name) => [`lumc-50mT/${name}.mat`, [0, 1, 2]]),
  ["brain-8-coil/cartesian_ksp.npy", [1, 2], 0],
]

test.each(SCANS)("%s is understood in any order of its axes", async (name, axes, coilAxis) => {
  const { values } = await opened(data(name))
  for (const order of orders([...values.shape.keys()])) {
    const found = await Effect.runPromise(Mri.inspect(Vec.transpose(values, order)))
    expect({
      ...found,
      axes: found.axes.map((axis) => order[axis]).sort(),
      coilAxis: order[found.coilAxis],
    }).toMatchObject({ axes, coilAxis, warnings: [] })
  }
})

test.each(SCANS)(
  "%s gives without flags the image that the right flags give, and no warning",
  async (name, axes, coilAxis) => {
    const { values } = await opened(data(name))
    const last = values.shape.length - 1
    const flags = [
      "--axes",
      axes
        .map((axis) => last - axis)
        .sort()
        .join(),
      ...(coilAxis === undefined ? [] : ["--coil-axis", `${last - coilAxis}`]),
    ]
    const reversed = await stored(Vec.transpose(values))
    const [bare, flagged] = [await reconstructed(reversed), await reconstructed(reversed, ...flags)]
    expect(Vec.norm(Vec.subtract(bare.x, flagged.x))).toBe(0)
    expect([bare.stderr, flagged.stderr]).toEqual(["", ""])
  },
)

test("the lines of the FLAIR scan that only rounding fills count as unmeasured", async () => {
  const { values } = await opened(data("hku-55mT/flair.mat"))
  const mask = await stored(tabulate([128, 126], (_, line) => Number(line >= 5 && line < 122)))
  expect(Vec.norm(Vec.slice(values, 1, 0))).toBeGreaterThan(0)
  const [bare, masked] = [
    await reconstructed(data("hku-55mT/flair.mat")),
    await reconstructed(data("hku-55mT/flair.mat"), "--mask", mask),
  ]
  expect(Vec.norm(Vec.subtract(bare.x, masked.x))).toBe(0)
})

test("the spiral scan needs only its unit, and is refused without it", async () => {
  const given = [
    data("spiral-20-coil/kspace.mat"),
    "--trajectory",
    data("spiral-20-coil/trajectory.npy"),
    "--image-size",
    "192,192",
  ]
  expect((await reconstructed(...given)).stderr).toMatch(
    /--trajectory-unit per-meter and --fov-mm, which would be about 38\d/,
  )
  const { x, summary } = await reconstructed(
    ...given,
    "--trajectory-unit",
    "per-meter",
    "--fov-mm",
    "384",
    "--penalty",
    "none",
    "--iterations",
    "6",
  )
  expect([x.shape, summary.axes, summary.coilAxis, summary.warnings]).toEqual([[192, 192], [0, 1], 2, []])
  // The phantom's outer ring is bright all the way round in the gridded image, but for a notch on its left.
  const sizes = Vec.toArrays(Vec.abs(x)).re
  const ring = Array.from({ length: 100 }, (_, k) => 0.05 * (k - 50))
    .map((angle) => [97 + 35 * Math.sin(angle), 97 + 37 * Math.cos(angle)].map(Math.round))
    .map(([i, j]) => sizes[192 * i + j])
  expect(Math.min(...ring)).toBeGreaterThan(Math.max(...ring) / 20)
})

// Its clearest coil peaks in the middle of the readout, where the strongest coil is quiet.
test("no coil of the spiral scan passes for a dead one or a detector", async () => {
  const { summary } = await reconstructed(
    data("spiral-20-coil/kspace.mat"),
    ...["--trajectory", data("spiral-20-coil/trajectory.npy"), "--trajectory-unit", "per-meter", "--fov-mm", "384"],
    ...["--penalty", "haar", "--iterations", "2"],
  )
  const codes = [...summary.warnings, ...summary.corrections].map(({ code }) => code)
  expect(codes.filter((code) => code === "detector-coil" || code === "dead-coils")).toEqual([])
})

test.each([4, 1])("fastMRI's layout with %d coils gives cropped slices, with no flags", async (coils) => {
  const slices = [1, 2, 3].map((gain) =>
    tabulate([96, 48], (i, j) => (Math.hypot(i - 48, j - 24) < 22 - 3 * gain ? gain : 0)),
  )
  const each = (slice) =>
    coils > 1
      ? throughCoils(Op.fourier([96, 48]), coilMaps(coils, [96, 48]), slice)
      : Op.apply(Op.fourier([96, 48]), slice)
  const path = join(scratch(), "knee.h5")
  const xml = headerOf(
    [
      [96, 48],
      [480, 240],
    ],
    {
      recon: [
        [48, 48],
        [240, 240],
      ],
    },
  )
  perform({ task: "fastmri", path, kspace: await stored(Vec.stack(slices.map(each))), xml })
  const { x, codes } = await reconstructed(path, "--penalty", "none")
  expect(
    errorOf(
      x,
      tabulate([3, 48, 48], (k, i, j) => slices[k].re[(i + 24) * 48 + j]),
    ),
  ).toBeLessThan(0.01)
  expect([codes, (await opened(path)).voxelSizeMm]).toEqual([[], [5, 5, 5]])
})

test("a virtual dataset is refused, not read as zeros", async () => {
  const path = join(scratch(), "virtual.h5")
  perform({ task: "virtual", path })
  await expect(opened(path)).rejects.toThrow(/virtual dataset, whose values are in other files/)
})

test("info does not build a grid that only the header claims", async () => {
  const path = ismrmrdFile(
    headerOf([
      [60000, 60000],
      [200, 200],
    ]),
    readoutsOf(balls([8, 8])),
  )
  const { code, stdout } = await schur(["info", path])
  expect([code, stdout]).toEqual([0, expect.stringMatching(/\[1, 60000, 60000\].*\n.*not counted/)])
})

test.each(["-hdf5", "-v7"])("Octave's save %s reads as Octave has it", async (format) => {
  const path = join(scratch(), "saved.mat")
  const variables =
    "k = reshape(1:24, 2, 3, 4) * (1 + 2i); s.a = [1 2 3; 4 5 6]; c = {7, [1 2; 3 4]}; L = sparse(logical([1 0 1; 0 1 0]));"
  execFileSync("octave-cli", ["-q", "--eval", `${variables} save ${format} saved.mat k s c L`], {
    cwd: join(path, ".."),
    stdio: "pipe",
  })
  const valuesOf = async (variable) => (await opened(path, { variable })).values
  expect(await valuesOf("k")).toEqual(
    tabulate([2, 3, 4], (i, j, l) => [1, 2].map((part) => part * (1 + i + 2 * j + 6 * l))),
  )
  expect(await valuesOf("s.a")).toEqual(Vec.real([1, 2, 3, 4, 5, 6], [2, 3]))
  expect(await valuesOf("c{2}")).toEqual(Vec.real([1, 2, 3, 4], [2, 2]))
  expect(await valuesOf("L")).toEqual(Vec.real([1, 0, 1, 0, 1, 0], [2, 3]))
})
