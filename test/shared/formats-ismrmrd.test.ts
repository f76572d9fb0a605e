import { execFileSync } from "node:child_process"
import { readFileSync } from "node:fs"
import { join } from "node:path"
import fc from "fast-check"
import { expect, test } from "vitest"
import { scratch } from "../cli/run.ts"
import { alterations, isSound } from "../io/damage.ts"
import { failure, read } from "../io/files.ts"
import { python } from "../support/python.ts"

const [NOISE, REVERSE, NAVIGATOR] = [2 ** 18, 2 ** 21, 2 ** 22]

const space = (name, [x, y], [width, height]) =>
  `<${name}><matrixSize><x>${x}</x><y>${y}</y><z>1</z></matrixSize>
   <fieldOfView_mm><x>${width}</x><y>${height}</y><z>5</z></fieldOfView_mm></${name}>`

const xmlOf = (trajectory) =>
  `<?xml version="1.0"?><ismrmrdHeader><subjectInformation><patientName>Doe</patientName></subjectInformation>
   <encoding>${space("encodedSpace", [4, 2], [40, 20])}${space("reconSpace", [2, 2], [20, 20])}<encodingLimits/>
   <trajectory>${trajectory}</trajectory></encoding><sequenceParameters><TR>500</TR></sequenceParameters></ismrmrdHeader>`

const line = (values, fields = {}) => ({
  number_of_samples: values.length,
  active_channels: 1,
  sample_time_us: 10,
  data: values.flatMap((value) => [value, -value]),
  ...fields,
})

const scan = (xml, ...readouts) => {
  const path = join(scratch(), "scan.h5")
  python(new URL("formats-ismrmrd.py", import.meta.url), { path, xml, readouts })
  return readFileSync(path)
}

const cartesian = (xml = xmlOf("cartesian")) =>
  scan(
    xml,
    line([1, 2], { flags: NOISE, sample_time_us: 40 }),
    line([9, 9], { flags: NAVIGATOR }),
    line([9, 1, 2, 3, 4, 9, 9], { discard_pre: 1, discard_post: 2, center_sample: 3 }),
    line([6, 5, 4, 3], { flags: REVERSE, center_sample: 1, average: 1 }),
    line([7, 8, 9], { center_sample: 1, kspace_encode_step_1: 1, slice: 1 }),
  )

test("flags, counters and the header of a file from h5py are honored", async () => {
  const bytes = cartesian()
  const kspace = await read("a.h5", bytes)
  expect(kspace).toMatchObject({
    shape: [1, 4, 2, 2],
    axisNames: ["coil", "readout", "phase 1", "slice"],
    re: [2, 0, 0, 0, 3, 0, 0, 7, 4, 0, 0, 8, 5, 0, 0, 9],
    imageShape: [2, 2],
    voxelSizeMm: [10, 10, 5],
    dwellSeconds: 1e-5,
    companions: ["noise", "averages"],
    header: { TR: 500 },
  })
  expect(JSON.stringify(kspace)).not.toContain("Doe")
  expect(await read("a.h5", bytes, { variable: "noise" })).toMatchObject({ shape: [1, 2], re: [2, 4], im: [-2, -4] })
})

test("a stored trajectory comes in cycles per field of view", async () => {
  const spoke = (traj) => line([1, 2], { trajectory_dimensions: 2, traj })
  const bytes = scan(xmlOf("radial"), spoke([-0.5, 0, 0.25, 0]), spoke([0, -0.5, 0, 0.25]))
  expect(await read("a.MRD", bytes, { variable: "trajectory" })).toMatchObject({
    shape: [2, 2, 2],
    re: [-1, 0, 0.5, 0, 0, -1, 0, 0.5],
  })
})

test.each([
  [xmlOf("cartesian").slice(0, 200), /not valid XML/],
  [xmlOf("cartesian").replace("<x>4", "<x>four"), /an invalid ismrmrdHeader\/encoding\/encodedSpace\/matrixSize\/x/],
  [xmlOf("cartesian").replace("<x>4</x><y>2", "<x>60000</x><y>60000"), /above the limit/],
  [xmlOf("spiral"), /spiral, but the file does not store it/],
])("a bad header is named: %#", async (xml, message) =>
  expect((await failure("a.h5", cartesian(xml))).message).toMatch(message),
)

test("the generator's accelerated scan has a repetition axis, and zeros between its lines", async () => {
  const cwd = scratch()
  execFileSync("ismrmrd_generate_cartesian_shepp_logan", "-m 16 -c 2 -a 2 -w 4 -C -k -o a.h5".split(" "), { cwd })
  const { re, ...facts } = await read("a.h5", readFileSync(join(cwd, "a.h5")))
  expect(facts).toMatchObject({
    shape: [2, 32, 16, 2],
    kspaceAxes: [1, 2],
    imageShape: [16, 16],
    companions: ["noise"],
  })
  expect([...Array(16).keys()].filter((y) => re[2 * y] !== 0)).toEqual([0, 2, 4, 6, 7, 8, 9, 10, 12, 14])
})

test("a cut or altered file gives values or a tagged error", async () => {
  const bytes = cartesian()
  for (let length = 0; length < bytes.length; length += 97)
    expect((await failure("a.h5", bytes.subarray(0, length))).message).toMatch(/cut short|not an HDF5 file|damaged/)
  await fc.assert(fc.asyncProperty(alterations(bytes), isSound("a.h5")), { seed: 1, numRuns: 1000 })
})
