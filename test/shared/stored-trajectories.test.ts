import { execFileSync } from "node:child_process"
import { join } from "node:path"
import { Op, Vec } from "schur"
import { expect, test } from "vitest"
import { errorOf, opened, reconstructed } from "../cli/arrays.ts"
import { schur, scratch } from "../cli/run.ts"
import { radial, tabulate } from "../support/scans.ts"
import { asNifti, headerOf, ismrmrdFile, readoutsOf } from "./scan-files.ts"

const square = [
  [32, 32],
  [200, 200],
]

const path = radial(32, 64)
const spokesOf = (samples, factor, fields = {}) =>
  readoutsOf(Vec.transpose(samples), (shot) => ({
    trajectory_dimensions: 2,
    traj: [...Vec.scale(Vec.slice(path, 0, shot), factor).re],
    ...fields,
  }))
const soft = (n, width) =>
  tabulate([n, n], (i, j) => (1 + (i > n / 2) / 4) / (1 + Math.exp(Math.hypot(i - n / 2, j - n / 2) - width)))
const samples = Op.apply(Op.nufft([32, 32], { trajectory: path }), soft(32, 10))

test("an object that is wider than the image, within the encoded view, leaves no streaks", async () => {
  const wide = soft(64, 22)
  const data = Vec.scale(Op.apply(Op.nufft([64, 64], { trajectory: Vec.scale(path, 2) }), wide), 2)
  const xml = headerOf(
    [
      [64, 64],
      [400, 400],
    ],
    { recon: square, trajectory: "radial" },
  )
  const { x, codes } = await reconstructed(ismrmrdFile(xml, spokesOf(data, 1 / 32)))
  expect(
    errorOf(
      x,
      tabulate([32, 32], (i, j) => wide.re[(i + 16) * 64 + j + 16]),
    ),
  ).toBeLessThan(0.03)
  expect(codes).toEqual([])
})

const SMALL = headerOf(
  [
    [32, 32],
    [96, 96],
  ],
  { trajectory: "radial" },
)

test.each([
  ["normalized", 1 / 32],
  ["cycles", 1],
  ["radians", Math.PI / 16],
  ["per-mm", 1 / 96],
  ["per-meter", 1000 / 96],
])("a stored trajectory is found to be %s", async (unit, factor) => {
  const { x, summary } = await reconstructed(ismrmrdFile(SMALL, spokesOf(samples, factor)), "--penalty", "none")
  expect(errorOf(x, soft(32, 10))).toBeLessThan(0.03)
  expect(summary).toMatchObject({ trajectoryUnit: unit, warnings: [] })
})

test("a stored trajectory that fits no unit well is doubted, until a flag names one", async () => {
  const file = ismrmrdFile(SMALL, spokesOf(samples, 0.6 / 32))
  expect((await reconstructed(file, "--penalty", "none")).codes).toEqual(["trajectory-reach"])
  expect((await reconstructed(file, "--penalty", "none", "--trajectory-unit", "normalized")).codes).toEqual([])
})

test("BART reads a converted radial scan, with its slices on dimension 13", async () => {
  const file = ismrmrdFile(
    SMALL,
    [0, 1].flatMap((slice) => spokesOf(Vec.scale(samples, 1 + slice), 1 / 32, { slice })),
  )
  const cwd = scratch()
  await schur(["convert", file, join(cwd, "k.cfl")])
  await schur(["convert", file, join(cwd, "t.cfl"), "--variable", "trajectory"])
  const ones = Array(9).fill(1)
  expect((await opened(join(cwd, "k.cfl"))).shape).toEqual([1, 64, 64, 1, ...ones, 2])
  for (const line of ["slice 13 0 k k0", "slice 13 0 t t0", "nufft -i -d 32:32:1 t0 k0 x"])
    execFileSync("bart", line.split(" "), { cwd, stdio: "pipe" })
  const { values } = await opened(join(cwd, "x.cfl"))
  expect(errorOf(Vec.scale(values, Vec.norm(soft(32, 10)) / Vec.norm(values)), soft(32, 10))).toBeLessThan(0.05)

  expect((await asNifti(join(cwd, "k.cfl"), "--trajectory", join(cwd, "t.cfl"))).shape).toEqual([32, 32, 2])
  await schur(["recon", file, "-o", join(cwd, "image.cfl"), "--penalty", "none"])
  expect((await opened(join(cwd, "image.cfl"))).shape).toEqual([32, 32, 1, 1, ...ones, 2])
})
