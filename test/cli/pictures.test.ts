// PNGs, reports and the index of a batch.
import { decode } from "fast-png"
import { Op, Vec } from "schur"
import { Io } from "schur/io"
import { afterEach, beforeEach, expect, test, vi } from "vitest"
import { tabulate } from "../support/scans.ts"
import { run } from "../support/values.ts"
import { folderWith, FROM_SOURCE, scan } from "./batch-files.ts"
import { schur } from "./run.ts"

beforeEach(() => void vi.stubEnv("NODE_OPTIONS", FROM_SOURCE).stubEnv("SCHUR_QUEUE", ""))
afterEach(() => void vi.unstubAllEnvs())

const bytesOf = async (values) => (await run(Io.write("a.npy", values)))[0].bytes
/** A ramp up to 1, and one edge of 6. */
const image = tabulate([160, 40], (i, j) => (i === 0 ? 6 : (j + 1) / 40))
const HOSTILE = `<script>alert(1)<b> "#1" & 50%`

test.each([
  ["recon k.npy --penalty none", 255],
  ["recon k.npy --penalty none --white max", 42],
  ["convert x.npy", 255],
  ["convert x.npy --white 4", 64],
])("%s shows the value 1 as %d", async (line, expected) => {
  const { at, get } = folderWith({
    "x.npy": await bytesOf(image),
    "k.npy": await bytesOf(Op.apply(Op.fourier(image.shape), image)),
  })
  const [command, input, ...flags] = line.split(" ")
  expect((await schur([command, at(input), "-o", at("x.png"), ...flags])).code).toBe(0)
  expect(Math.abs(decode(get("x.png")).data.at(-1) - expected)).toBeLessThanOrEqual(1)
  expect((await schur([command, at(input), "-o", at("y.npy"), "--white", "max"])).stderr).toMatch(
    /--white has no effect/,
  )
})

test("a montage keeps the voxels' aspect", async () => {
  const volume = Vec.random([20, 3, 10], { seed: 1, complex: true })
  const [nifti] = await run(Io.write("v.nii", volume, { voxelSizeMm: [1, 7, 2.5] }))
  const { at, get } = folderWith({ "v.nii": nifti.bytes, "k.npy": await bytesOf(volume) })
  await schur(["convert", at("v.nii"), at("a.png")])
  await schur([
    "recon",
    at("k.npy"),
    "-o",
    at("b.png"),
    "--axes",
    "0,2",
    "--penalty",
    "none",
    "--voxel-size-mm",
    "3,7,1",
  ])
  expect([decode(get("a.png")), decode(get("b.png"))]).toMatchObject([
    { width: 50, height: 40 },
    { width: 20, height: 120 },
  ])
})

test("a report has the pictures, choices, warnings and convergence, and nothing from elsewhere", async () => {
  const { at, get } = folderWith({ [`${HOSTILE}.npy`]: scan(1, 16) })
  const flags = ["--penalty", "tv", "--tau", "0.3", "--iterations", "2", "--solver", "fista", "--json"]
  const { stdout } = await schur(["recon", at(`${HOSTILE}.npy`), "-o", at("x.npy"), "--report", at("r.html"), ...flags])
  const [page, { warnings }] = [String(get("r.html")), JSON.parse(stdout)]
  expect(page.match(/<img alt="[^"]+" src="data:image\/png/g)).toHaveLength(5)
  expect(page).toMatch(/tv, τ = 0\.3.*<svg/s)
  expect(page).toContain(warnings.at(-1).message)
  expect(page).toContain("&#60;script&#62;")
  expect(page).not.toMatch(/<script|(src|href)="(?!data:)/)
  expect((await schur(["recon", at("k.npy"), "-o", at("x.npy"), "--report", at("x.npy")])).stderr).toMatch(
    /must end in \.html/,
  )
})

test("a batch's index has thumbnails, warnings and failures, and replaces no page of the user's", async () => {
  const { at, get, put } = folderWith({ [`in/${HOSTILE}.npy`]: scan(1, 16), "in/bad.npy": "no array" })
  const batch = () =>
    schur([
      "batch",
      at("in"),
      "-o",
      at("out"),
      "--penalty",
      "tv",
      "--tau",
      "0.3",
      "--iterations",
      "2",
      "--solver",
      "fista",
    ])
  for (const summary of ["1 done", "1 skipped"]) {
    await batch()
    const page = String(get("out/index.html"))
    expect(page).toMatch(
      new RegExp(`${summary}.*lacks the NUMPY mark.*<img alt="" src="data:image/png.*reached its limit`, "s"),
    )
    expect(page).toContain(`href="./${encodeURIComponent(HOSTILE)}.npy"`)
    expect(page).not.toMatch(/<script/)
  }
  put("out/index.html", "mine")
  expect([(await batch()).stderr, String(get("out/index.html"))]).toEqual([
    expect.stringMatching(/index\.html was not written by a batch/),
    "mine",
  ])
})
