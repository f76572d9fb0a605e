import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import { Op, Penalty, Solver, Vec } from "schur"
import { Mri } from "schur/mri"
import { ambientMachine } from "../../src/runtime/machine/machine.ts"
import { run } from "../support/values.ts"
import { median, report, save, schur } from "./harness.ts"

const fourier = (shape) => {
  const A = Op.compose(Op.mask(Mri.variableDensityMask(shape, { fraction: 0.3, seed: 1 })), Op.fourier(shape))
  return [
    {
      A,
      b: Op.apply(A, Vec.random(shape, { seed: 1 })),
      penalty: Penalty.lp(Op.wavelet(shape, { family: "db4", levels: 4 }), { p: 1, tau: 0.01 }),
    },
    "fista",
  ]
}

const rotating = ([size]) => {
  const anglesDegrees = Array.from({ length: 72 }, (_, k) => 5 * k)
  const A = Mri.fieldEncoding({
    ...Mri.halbachField({ size, fieldOfViewMeters: 0.14, anglesDegrees }),
    samples: 101,
    dwell: 5e-6,
  })
  return [
    { A, b: Op.apply(A, Mri.sheppLogan(size)), penalty: Penalty.quadratic(Op.identity(A.domain), { tau: 1e-4 }) },
    "gcgme",
  ]
}

/** The median time of a step on one thread, and the solver's memory. */
const measure = async ([problem, method]) => {
  const marks = await run(
    Solver.iterate(problem, { method, tolerance: 0 }).pipe(
      Stream.take(25),
      Stream.mapEffect(() => Effect.sync(() => [performance.now(), ambientMachine().heap.bytesInUse])),
      Stream.runCollect,
    ),
  )
  return [median(marks.slice(1).map(([time], k) => time - marks[k][0])), marks.at(-1)[1]]
}

export default async () => {
  for (const [name, model, ...shapes] of [
    ["Fourier", fourier, [256, 256], [640, 1024]],
    ["Fourier", fourier, [512, 512], [1280, 2048]],
    ["rotating-field", rotating, [64, 64], [202, 202]],
  ]) {
    const problems = shapes.map(model)
    const rounds = []
    for (let round = 0; round < 7; round++) rounds.push([await measure(problems[0]), await measure(problems[1])])
    const [time, memory] = [0, 1].map((k) => median(rounds.map(([small, large]) => large[k] / small[k])))
    const sizes = shapes.map((shape) => shape.join("×")).join(" to ")
    report(
      `Ten times the unknowns, ${name} model, ${sizes}`,
      `${time.toFixed(1)} times the time (limit 14), ${memory.toFixed(1)} times the memory (limit 11)`,
      time <= 14 && memory <= 11,
    )
  }

  const shape = [256, 256, 64]
  const volume = Vec.multiply(
    Vec.reshape(Mri.sheppLogan(256), [256, 256, 1]),
    Vec.real(Array.from({ length: 64 }, (_, k) => Math.sin((Math.PI * k) / 64))),
  )
  const mask = Mri.variableDensityMask([256, 64], { fraction: 0.4, seed: 1 })
  await save(
    "volume.npy",
    Vec.multiply(mask, Mri.addNoise(Op.apply(Op.fourier(shape), volume), { deviation: 0.03, seed: 1 })),
  )
  for (const [name, flags] of [
    ["with all defaults", ""],
    ["with wavelets", " --tau 0.02 --iterations 20"],
    ["with total variation", " --penalty tv --tau 0.01 --iterations 20"],
  ]) {
    const { megabytes, milliseconds } = schur(`recon volume.npy -o image.npy${flags}`)
    report(
      `A 256×256×64 volume in float64 ${name}`,
      `${megabytes} MB (limit 2,000), ${(milliseconds / 1000).toFixed(0)} s`,
      megabytes < 2000,
    )
  }
}
