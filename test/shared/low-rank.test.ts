import { Op, Penalty, Quality, Solver, Vec } from "schur"
import { Mri } from "schur/mri"
import { expect, test } from "vitest"
import { atlasSlice } from "../support/atlas.ts"
import { whiteNoise } from "../support/scans.ts"
import { run } from "../support/values.ts"

test(
  "on echoes of real anatomy, adding low rank in blocks gains 2 dB over separate echoes",
  { timeout: 300_000 },
  async () => {
    const [early, late] = await Promise.all(["erly", "late"].map((name) => atlasSlice(name, 2, 84)))
    const [first, last] = [early, late].map((image) => Vec.toArrays(image).re)
    const shape = [16, 128, 128]
    const truth = Vec.fromFunction(shape, ([echo, i, j]) => {
      const at = 128 * i + j
      return first[at] && first[at] * Math.min(1, (0.6 * last[at]) / first[at]) ** (echo / 15)
    })
    const masks = Array.from({ length: 16 }, (_, seed) =>
      Mri.variableDensityMask([128, 128], { fraction: 1 / 3, seed }),
    )
    const A = Op.compose(Op.mask(Vec.stack(masks)), Op.fourier(shape, { axes: [1, 2] }))
    const b = Op.apply(A, Vec.add(truth, whiteNoise(shape, 0.03, 1)))
    const snrOf = async (penalty) =>
      Quality.snr((await run(Solver.solve({ A, b, penalty }, { tolerance: 1e-2 }))).x, truth)
    const gradient = Op.gradient(shape, { axes: [1, 2], boundary: "periodic" })
    const tv = (tau) => Penalty.group(gradient, { groups: { axis: 0 }, tau })
    // Alone, total variation does best at this τ: 23.5 dB, against 23.0 at 0.01 and 23.1 at 0.02.
    const separate = await snrOf(tv(0.014))
    const joint = await snrOf(
      Penalty.sum(tv(0.005), Penalty.nuclear(Op.identity(shape), { axis: 0, block: 8, tau: 0.07 })),
    )
    expect(joint).toBeGreaterThan(separate + 2)
  },
)
