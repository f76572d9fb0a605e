import { readdirSync, readFileSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { zipSync } from "fflate"
import { expect, test, vi } from "vitest"
import { kea, matWriter, npy, pack, read } from "../io/files.ts"
import { schur, scratch } from "./run.ts"

const k = npy("<c16", "(2, 2)", pack("f8", [3, 4, 0, 0, 1, 0, 0, 2]))

const setUp = () => {
  const folder = scratch()
  const files = {
    "k.npy": k,
    "two.npz": zipSync({ "k.npy": k, "m.npy": npy("|u1", "(1,)", Buffer.of(1)) }),
    "B.CFL": pack("f4", [5, 0, 6, 0]),
    "B.hdr": "# Dimensions\n2\n",
    "alone.cfl": pack("f4", [1, 0]),
    "data.2d": kea(501, [1, 2, 1, 1], [1, 2, 3, 4]),
    "acqu.par": "nrPnts = 1\nnPhase1 = 2\ndwellTime = 25\nFOVread = 3\nFOVphase1 = 8",
    "p.json": JSON.stringify({ version: 1, A: { op: "identity", shape: [2] }, b: { file: "B.CFL" } }),
  }
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content)
  return {
    run: (line) => schur(line.split(" ").map((word) => (/^\w+\.\w/.test(word) ? join(folder, word) : word))),
    open: (name) => read(name, readFileSync(join(folder, name))),
    names: () => readdirSync(folder),
  }
}

test("info lists every variable with its shape, type and sampling ratio", async () => {
  const { run } = setUp()
  expect((await run("info two.npz")).stdout).toMatch(
    /^k: \[2, 2\], complex float64\n {2}sampling ratio {2}75%\nm: \[1\], uint8\n/,
  )
  expect(JSON.parse((await run("info two.npz --variable k --json")).stdout)).toMatchObject([
    { name: "k", samplingRatio: 0.75 },
  ])
})

test("info shows what acqu.par says", async () =>
  expect((await setUp().run("info data.2d")).stdout).toMatch(
    /voxel size +3 × 4 mm\n +dwell time +25 µs\n +header\n +nrPnts +1\n/,
  ))

test("convert keeps the values through every format", async () => {
  const { run, open } = setUp()
  for (const line of ["two.npz a.mat --variable k", "a.mat a.cfl", "a.hdr a.nii.gz", "a.nii.gz a.npy"])
    expect((await run(`convert ${line}`)).stderr).toBe("")
  expect((await open("a.mat")).name).toBe("k")
  expect(await open("a.npy")).toEqual(await open("k.npy"))
})

test("convert passes the voxel size on", async () => {
  const { run, open } = setUp()
  await run("convert k.npy a.nii --part magnitude --voxel-size-mm 2,3")
  await run("convert a.nii b.nii.gz")
  expect(await open("b.nii.gz")).toMatchObject({ re: [5, 0, 1, 2], voxelSizeMm: [2, 3] })
})

test("a problem file finds the header of a .cfl", async () => {
  const { run, open } = setUp()
  await run("solve p.json -o x.mat")
  expect((await open("x.mat")).re).toEqual([expect.closeTo(5), expect.closeTo(6)])
})

test.each([
  ["convert two.npz a.npy", /k \[2, 2\], m \[1\].*--variable/],
  ["info two.npz --variable z", /no numeric arrays named "z"/],
  ["info alone.cfl", /needs alone\.hdr beside it.*no such file/],
  ["convert B.CFL B.cfl", /would overwrite an input/],
  ["convert k.npy a.txt", /\.cfl, .*\.npy or \.png/],
  ["convert k.npy a.npy --part phase", /--part has no effect/],
  ["convert k.npy a.cfl --coil-axis 2", /--coil-axis/],
  ["convert k.npy a.nii --voxel-size-mm 1,0", /--voxel-size-mm/],
])("%s exits with 2 and one line, and writes nothing", async (line, message) => {
  const { run, names } = setUp()
  const before = names()
  const { code, stdout, stderr } = await run(line)
  expect({ code, stdout, names: names() }).toEqual({ code: 2, stdout: "", names: before })
  expect(stderr).toMatch(/^schur: [^\n]+\n$/)
  expect(stderr).toMatch(message)
})

test("info looks at each of many variables once", async () => {
  const { array, numbers, file } = matWriter()
  const path = join(scratch(), "many.mat")
  const complex = (k) => array(`v${k}`, 0x806, [1, 1], numbers("f8", [k]), numbers("f8", [1]))
  writeFileSync(path, file(...Array.from({ length: 10_000 }, (_, k) => complex(k))))
  const searches = vi.spyOn(Array.prototype, "some")
  const { stdout } = await schur(["info", path, "--json"])
  const passes = searches.mock.contexts.filter(({ length }) => length === 10_000).length
  searches.mockRestore()
  expect([JSON.parse(stdout).length, passes]).toEqual([10_000, 1])
})
