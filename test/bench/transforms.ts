import { Op, Vec } from "schur"
import { compile } from "../../src/operator/core/compile.ts"
import { openPlan } from "../../src/runtime/machine/plan.ts"
import { finish } from "../../src/runtime/machine/work.ts"
import { python, race, save, time } from "./harness.ts"

const cases = [
  { name: "fourier", shape: [256, 256], target: 1.3, applied: 1.1 },
  { name: "fourier", shape: [230, 180], target: 1.3 },
  { name: "wavelet", shape: [256, 256], target: 4 },
]

export default async () => {
  const peer = python(1)
  for (const { name, shape, target, applied } of cases) {
    const complex = name === "fourier"
    const T = complex ? Op.fourier(shape, { centered: false }) : Op.wavelet(shape, { family: "db4", levels: 4 })
    const x = Vec.random(shape, { seed: 1, complex })
    const paths = [await save("x.npy", x), await save("y.npy", Op.apply(T, x))]
    const plan = openPlan(complex)
    const [run, input, output] = [finish(compile(plan, T)), plan.upload(x), plan.upload(x)]
    const title = `${complex ? "Complex FFT" : "db4 wavelet"} ${shape.join("×")}`
    const peers = [() => peer.call("time_transform", name, paths[0])]
    const note = `difference ${(await peer.call("transform_error", name, ...paths)).toExponential(1)}`
    await race(`${title} in a solver, against ${complex ? "scipy.fft" : "PyWavelets"}`, {
      ours: () => time(() => run(input, output), 20),
      peers,
      target,
      // Short turns without a pause give both sides the same share of whatever else the machine is doing.
      rounds: 151,
      pause: 0,
      note,
    })
    await race(`${title} by Op.apply, called repeatedly`, {
      ours: () => time(() => Op.apply(T, x), 20),
      peers,
      target: applied,
      rounds: 101,
      pause: 0,
    })
    plan.arena.release()
  }
  peer.close()
}
