import { execFileSync } from "node:child_process"
import { createHash } from "node:crypto"
import { readdirSync, readFileSync } from "node:fs"
import { join } from "node:path"
import * as Effect from "effect/Effect"
import fc from "fast-check"
import { Io } from "schur/io"
import { expect, test } from "vitest"
import { load } from "../../src/cli/disk.ts"
import { toArrays } from "../../src/vector/vec.ts"
import { scratch } from "../cli/run.ts"
import { alterations, isSound } from "../io/damage.ts"
import { failure } from "../io/files.ts"

const data = join(import.meta.dirname, "../../../shared/data")

const digestOf = (values) => {
  const { re, im } = toArrays(values)
  const plain = (part) => part.map((value) => (Number.isNaN(value) ? -1 : value + 0))
  return createHash("sha256").update(plain(re)).update(plain(im)).digest("hex")
}

const described = async (path) => (await Effect.runPromise(Effect.flatMap(load(join(data, path)), Io.list)))[0]

test("every array reads to the values that NumPy, SciPy, h5py, nibabel and Pillow give", async () => {
  const script = join(import.meta.dirname, "formats.py")
  const expected = JSON.parse(execFileSync("/usr/bin/python3", [script, data, scratch()], { encoding: "utf8" }))
  for (const folder of ["formats", "kea"]) {
    const files = readdirSync(join(data, folder), { recursive: true }).filter((name) =>
      /\.(?!txt|md|par)\w{2,3}$/.test(name),
    )
    expect(Object.keys(expected)).toEqual(expect.arrayContaining(files.map((name) => join(data, folder, name))))
  }
  for (const [name, arrays] of Object.entries(expected)) {
    const file = await Effect.runPromise(load(name))
    const found = []
    for (const { name: variable } of await Effect.runPromise(Io.list(file))) {
      const { values } = await Effect.runPromise(Io.read(file, { variable }))
      found.push({ name: variable, shape: values.shape, digest: digestOf(values) })
    }
    expect.soft(found, name).toEqual(arrays)
  }
})

test("headers reach the description", async () => {
  expect(await described("kea/dnplab/water_phase_cycled/data.2d")).toMatchObject({
    readoutAxis: 0,
    dwellSeconds: 20e-6,
    header: { b1Freq: 14.855, position: [75, 696], "90Amplitude": 0 },
  })
  expect(await described("kea/lf-brain-tracking/trajectory.2d")).not.toHaveProperty("kspaceAxes")
  expect((await described("osii-field-map/field.csv")).columns.slice(2, 4)).toEqual(["Z[mm]", "B0_x[mT]"])
  expect((await described("sri24/spgr.nii.gz")).voxelSizeMm).toEqual([1, 1, 1])
  const brain = await described("formats/ismrmrd/acqDataBrainSim100.h5")
  expect(brain).toMatchObject({ coilAxis: 0, kspaceAxes: [1, 2], imageShape: [256, 256], companions: [] })
  expect(brain).not.toHaveProperty("voxelSizeMm")
})

test.each(["sparse", "struct", "cell"])("MATLAB's own %s.mat of v7.3 survives cuts and alterations", async (name) => {
  const bytes = readFileSync(join(data, `formats/mat/v7.3/${name}.mat`))
  expect((await failure("a.mat", bytes.subarray(0, 3000))).message).toMatch(
    `expected ${bytes.length} bytes, found 3000`,
  )
  await fc.assert(fc.asyncProperty(alterations(bytes, 512), isSound("a.mat")), { seed: 1, numRuns: 300 })
})
