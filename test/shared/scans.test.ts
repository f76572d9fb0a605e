import { execFileSync } from "node:child_process"
import { join } from "node:path"
import * as Effect from "effect/Effect"
import { Op, Vec } from "schur"
import { Io } from "schur/io"
import { Mri } from "schur/mri"
import { expect, test } from "vitest"
import { load } from "../../src/cli/disk.ts"
import { quantile } from "../../src/vector/statistics.ts"
import { schur, scratch } from "../cli/run.ts"
import { dataPath, measured } from "../support/atlas.ts"
import { python } from "../support/python.ts"
import { balls, coilMaps, radial, snr, throughCoils, whiteNoise } from "../support/scans.ts"
import { run } from "../support/values.ts"

const readAt = (path, variable?) => run(Effect.flatMap(load(path), (file) => Io.read(file, { variable })))

const recon = async (path, flags, name = "image.npy") => {
  const output = join(scratch(), name)
  const { stdout, stderr } = await schur(["recon", path, "-o", output, "--json", ...flags])
  expect(stderr).toBe("")
  return { ...JSON.parse(stdout), ...(await readAt(output)) }
}

const magnitudes = (v) => Vec.toArrays(Vec.abs(v)).re

/** The angle in degrees between the two strongest waves in a picture of a lattice. */
const latticeAngle = (picture) => {
  const power = magnitudes(Op.apply(Op.fourier([128, 128]), Vec.abs(picture)))
  const waves = Array.from(power, (size, at) => ({ size, u: (at >> 7) - 64, v: (at % 128) - 64 }))
    .filter(({ u, v }) => Math.hypot(u, v) > 8)
    .sort((a, b) => b.size - a.size)
  const angleTo = ({ u, v }) =>
    (Math.acos(
      Math.min(1, Math.abs(u * waves[0].u + v * waves[0].v) / Math.hypot(u, v) / Math.hypot(waves[0].u, waves[0].v)),
    ) *
      180) /
    Math.PI
  return waves.map(angleTo).find((angle) => angle > 30)
}

test.each([
  ["lumc-50mT/scan1.mat", [], [128, 128, 12]],
  ["lumc-50mT/scan2.mat", [], [128, 128, 12]],
  ["hku-55mT/fse.mat", ["--axes", "0,1"], [128, 126, 4]],
  ["hku-55mT/flair.mat", ["--axes", "0,1"], [128, 126, 4]],
  ["hku-55mT/gre.mat", ["--axes", "0,1"], [128, 196, 4]],
  ["brain-8-coil/cartesian_ksp.npy", ["--coil-axis", "0"], [230, 180]],
])("%s keeps its object and loses its background", async (name, flags, shape) => {
  const plain = magnitudes((await recon(dataPath(name), [...flags, "--penalty", "none"])).values)
  const { values, penalty } = await recon(dataPath(name), flags)
  expect([penalty, values.shape]).toEqual(["adaptive", shape])
  const image = magnitudes(values)
  // At least a quarter of each image is empty.
  expect(quantile(image, 0.2) / quantile(plain, 0.2)).toBeLessThan(0.5)
  expect(quantile(image, 0.995) / quantile(plain, 0.995)).toBeGreaterThan(0.8)
  const [a, b] = [image, plain].map((each) => Vec.real(each))
  expect(Vec.dot(a, b).re / Vec.norm(a) / Vec.norm(b)).toBeGreaterThan(0.75)
})

test("a simulated scan without noise is left as it is", async () => {
  const path = dataPath("formats/ismrmrd/acqDataBrainSim100.h5")
  const [plain, found] = [await recon(path, ["--penalty", "none"]), await recon(path, [])]
  expect(found.shape).toEqual([256, 256])
  expect(snr(found.values, plain.values)).toBeGreaterThan(50)
})

test("the estimated C evens out the noise of the Leiden scan", async () => {
  // The second scan's noise is independent of the estimate.
  const { color } = await run(Mri.estimateNoise(await measured("lumc-50mT/scan1.mat")))
  const kspace = await measured("lumc-50mT/scan2.mat")
  const image = Op.apply(Op.adjoint(Op.fourier(kspace.shape)), kspace)
  const levels = Array.from({ length: 128 }, (_, row) => {
    const beside = magnitudes(Vec.slice(image, 0, row)).filter((_, at) => Math.abs(at / 12 - 64) > 44)
    return quantile(beside, 0.5)
  })
  const variances = Vec.toArrays(color.variances).re
  const spread = (values) => quantile(values, 0.95) / quantile(values, 0.05)
  const [before, after] = [spread(levels), spread(levels.map((level, row) => level / Math.sqrt(variances[row])))]
  console.log(
    `The noise varies along the readout by a factor of ${before.toFixed(2)}, and of ${after.toFixed(2)} under C`,
  )
  expect(color.axis).toBe(0)
  expect(before).toBeGreaterThan(2.5)
  // Each level is the median of under 500 samples, so chance alone spreads them by about 1.2.
  expect(after).toBeLessThan(1.35)
})

test("the pair of Leiden scans straightens the grid of tubes", async () => {
  const pair = [
    "--pair",
    dataPath("lumc-50mT/scan2.mat"),
    "--pair-shift-us",
    "49",
    "--dwell-us",
    "50",
    "--readout-axis",
    "0",
  ]
  const angle = async (flags) =>
    latticeAngle(Vec.slice((await recon(dataPath("lumc-50mT/scan1.mat"), flags)).values, 2, 5))
  const [before, after] = [await angle(["--penalty", "none"]), await angle([...pair, "--iterations", "10"])]
  console.log(`The rows of tubes meet at ${before.toFixed(1)}°, and at ${after.toFixed(1)}° with the pair`)
  expect(before).toBeLessThan(75)
  // One step in frequency turns a wave by 5°.
  expect(after).toBeGreaterThan(87)
})

test.each([
  ["a noise scan", "-C", [64, 64]],
  ["one coil", "-c 1", [64, 64]],
  ["half of the lines in each of two frames", "-a 2 -w 20", [64, 64, 1, 2]],
])("ISMRMRD's phantom with %s needs no option", async (_, flags, shape) => {
  const path = join(scratch(), "scan.h5")
  execFileSync("ismrmrd_generate_cartesian_shepp_logan", ["-m", "64", ...flags.split(" "), "-o", path])
  const { values, voxelSizeMm, noise } = await recon(path, [], "image.nii.gz")
  expect(values.shape).toEqual(shape)
  expect(voxelSizeMm[0]).toBeCloseTo(300 / 64, 4)
  // The generator adds 0.05 to each part. The phantom's edges add to an estimate from the data.
  expect(noise.deviation / (0.05 * Math.SQRT2)).toBeGreaterThan(0.9)
  expect(noise.deviation / (0.05 * Math.SQRT2)).toBeLessThan(1.6)
  // Estimated maps have the norm 1, so the image carries the norm of the true ones.
  const [phantom, maps] = [(await readAt(path, "dataset/phantom")).values, (await readAt(path, "dataset/csm")).values]
  const coils = Vec.slice(Vec.multiply(maps, Vec.conjugate(maps)), 0, 0)
  const power = Array.from({ length: coils.shape[0] }, (_, coil) => Vec.slice(coils, 0, coil)).reduce(Vec.add)
  const truth = Vec.transpose(
    Vec.multiply(Vec.abs(Vec.slice(phantom, 0, 0)), Vec.real(magnitudes(power).map(Math.sqrt), [64, 64])),
  )
  const found = snr(shape.length > 2 ? Vec.slice(Vec.slice(values, 3, 1), 2, 0) : values, truth)
  console.log(`${flags}: ${found.toFixed(1)} dB from the phantom, noise ${noise.deviation.toFixed(3)}`)
  expect(found).toBeGreaterThan(18)
})

test.each([
  ["the same number of averages", () => 4, 0.05],
  ["more averages of some spokes", (spoke) => (spoke % 2 ? 1 : 4), 0.1],
])("a radial ISMRMRD file with slices, coils, a noise scan and %s needs no option", async (_, countOf, level) => {
  const [shape, coils] = [[32, 32], 2]
  const readout = (samples, fields) => {
    const { re, im } = Vec.toArrays(samples)
    return {
      number_of_samples: samples.shape[1],
      active_channels: coils,
      data: [...re].flatMap((value, k) => [value, im[k]]),
      ...fields,
    }
  }
  const readouts = [readout(whiteNoise([coils, 2000], 0.1, 0), { flags: 2 ** 18 })]
  const truths = [1, 2].map((gain) => Vec.scale(balls(shape), gain))
  for (const [slice, truth] of truths.entries()) {
    const trajectory = radial(32, 24, slice / 20)
    const clean = throughCoils(Op.nufft(shape, { trajectory }), coilMaps(coils, shape), truth)
    for (let spoke = 0; spoke < 24; spoke++) {
      const traj = Array.from(Vec.toArrays(Vec.slice(trajectory, 0, spoke)).re, (k) => k / 32)
      for (let average = 0; average < countOf(spoke); average++) {
        const samples = Mri.addNoise(Vec.slice(clean, 1, spoke), { deviation: 0.1, seed: readouts.length })
        readouts.push(readout(samples, { slice, average, traj, trajectory_dimensions: 2 }))
      }
    }
  }
  const space =
    "<matrixSize><x>32</x><y>32</y><z>1</z></matrixSize><fieldOfView_mm><x>64</x><y>64</y><z>5</z></fieldOfView_mm>"
  const xml = `<ismrmrdHeader><encoding><encodedSpace>${space}</encodedSpace><reconSpace>${space}</reconSpace><encodingLimits/><trajectory>radial</trajectory></encoding></ismrmrdHeader>`
  const path = join(scratch(), "scan.h5")
  python(new URL("formats-ismrmrd.py", import.meta.url), { path, xml, readouts })

  const { values, voxelSizeMm, noise } = await recon(path, [], "image.nii")
  expect([values.shape, voxelSizeMm]).toEqual([
    [32, 32, 2],
    [2, 2, 5],
  ])
  expect(noise.deviation).toBeCloseTo(level, 2)
  truths.forEach((truth, slice) => expect(snr(Vec.slice(values, 2, slice), truth)).toBeGreaterThan(25))
})
