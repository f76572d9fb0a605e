import { readFileSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import * as Effect from "effect/Effect"
import { Op, Vec } from "schur"
import { Io } from "schur/io"
import { Mri } from "schur/mri"
import { expect, test } from "vitest"
import { load } from "../../src/cli/disk.ts"
import { reconJob } from "../../src/cli/recon/job.ts"
import { matWriter } from "../io/files.ts"
import { balls, coilMaps, radial, snr, tabulate, throughCoils, whiteNoise } from "../support/scans.ts"
import { expectClose, run } from "../support/values.ts"
import { schur, scratch } from "./run.ts"

const shape = [24, 24]
const truth = balls(shape)
const noisy = (kspace) => Mri.addNoise(kspace, { deviation: 0.05, seed: 1 })
const kspace = noisy(Op.apply(Op.fourier(shape), truth))
const maps = coilMaps(2, shape)
const coils = noisy(throughCoils(Op.fourier(shape), maps, truth))
/** [coils, a, b] → [a, b, 1, coils] */
const asBart = (v) => Vec.reshape(Vec.transpose(v, [1, 2, 0]), [v.shape[1], v.shape[2], 1, v.shape[0]])

const folderWith = async (arrays) => {
  const folder = scratch()
  const at = (name) => join(folder, name)
  for (const [name, values] of Object.entries(arrays))
    for (const file of await run(Io.write(at(name), values))) writeFileSync(file.name, file.bytes)
  const command = (line) => schur(line.split(" ").map((word) => (/\.[a-z]+(:\w+)?$/.test(word) ? at(word) : word)))
  const recon = async (line, output = "x.npy") => {
    const { stderr, stdout } = await command(`recon ${line} -o ${output} --json`)
    expect(stderr).toBe("")
    return { ...JSON.parse(stdout), ...(await run(Effect.flatMap(load(at(output)), Io.read))) }
  }
  return { at, command, recon }
}

test.each([
  ["", "adaptive", "admm"],
  [" --tau auto", "adaptive", "admm"],
  [" --solver fista", "adaptive", "fista"],
  [" --solver sparsa --noise white --tolerance 0.01", "adaptive", "sparsa"],
  [" --penalty tv", "tv", expect.any(String)],
  [" --levels 2", "wavelet", expect.any(String)],
  [" --solver irls --iterations 5", "wavelet", "irls"],
  [" --solver firls --tau 0.03", "wavelet", "firls"],
  [" --solver gcgls --tau 0.03", "wavelet", "irls"],
  [" --solver gcgme --tau 0.03 --p 0.9", "wavelet", "irls"],
  [" --solver gcgls --p 2", "wavelet", "gcgls"],
  [" --solver gcgme --p 2 --penalty tv", "tv", "gcgme"],
  [" --solver focuss", "wavelet", "focuss"],
])("k.npy%s uses the %s penalty", async (flags, penalty, method) => {
  const found = await (await folderWith({ "k.npy": kspace })).recon(`k.npy${flags}`)
  expect(found).toMatchObject({ penalty, method })
  expect(found.tau).toBeGreaterThan(0)
  expect(snr(found.values, truth)).toBeGreaterThan(20)
})

test("it says what it chose, and info gives the same noise level", async () => {
  const { command } = await folderWith({ "k.npy": kspace, "c.npy": coils, "n.npy": whiteNoise([2, 4000], 0.05, 1) })
  const [, level] = /noise level +(\S+)/.exec((await command("info k.npy")).stdout)
  expect((await command("recon k.npy -o x.png")).stdout).toMatch(
    new RegExp(`adaptive, τ = .*\n.*admm.*\n.*level +${level} .*\n.*white\n$`),
  )
  const { stdout } = await command("recon c.npy -o x.png --coil-axis 0 --noise-scan n.npy")
  expect(stdout).toMatch(/level +0\.0(49|50).*coil covariance +estimated/s)
})

test("float32 data is solved in float32, unless asked otherwise", async () => {
  const { at, recon } = await folderWith({ "k.cfl": kspace })
  const isSingle = ({ values }) => Vec.toArrays(values).re.every((value) => Math.fround(value) === value)
  expect(isSingle(await recon("k.cfl"))).toBe(true)
  expect(isSingle(await recon("k.cfl --precision float64"))).toBe(false)
  expect((await recon("k.hdr --voxel-size-mm 2,3", "x.nii")).voxelSizeMm).toEqual([2, 3])
  expect(readFileSync(at("x.nii")).length).toBe(352 + 4 * 24 * 24)
})

test("BART's k-space, maps and noise keep their layout, with frames after the coils", async () => {
  const frames = Vec.reshape(
    Vec.transpose(Vec.stack([asBart(coils), Vec.scale(asBart(coils), 2)]), [1, 2, 3, 4, 0]),
    [24, 24, 1, 2, 1, 2],
  )
  const sets = Vec.transpose(Vec.stack([asBart(maps), Vec.zeros([24, 24, 1, 2])]), [1, 2, 3, 4, 0])
  const { recon } = await folderWith({ "k.cfl": frames, "maps.cfl": sets, "n.cfl": whiteNoise([24, 50, 1, 2], 0.1, 1) })
  const { values, noise } = await recon("k.cfl --maps maps.cfl --noise-scan n.cfl", "x.cfl")
  expect(values.shape).toEqual([24, 24, 1, 1, 1, 2])
  expect(noise.deviation).toBeCloseTo(0.1, 2)
  expect(snr(Vec.reshape(Vec.slice(values, 5, 1), shape), Vec.scale(truth, 2))).toBeGreaterThan(25)
})

test("a trajectory, in the library's layout and in BART's", async () => {
  const trajectory = radial(24, 24)
  const samples = noisy(throughCoils(Op.nufft(shape, { trajectory }), maps, truth))
  const { recon } = await folderWith({
    "k.npy": samples,
    "t.npy": trajectory,
    "m.npy": maps,
    "k.cfl": Vec.reshape(Vec.transpose(samples), [1, 48, 24, 2]),
    "t.cfl": Vec.stack(
      [0, 1, 2].map((axis) => (axis < 2 ? Vec.transpose(Vec.slice(trajectory, 2, axis)) : Vec.zeros([48, 24]))),
    ),
    "m.cfl": asBart(maps),
  })
  const own = await recon("k.npy --trajectory t.npy --maps m.npy --coil-axis 0 --penalty tv --p 2 --tau 0.05")
  expect(snr(own.values, truth)).toBeGreaterThan(15)
  const bart = await recon(
    "k.cfl --trajectory t.cfl --maps m.cfl --image-size 24,24,1 --penalty tv --p 2 --tau 0.05",
    "x.cfl",
  )
  expectClose(bart.values, own.values, 1e-3)
})

test("off-resonance, from a map and from a pair, in microseconds", async () => {
  const frequenciesHz = tabulate(shape, (_, j) => 200 * (j - 12))
  const scan = (shiftSeconds) =>
    Op.apply(Mri.offResonance({ frequenciesHz, readoutAxis: 0, dwellSeconds: 5e-5, shiftSeconds }), truth)
  const { recon, command } = await folderWith({ "a.npy": scan(0), "b.mat": scan(5e-5), "f.npy": frequenciesHz })
  for (const line of [
    "b.mat --off-resonance-hz f.npy --readout-shift-us 50",
    "a.npy --pair b.mat:data --pair-shift-us 50",
  ]) {
    expect(snr((await recon(`${line} --readout-axis 0 --dwell-us 50 --penalty none`)).values, truth)).toBeGreaterThan(
      40,
    )
    expect((await command(`recon ${line} -o x.npy --readout-axis 0`)).stderr).toMatch(/needs --dwell-us/)
    expect((await command(`recon ${line} -o x.npy --dwell-us 50`)).stderr).toMatch(/needs --readout-axis/)
  }
})

test("a job needs no file system", async () => {
  const files = await run(Io.write("scan.cfl", kspace))
  const open = (path) => Effect.succeed(files.find(({ name }) => name === path))
  const outcome = await run(reconJob("scan.cfl", { output: "image.cfl" }, open))
  expect(outcome.files.map(({ name }) => name)).toEqual(["image.cfl", "image.hdr"])
  expect(outcome).toMatchObject({ shape, summary: { penalty: "adaptive", noise: { color: null } } })
})

test("escape codes in a file and in its name stay text, in every output", async () => {
  const hostile = "a\x1b[2J\x9b\x07\r\u202e\u2028b"
  const { at, command } = await folderWith({ "k.npy": kspace })
  const { double, file } = matWriter()
  writeFileSync(at("two.mat"), file(double(hostile, [1, 1], [1]), double("k", [1, 1], [1])))
  writeFileSync(at("t.csv"), `${hostile}\n"${hostile}",y\n1,2\n3,4\n`)
  writeFileSync(at("p.json"), JSON.stringify({ version: 1, A: { op: hostile }, b: [1] }))
  const lines = [
    "info two.mat",
    "info two.mat --json",
    "info t.csv",
    "info t.csv --json",
    "recon two.mat -o x.npy",
    "solve p.json -o x.npy",
  ]
  for (const line of [
    ...lines,
    `recon k.npy -o ${hostile}.npy`,
    `convert k.npy ${hostile}.mat`,
    `info ${hostile}.png`,
  ]) {
    const { stdout, stderr } = await command(line)
    expect(stdout + stderr, line).toMatch(/\[2J/)
    expect((stdout + stderr).replaceAll("\n", ""), line).not.toMatch(/[\p{Cc}\u202e\u2028]/u)
  }
})
