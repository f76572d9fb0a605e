// Sixteen echoes, each from its own third of k-space. A small block holds few tissues, so its echoes have a low rank.
import { Effect } from "effect"
import { Op, Penalty, Quality, Solver, Vec } from "schur"
import { Mri } from "schur/mri"
import { shape, show } from "./show.ts"

const head = Vec.toArrays(Mri.sheppLogan(shape[0])).re
// Real tissue is not flat, as the phantom is.
const grain = Vec.toArrays(Vec.random(shape, { seed: 2 })).re
const echoes = [16, ...shape]
const truth = Vec.fromFunction(echoes, ([echo, i, j]) => {
  const tissue = head[i * shape[1] + j]
  const density = 0.6 + 0.3 * tissue + 0.1 * grain[i * shape[1] + j]
  return tissue < 0.01 ? 0 : density * Math.exp(-echo / (8 + 40 * ((7 * tissue) % 1)))
})
const masks = Array.from({ length: 16 }, (_, seed) => Mri.variableDensityMask(shape, { fraction: 1 / 3, seed }))
const A = Op.compose(Op.mask(Vec.stack(masks)), Op.fourier(echoes, { axes: [1, 2] }))
const b = Op.apply(A, Vec.add(truth, Vec.scale(Vec.random(echoes, { seed: 1, complex: true }), 0.03)))

// Each τ is the best of its neighbors by factors of 2.
const gradient = Op.gradient(echoes, { axes: [1, 2], boundary: "periodic" })
const penalties = {
  "total variation of each echo": Penalty.group(gradient, { groups: { axis: 0 }, tau: 0.01 }),
  "low rank in blocks": Penalty.nuclear(Op.identity(echoes), { axis: 0, block: 8, tau: 0.1 }),
}
const program = Effect.gen(function* () {
  const images: Record<string, Vec.Vec> = {}
  for (const [name, penalty] of Object.entries(penalties)) {
    const { x } = yield* Solver.solve({ A, b, penalty }, { tolerance: 1e-3 })
    console.log(`${name}, over all echoes: ${Quality.snr(x, truth).toFixed(1)} dB`)
    images[`${name}, third echo`] = Vec.slice(x, 0, 2)
  }
  yield* show("multi-echo", Vec.slice(truth, 0, 2), images)
})
await Effect.runPromise(program)
