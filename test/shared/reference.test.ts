import { readFileSync } from "node:fs"
import { unzipSync } from "fflate"
import { Op, Penalty, Solver, Vec } from "schur"
import { Io } from "schur/io"
import { Mri } from "schur/mri"
import { describe, expect, test } from "vitest"
import { expectClose, run } from "../support/values.ts"

const bytesOf = (name) => readFileSync(new URL(`../../../shared/reference/${name}`, import.meta.url))
const array = async (name, bytes = bytesOf(name)) => (await run(Io.read({ name, bytes }))).values

describe("transforms agree with NumPy and PyWavelets", () => {
  const files = unzipSync(bytesOf("transforms.npz"))
  const names = Object.keys(files).flatMap((name) => name.match(/(.*)_in\.npy/)?.[1] ?? [])
  test("all eight are there", () => expect(names).toHaveLength(8))
  test.each(names)("%s", async (name) => {
    const [x, y] = await Promise.all(["in", "out"].map((side) => array("a.npy", files[`${name}_${side}.npy`])))
    const [, family, levels] = name.match(/wavelet_(.*)_levels(.)/) ?? []
    const T = family ? Op.wavelet(x.shape, { family, levels: Number(levels) }) : Op.fourier(x.shape)
    expectClose(Op.apply(T, x), y, 1e-12)
    expectClose(Op.apply(Op.adjoint(T), y), x, 1e-12)
  })
})

describe("the rotating-field experiment agrees with NumPy's dense matrix", async () => {
  const { centerField, runs } = JSON.parse(bytesOf("low-field/expected.json").toString())
  const [fields, phantom, clean, b] = await Promise.all(
    ["fields", "phantom", "clean", "signal"].map((name) => array(`low-field/${name}.npy`)),
  )
  const scanner = { fields, centerField, samples: 101, dwell: 5e-6 }
  const A = Mri.fieldEncoding(scanner)

  test("the clean signal", () => {
    expectClose(Op.apply(A, phantom), clean, 1e-6)
    expectClose(Op.apply(Mri.fieldEncoding({ ...scanner, accuracy: 1e-12 }), phantom), clean, 1e-12)
  })

  test.each(runs)("IRLS on $F with p = $p over $inner", async ({ F, p, tau, inner, objective, relativeError }) => {
    const penalty = Penalty.lp(Op[F]([64, 64]), { p, tau })
    const { history, x } = await run(
      Solver.irls({ A, b, penalty }, { inner, outerIterations: 10, innerIterations: 10, epsilon: 1e-6 }),
    )
    expect(history).toHaveLength(10)
    expect(Math.abs(history[0] / objective[0] - 1)).toBeLessThan(1e-3)
    expect(Math.abs(history[9] / objective[9] - 1)).toBeLessThan(0.02)
    expect(Vec.norm(Vec.subtract(x, phantom)) / Vec.norm(phantom)).toBeCloseTo(relativeError, 1)
  })
})
