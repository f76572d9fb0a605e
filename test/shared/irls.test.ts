import { Op, Vec } from "schur"
import { Mri } from "schur/mri"
import { expect, test } from "vitest"
import { measured } from "../support/atlas.ts"
import { run } from "../support/values.ts"

test.each(["float64", "float32"])(
  "default IRLS in %s ends near the optimum on a measured slice with a third of its lines",
  async (precision) => {
    const volume = await measured("lumc-50mT/scan1.mat")
    const image = Vec.slice(Op.apply(Op.adjoint(Op.fourier(volume.shape)), volume), 2, 5)
    const mask = Mri.lineMask(image.shape, { axis: 1, fraction: 1 / 3, seed: 1 })
    const [F, W, tau] = [Op.fourier(image.shape), Op.wavelet(image.shape, { family: "db4", levels: 3 }), 0.1]
    const b = Vec.multiply(mask, Op.apply(F, image))
    const imageBy = async (options) =>
      (await run(Mri.reconstruct(b, { penalty: { kind: "wavelet", tau }, ...options }))).x
    const residualOf = (x) => Vec.subtract(b, Vec.multiply(mask, Op.apply(F, x)))
    const x = await imageBy({ method: "irls", precision })
    const objective =
      Vec.norm(residualOf(x)) ** 2 / 2 +
      tau * Vec.toArrays(Vec.abs(Op.apply(W, x))).re.reduce((sum, size) => sum + size)

    // Any residual that is scaled into the dual's feasible set bounds the optimum from below. A converged one does so tightly.
    const r = residualOf(await imageBy({ method: "fista", tolerance: 1e-10 }))
    const pull = Math.max(...Vec.toArrays(Vec.abs(Op.apply(Op.compose(W, Op.adjoint(F)), r))).re)
    const feasible = Vec.scale(r, Math.min(1, tau / pull))
    expect(objective / (Vec.dot(b, feasible).re - Vec.norm(feasible) ** 2 / 2)).toBeLessThan(1.01)
  },
)
