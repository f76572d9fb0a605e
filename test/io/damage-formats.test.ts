import { gzipSync } from "node:zlib"
import fc from "fast-check"
import { zipSync } from "fflate"
import { Vec } from "schur"
import { FormatError } from "schur/io"
import { describe, expect, test } from "vitest"
import { crc32 } from "../../src/io/crc.ts"
import { alterations, isSound, outcomes } from "./damage.ts"
import { kea, npy, pack, written } from "./files.ts"

const ramp = [...Array(12).keys()]
const values = Vec.real(ramp, [3, 4])
const member = npy("<f8", "(3, 4)", pack("f8", ramp))
const [[cfl, hdr], [nifti], [png]] = await Promise.all(["a.cfl", "a.nii", "a.png"].map((name) => written(name, values)))
const mtx = Buffer.from("%%MatrixMarket matrix coordinate complex hermitian\n% note\n3 3 2\n2 1 1.5 -2\n3 3 1e2 0\n")
const scan = kea(504, [2, 3, 1, 1], [0, 1, ...ramp])
const parameters = Buffer.from('nrPnts = 2\nnPhase1 = 3\ndwellTime = 2.5d\nFOVread = 2e2\nat = [1,2]\nto = "C:\\a"\n')

const textByte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('0199 \n\t,;."#%-e=')))

const checked = [
  ["a.npz", zipSync({ "k.npy": member }, { level: 0, mtime: 1e12 })],
  ["a.npz", zipSync({ "k.npy": member }, { mtime: 1e12 })],
  ["a.nii.gz", gzipSync(nifti)],
  ["a.mtx.gz", gzipSync(mtx)],
  ["a.png", png],
]

const binary = [...checked, ["a.nii", nifti], ["a.2d", scan], ["a.cfl", cfl, [{ name: "a.hdr", bytes: hdr }]]]

const text = [
  ["a.mtx", mtx],
  ["a.mtx", Buffer.from("%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n2\n3\n")],
  ["a.csv", Buffer.from('# title\nx;"y";B\nmm;mm;mT\n1,5;2;"47,1"\n\n-3;4e1;47,2\n')],
  ["a.hdr", hdr, [{ name: "a.cfl", bytes: cfl }]],
]

const cuts = (bytes) => Array.from(bytes, (_, length) => bytes.subarray(0, length))

describe.each(binary)("%s (%#)", (name, bytes, beside) => {
  test("is read whole, and refused wherever it is cut", async () => {
    expect((await outcomes(name, bytes, beside))[0]).toHaveProperty("values")
    for (const cut of cuts(bytes)) expect((await outcomes(name, cut, beside))[0]).toBeInstanceOf(FormatError)
  })

  test("gives values or a tagged error when altered", () =>
    fc.assert(fc.asyncProperty(alterations(bytes), isSound(name, beside)), { seed: 1, numRuns: 600 }))
})

test.each(text)("%s (%#) gives values or a tagged error when cut or altered", async (name, bytes, beside) => {
  for (const cut of cuts(bytes)) await isSound(name, beside)(cut)
  await fc.assert(fc.asyncProperty(alterations(bytes, 0, textByte), isSound(name, beside)), { seed: 2, numRuns: 1000 })
})

test("acqu.par gives values or a tagged error when cut or altered", () =>
  fc.assert(
    fc.asyncProperty(fc.oneof(alterations(parameters, 0, textByte), fc.constantFrom(...cuts(parameters))), (bytes) =>
      isSound("a.2d", [{ name: "acqu.par", bytes }])(scan),
    ),
    { seed: 3, numRuns: 600 },
  ))

test("a PNG whose header was altered before its checksum was made gives values or a tagged error", () =>
  fc.assert(
    fc.asyncProperty(alterations(png.subarray(12, 29), 4, fc.oneof(fc.nat(16), fc.nat(255))), (header) =>
      isSound("a.png")(
        Buffer.concat([png.subarray(0, 12), header, pack("u4", [crc32(header)], false), png.subarray(33)]),
      ),
    ),
    { seed: 4, numRuns: 600 },
  ))

test.each(checked)("%s (%#) never reads as other numbers", async (name, bytes) => {
  const [{ values }] = await outcomes(name, bytes)
  await fc.assert(
    fc.asyncProperty(alterations(bytes), async (altered) => {
      for (const outcome of await outcomes(name, altered))
        if (!(outcome instanceof FormatError)) expect(outcome.values).toEqual(values)
    }),
    { seed: 5, numRuns: 400 },
  )
})
