import { execFileSync } from "node:child_process"
import { writeFileSync } from "node:fs"
import { join } from "node:path"
import * as Effect from "effect/Effect"
import { Vec } from "schur"
import { Io } from "schur/io"
import { expect, test } from "vitest"
import { schur, scratch } from "../cli/run.ts"
import { python } from "../support/python.ts"

const shape = [2, 3, 4]
const re = Array.from({ length: 24 }, (_, i) => i / 7 - 1)
const im = re.map((_, i) => i + 1)
const none = re.map(() => 0)
const [real, complex] = [Vec.real(re, shape), Vec.complex(re, im, shape)]

const saved = async (path, values, options?) => {
  for (const { name, bytes } of await Effect.runPromise(Io.write(path, values, options))) writeFileSync(name, bytes)
  return path
}

const inPython = async (name, values, options) =>
  python(new URL("formats-written.py", import.meta.url), [await saved(join(scratch(), name), values, options)])[0]

const bart = (cwd, line) => execFileSync("bart", line.split(" "), { cwd, encoding: "utf8" })

test("SciPy reads our MAT files", async () => {
  expect(await inPython("a.mat", complex, { variable: "image" })).toEqual({ type: "complex128", shape, re, im })
  expect(await inPython("a.mat", real, { variable: "image" })).toEqual({ type: "float64", shape, re, im: none })
})

test("nibabel reads our NIfTI files, with the voxel size", async () => {
  const voxelSizeMm = [1.5, 2, 5]
  const sized = { shape, zooms: voxelSizeMm, unit: "mm" }
  const magnitudes = re.map((x, i) => Math.fround(Math.hypot(x, im[i])))
  expect(await inPython("a.nii.gz", complex, { voxelSizeMm })).toEqual({
    ...sized,
    type: "float32",
    re: magnitudes,
    im: none,
  })
  expect(await inPython("a.nii", complex, { voxelSizeMm, part: "complex" })).toEqual({
    ...sized,
    type: "complex128",
    re,
    im,
  })
  expect(await inPython("a.nii", real, {})).toMatchObject({ unit: "unknown", type: "float64", re })
})

test("BART finds each element of our .cfl at its index", async () => {
  const folder = scratch()
  await saved(join(folder, "a.cfl"), complex)
  bart(folder, "slice 0 1 1 2 a b")
  const shown = bart(folder, "show b").trim().split(/\s+/)
  expect(shown).toHaveLength(4)
  shown.forEach((word, k) => {
    const [x, y] = word.match(/[+-][\d.]+e[+-]\d+/g).map(Number)
    expect(x).toBeCloseTo(re[20 + k], 5)
    expect(y).toBe(im[20 + k])
  })
})

test("BART reconstructs a converted ISMRMRD scan to the generator's coil images", async () => {
  const cwd = scratch()
  execFileSync("ismrmrd_generate_cartesian_shepp_logan", "-m 32 -c 3 -n 0 -o scan.h5".split(" "), { cwd })
  const convert = async (...args) => expect((await schur(["convert", join(cwd, "scan.h5"), ...args])).stderr).toBe("")
  await convert(join(cwd, "k.cfl"))
  await convert(join(cwd, "truth.cfl"), "--variable", "dataset/coil_images", "--coil-axis", "1")
  bart(cwd, "transpose 0 2 truth turned")
  bart(cwd, "fft -u -i 3 k images")
  expect(Number(bart(cwd, "nrmse turned images"))).toBeLessThan(1e-5)
})
