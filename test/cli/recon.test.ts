import { linkSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { decode } from "fast-png"
import { expect, test } from "vitest"
import { matWriter, npy, pack, read } from "../io/files.ts"
import { schur, scratch } from "./run.ts"

const array = (shape, values) => npy("<f8", shape, pack("f8", values))
const { double, file } = matWriter()
// Only k = 0, so the image is constant: 8 / √16 = 2.
const center = Array.from({ length: 16 }, (_, i) => (i === 10 ? 8 : 0))

const setUp = () => {
  const folder = scratch()
  const at = (name) => join(folder, name)
  writeFileSync(at("k.npy"), array("(4, 4)", center))
  writeFileSync(at("cut.npy"), array("(4, 4)", center).subarray(0, -1))
  writeFileSync(at("nan.npy"), array("(2,)", [1, NaN]))
  writeFileSync(at("short.npy"), array("(3,)", [1, 1, 0]))
  writeFileSync(at("all.npy"), array("(4, 4)", Array(16).fill(1)))
  writeFileSync(at("two.mat"), file(double("a", [1, 1], [1]), double("k", [4, 4], center)))
  writeFileSync(at("old.npy"), "an earlier result")
  linkSync(at("k.npy"), at("link.npy"))
  mkdirSync(at("folder.npy"))
  const recon = (line, options?) =>
    schur(["recon", ...line.split(" ").map((word) => (/\.[a-z]+$/.test(word) ? at(word) : word))], options)
  const contents = () => readdirSync(folder).map((name) => [name, name === "folder.npy" || readFileSync(at(name))])
  return { at, recon, contents }
}

test.each(["k.npy --penalty none", "two.mat --variable k --penalty none"])("%s gives the inverse FFT", async (line) => {
  const { at, recon } = setUp()
  expect(await recon(`${line} -o old.npy`)).toMatchObject({ code: 0, stderr: "" })
  const { shape, re } = await read("x.npy", readFileSync(at("old.npy")))
  expect(shape).toEqual([4, 4])
  for (const value of re) expect(value).toBeCloseTo(2, 12)
})

test("writes a picture", async () => {
  const { at, recon } = setUp()
  await recon("k.npy -o x.png")
  expect([...decode(readFileSync(at("x.png"))).data]).toEqual(Array(16).fill(255))
})

test("--json prints the solution without x, and only a terminal gets a bar", async () => {
  const { recon } = setUp()
  const line = "k.npy -o x.npy --mask all.npy --wavelet haar --levels 2 --tau 1 --json"
  const { stdout, stderr } = await recon(line, { isTTY: true })
  const solution = JSON.parse(stdout)
  expect(Object.keys(solution).sort().join(" ")).toBe(
    "axes coilAxis corrections gap history iterations method objective optimality oriented penalty roles status tau warnings",
  )
  // The one Haar coefficient, 8, shrinks to 7.
  expect(solution.objective).toBeCloseTo(0.5 + 7, 2)
  expect(stderr).toMatch(/█.*step \d/)
  expect(await recon(line)).toEqual({ code: 0, stdout, stderr: "" })
})

test.each([
  ["none.npy -o old.npy", /none\.npy: There is no such file/],
  ["cut.npy -o old.npy", /cut\.npy: .*expected \d+ bytes, found \d+/],
  ["nan.npy -o old.npy", /nan\.npy: .*NaN/],
  ["two.mat -o old.npy", /a \[1, 1\], k \[4, 4\].*--variable/],
  ["folder.npy -o old.npy", /folder, not a file/],
  ["k.npy -o k.npy", /would overwrite an input/],
  ["k.npy -o link.npy", /would overwrite an input/],
  ["k.npy -o all.npy --mask all.npy", /would overwrite an input/],
  ["k.npy -o folder.npy", /not a file/],
  ["k.npy -o none/x.npy", /does not exist/],
  ["k.npy -o x.jpg", /x\.jpg: .*\.npy or \.png/],
  ["k.npy", /--output/],
  ["k.npy -o old.npy --mask short.npy", /short\.npy.*\[3\].*\[4, 4\]/],
  ["k.npy -o old.npy --image-size 4,8", /only crops, and k-space is \[4, 4\]/],
  ["k.npy -o old.npy --axes 0,2", /--axes/],
  ["k.npy -o old.npy --axes 0,,1", /--axes/],
  ["k.npy -o old.npy --tau -1", /--tau/],
  ["k.npy -o old.npy --tau 1 --p 3", /--p/],
  ["k.npy -o old.npy --penalty none --tau 1", /--tau has no effect/],
  ["k.npy -o old.npy --penalty tv --tau 1 --levels 2", /--levels has no effect/],
  ["k.npy -o old.npy --penalty adaptive --solver gcgls", /--solver gcgls/],
  ["k.npy -o old.npy --penalty adaptive --tau 1", /--tau 1 does not go with/],
  ["k.npy -o old.npy --penalty none --iterations 5", /--iterations has no effect/],
  ["k.npy -o old.npy --coil-axis 2", /--coil-axis/],
  ["k.npy -o old.npy --maps two.mat", /--maps FILE:NAME/],
  ["k.npy -o old.npy --maps short.npy", /--maps .*short\.npy: .*coil maps/],
  ["k.npy -o all.npy --noise-scan all.npy", /would overwrite an input/],
  ["k.npy -o old.npy --pair all.npy", /--pair needs --pair-shift-us/],
  ["k.npy -o old.npy --dwell-us 5", /--dwell-us needs/],
  ["k.npy -o old.npy --voxel-size-mm 1", /NIfTI/],
  ["k.npy -o old.npy --tua 1", /--tua/],
])("%s exits with 2 and one line, and changes no file", async (line, message) => {
  const { recon, contents } = setUp()
  const before = contents()
  const { code, stdout, stderr } = await recon(line)
  expect({ code, stdout }).toEqual({ code: 2, stdout: "" })
  expect(stderr).toMatch(/^schur: [^\n]+\n$/)
  expect(stderr).toMatch(message)
  expect(contents()).toEqual(before)
})
