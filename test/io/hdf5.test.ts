import * as h5 from "h5wasm"
import { expect, test } from "vitest"
import { failure, read } from "./files.ts"

const { FS } = await h5.ready

const hdf5 = (fill) => {
  const file = new h5.File("made.h5", "w")
  fill(file)
  file.close()
  return Buffer.from(FS.readFile("made.h5"))
}

const classed = (node, kind) => (node.create_attribute("MATLAB_class", kind), node)

const content = hdf5((file) => {
  const scan = classed(file.create_group("scan"), "struct")
  classed(scan.create_dataset({ name: "k", data: Float32Array.of(1, 2, 3, 4, 5, 6), shape: [3, 2] }), "single")
  classed(scan.create_dataset({ name: "note", data: Uint16Array.of(65), shape: [1, 1] }), "char")
})

const mat = Buffer.concat([Buffer.from(`${"MATLAB 7.3".padEnd(124)}\0\x02IM`.padEnd(512, "\0")), content])

test("MAT v7.3 has MATLAB's names and indices", async () =>
  expect(await read("a.mat", mat)).toMatchObject({
    name: "scan.k",
    shape: [2, 3],
    precision: "float32",
    re: [1, 3, 5, 2, 4, 6],
  }))

test("another HDF5 file has h5py's", async () =>
  expect(await read("a.h5", content, { variable: "scan/k" })).toMatchObject({ shape: [3, 2], re: [1, 2, 3, 4, 5, 6] }))

test("a cut file gives the bytes expected and found", async () =>
  expect((await failure("a.h5", content.subarray(0, 2000))).message).toMatch(
    `expected ${content.length} bytes, found 2000`,
  ))

test("a heap on which HDF5 would loop forever is refused", async () => {
  const at = mat.indexOf("GCOL") + 16
  expect((await failure("a.mat", Buffer.from(mat).fill(0, at, at + 16))).message).toMatch(
    `a size is wrong at byte ${at + 8}`,
  )
})
