import { expect, test } from "vitest"
import { failure, kea, read, utf16, withBeside } from "./files.ts"

const scan = kea(501, [2, 3, 2, 1], [...Array(24).keys()])
const parameters = String.raw`nrPnts = 2
nPhase1 = 3
nPhase2 = 2
dwellTime = 12.5d
FOVread = 2e2
FOVphase1 = 150
FOVphase2 = 20
folder = "C:\new\été"
position = [1,2]`

test.each([
  parameters,
  utf16(parameters),
  `Title\n\n${parameters.replace("12.5d", "12,5")}`.replaceAll("\n", "\r\n"),
  Buffer.from(parameters, "latin1"),
])("acqu.par describes the scan: %#", async (text) => {
  const { values, ...facts } = await withBeside("x/data.3D", scan, { "x/ACQU.PAR": text })
  expect(facts).toMatchObject({
    shape: [2, 3, 2],
    kspaceAxes: [0, 1, 2],
    dwellSeconds: 12.5e-6,
    voxelSizeMm: [100, 50, 10],
  })
  expect(facts.header).toMatchObject({ position: [1, 2], folder: expect.stringMatching(/^C:\\new\\/) })
  expect([...values.re.subarray(0, 3)]).toEqual([0, 12, 4])
})

test("parameters that do not match the array say nothing about it", async () =>
  expect(await withBeside("a.3d", scan, { "acqu.par": "nrPnts = 9\ndwellTime = 1" })).not.toHaveProperty(
    "dwellSeconds",
  ))

test("a bad parameter is named", async () =>
  expect((await withBeside("a.3d", scan, { "acqu.par": "dwellTime = soon" })).message).toMatch(/dwellTime .*"soon"/))

test("the data is the default, and a stored axis is a variable", async () => {
  const bytes = kea(504, [2, 1, 1, 1], [0, 0.5, 1, 2, 3, 4])
  expect(await read("a.1d", bytes)).toMatchObject({ shape: [2], re: [1, 3], im: [2, 4] })
  expect((await read("a.1d", bytes, { variable: "axis" })).re).toEqual([0, 0.5])
})

test("a cut file gives the bytes expected and found", async () =>
  expect((await failure("a.3d", scan.subarray(0, 100))).message).toMatch(/expected 128 bytes, found 100/))
