import { Vec } from "schur"
import { expect, test } from "vitest"
import { failure, pack, utf16, withBeside, written } from "./files.ts"

const ramp = (count) =>
  pack(
    "f4",
    [...Array(count).keys()].flatMap((i) => [i, -i]),
  )
const header = "# Dimensions\n2 1 3 1 1\n"

test.each([
  header,
  "# Dimensions\n2 1 3 1 1 1 1 1 1 1 1 1 1 1 1 1  \n",
  "# Dimensions \r\n2 1 3\r\n",
  "# Dimensions\n2 1 3",
  "# Command\n7 7\n# Dimensions\n\n2\t1 3\n# Files\n >a\n",
  "2 1 3\n",
  utf16(header),
  Buffer.from(`${header}# Files\n >é\n`, "latin1"),
])("inner axes of length 1 stay, however the header is written: %#", async (text) => {
  const { shape, values } = await withBeside("a.cfl", ramp(6), { "a.hdr": text })
  expect(shape).toEqual([2, 1, 3])
  expect([...values.re]).toEqual([0, 2, 4, 1, 3, 5])
  expect(values.im[1]).toBe(-2)
})

test("either name may be given, and the companion is matched in any case, its own folder first", async () => {
  const others = { "elsewhere/É.cfl": ramp(1), "scans/é.CFL": ramp(6) }
  expect((await withBeside("scans/É.hdr", Buffer.from(header), others)).shape).toEqual([2, 1, 3])
})

test("axis 3 holds the coils, where there is one", async () => {
  expect(await withBeside("a.cfl", ramp(6), { "a.hdr": "1 3 1 2" })).toMatchObject({
    coilAxis: 3,
    kspaceAxes: [0, 1, 2],
  })
  expect(await withBeside("a.cfl", ramp(6), { "a.hdr": "1 3 2 1" })).not.toHaveProperty("coilAxis")
})

test.each([
  [ramp(5), header, /expected 48 bytes, found 40/],
  [ramp(7), header, /longer than its header says: expected 48 bytes, found 56/],
  [ramp(6), "# Dimensions\n2 x 3", /Line 2 .*"2 x 3"/],
  [ramp(6), "", /no lengths/],
  [ramp(6), Buffer.concat([pack("i4", [348])], 348), /Analyze/],
])("refusal %#", async (bytes, text, message) =>
  expect((await withBeside("a.cfl", bytes, { "a.hdr": text })).message).toMatch(message),
)

test("a missing header is named", async () =>
  expect((await failure("scans/a.cfl", ramp(1))).message).toMatch(/Give a\.hdr/))

test("writing is column-major, and moves the coils to axis 3", async () => {
  const values = Vec.real([0, 1, 2, 3, 4, 5], [2, 3])
  const realParts = (bytes) => [...new Float32Array(new Uint8Array(bytes).buffer)].filter((_, i) => i % 2 === 0)
  expect(realParts((await written("a.cfl", values))[0])).toEqual([0, 3, 1, 4, 2, 5])
  const [data, lengths] = await written("a.cfl", values, { coilAxis: 0 })
  expect(String(lengths)).toMatch(/^# Dimensions\n3 1 1 2( 1){12}\n$/)
  expect(realParts(data)).toEqual([0, 1, 2, 3, 4, 5])
  await expect(written("a.cfl", Vec.real([1e300]))).rejects.toThrow(/32-bit/)
})
