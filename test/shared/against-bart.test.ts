import { execFileSync } from "node:child_process"
import { writeFileSync } from "node:fs"
import { join } from "node:path"
import * as Effect from "effect/Effect"
import { Quality, Vec } from "schur"
import { Io } from "schur/io"
import { expect, test } from "vitest"
import { load } from "../../src/cli/disk.ts"
import { schur, scratch } from "../cli/run.ts"
import { atlasSlice, CASES, simulateScan, tuned } from "../support/atlas.ts"
import { tabulate } from "../support/scans.ts"
import { relativeError, run } from "../support/values.ts"

const workspace = () => {
  const folder = scratch()
  const at = (name) => join(folder, `${name}.cfl`)
  return {
    bart: (line) =>
      execFileSync("bart", line.split(" "), {
        cwd: folder,
        env: { ...process.env, OMP_NUM_THREADS: "1" },
        stdio: "pipe",
      }),
    get: async (name) => (await run(Effect.flatMap(load(at(name)), Io.read))).values,
    put: async (name, values) => {
      for (const file of await run(Io.write(at(name), values))) writeFileSync(file.name, file.bytes)
    },
    recon: async (line) => {
      const words = line.split(" ").map((word) => (word.endsWith(".cfl") ? join(folder, word) : word))
      expect(await schur(["recon", ...words])).toMatchObject({ code: 0 })
    },
  }
}

/** BART scales the data, so its weights do not depend on the units. */
const [LEAST, MOST] = [3e-4, 2]

test("the default is at least as good as bart pics, tuned on the truth", { timeout: 600_000 }, async () => {
  const { bart, get, put, recon } = workspace()
  await put(
    "ones",
    tabulate([128, 128], () => 1),
  )
  const rows = []
  for (const [seed, [slice, fraction, noise]] of CASES.entries()) {
    const { truth, b } = simulateScan(await atlasSlice(...slice), { fraction, noise, seed })
    await put("k", b)
    const best = async (penalty) => {
      const tried = new Map()
      const score = async (weight) => {
        bart(`pics -S -i 100 ${penalty}:3:0:${weight} k ones x`)
        const snr = Quality.snr(await get("x"), truth)
        tried.set(snr, weight)
        return snr
      }
      const snr = await tuned(score, LEAST, MOST, 7)
      return { snr, weight: tried.get(snr) }
    }
    // BART's FISTA ends on a gradient step, which puts most of the noise back. So its ADMM gets a turn with wavelets too.
    const theirs = [await best("-R W"), await best("-m -R W"), await best("-R T")]
    const [wavelet, waveletAdmm, tv] = theirs.map(({ snr }) => snr)
    const winner = theirs.reduce((a, b) => (a.snr > b.snr ? a : b))
    expect(
      Math.min(winner.weight / LEAST, MOST / winner.weight),
      "the best weight lies well inside the range",
    ).toBeGreaterThan(2)
    await recon("k.cfl -o x.cfl")
    const ours = Quality.snr(await get("x"), truth)
    rows.push({
      name: `${slice.join(" ")}, ${fraction.toFixed(2)} of the lines, noise ${noise}`,
      wavelet,
      waveletAdmm,
      tv,
      ours,
      gain: ours - winner.snr,
    })
  }
  const mean = rows.reduce((sum, { gain }) => sum + gain, 0) / rows.length
  const show = ({ name, ...figures }) =>
    `${name}: ${Object.entries(figures)
      .map(([key, dB]) => `${key} ${dB.toFixed(2)}`)
      .join(", ")}`
  console.log([...rows.map(show), `mean gain ${mean.toFixed(2)} dB`].join("\n"))
  expect(mean).toBeGreaterThanOrEqual(0)
  expect(Math.min(...rows.map(({ gain }) => gain))).toBeGreaterThanOrEqual(-1)
})

// pics has a sign of its own for lengths that 4 does not divide, so for those the reference is BART's FFT.
test.each([
  [64, ["pics -S -l2 -r 0.0001 k maps theirs"]],
  ...[62, 63].map((length) => [length, ["fft -u -i 7 k images", "fmac -C -s 8 images maps theirs"]]),
])("BART's coils and maps give BART's image, on 64 × %d", async (length, reference) => {
  const { bart, get, recon } = workspace()
  for (const line of [
    "phantom -k -s 4 -x 64 whole",
    `resize -c 1 ${length} whole k`,
    "ecalib -m 1 k maps",
    ...reference,
  ])
    bart(line)
  await recon("k.cfl --maps maps.cfl --penalty none -o ours.cfl")
  expect(bart("show -m ours").toString()).toBe(bart("show -m theirs").toString())
  expect(relativeError(await get("ours"), await get("theirs"))).toBeLessThan(0.01)
})

test("BART's radial trajectory gives BART's image", async () => {
  const { bart, get, recon } = workspace()
  for (const line of [
    "traj -r -x 64 -y 60 wide",
    "scale 0.5 wide t",
    "phantom -k -t t k",
    "ones 2 32 32 ones",
    "pics -S -l2 -r 0.001 -t t k ones theirs",
  ])
    bart(line)
  await recon("k.cfl --trajectory t.cfl --penalty none -o ours.cfl")
  const [ours, theirs] = [await get("ours"), await get("theirs")]
  expect(ours.shape).toEqual(theirs.shape)
  // BART's non-uniform transform has a scale of its own.
  expect(Vec.dot(ours, theirs).re / Vec.norm(ours) / Vec.norm(theirs)).toBeGreaterThan(0.99)
})
