import { readFileSync } from "node:fs"
import { join } from "node:path"
import { expect, test } from "vitest"
import { schur, scratch } from "../cli/run.ts"
import { read } from "../io/files.ts"

const data = join(import.meta.dirname, "../../../shared/data")

/** Most of each scan is empty, so the median magnitude is noise, and the brightest percent is the object. */
const levels = async (name, flags) => {
  const output = join(scratch(), "image.npy")
  expect((await schur(["recon", join(data, name), "-o", output, ...flags])).code).toBe(0)
  const { re, im } = await read(output, readFileSync(output))
  const sorted = Float64Array.from(re, (value, i) => Math.hypot(value, im[i])).sort()
  return { noise: sorted[sorted.length >> 1], object: sorted[Math.floor(0.99 * sorted.length)] }
}

test.each([
  ["lumc-50mT/scan1.mat", [], "0.3"],
  ["hku-55mT/fse.mat", ["--axes", "0,1"], "0.15"],
])("the wavelet penalty removes noise from %s and keeps the object", async (name, flags, tau) => {
  const plain = await levels(name, [...flags, "--penalty", "none"])
  const denoised = await levels(name, [...flags, "--penalty", "wavelet", "--tau", tau, "--iterations", "20"])
  expect(denoised.noise / plain.noise).toBeLessThan(0.5)
  expect(denoised.object / plain.object).toBeGreaterThan(0.65)
})
