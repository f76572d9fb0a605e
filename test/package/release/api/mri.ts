import assert from "node:assert/strict"
import { Effect } from "effect"
import { Op, Quality, Vec } from "schur"
import { Mri } from "schur/mri"
import { near } from "./support.js"

const run = Effect.runPromise
const shape = [32, 32]
const filled = (value: number, of = shape) => Vec.add(Vec.zeros(of), Vec.real([value]))
const mean = (v: Vec.Vec) => Vec.toArrays(v).re.reduce((sum, value, _, all) => sum + value / all.length, 0)
const resembles = (x: Vec.Vec, truth: Vec.Vec) => assert.ok(Quality.snr(x, truth) > 20, `${Quality.snr(x, truth)} dB`)

const phantom: Mri.PhantomOptions = { scale: 0.8, centerInHalfWidths: [0, 0.1] }
const [truth, F] = [Mri.sheppLogan(32, phantom), Op.fourier(shape)]
const noise: Mri.NoiseOptions = { seed: 1, deviation: 0.005 }
const kspace = Mri.addNoise(Op.apply(F, truth), noise)
resembles(Mri.addNoise(truth, { seed: 1, amplitudeSnr: 100 }), truth)

const density: Mri.DensityMaskOptions = { fraction: 0.5, seed: 1 }
const lines: Mri.LineMaskOptions = { axis: 0, fraction: 0.5, centerLines: 4, seed: 1 }
near(mean(Mri.variableDensityMask(shape, density)), 0.5, 0.05)
near(mean(Mri.lineMask(shape, lines)), 0.5, 0.05)

const scan: Mri.ScanOptions = { axes: [0, 1], readoutAxis: 1, mask: filled(1), averages: filled(1) }
const noiseScan = Mri.addNoise(Vec.zeros([1, 1024]), { ...noise, seed: 2 })
const estimate = await run(Mri.estimateNoise(kspace, { ...scan, noiseScan }))
const found: Mri.Noise = {
  deviation: estimate.deviation,
  color: estimate.color,
  coilCovariance: estimate.coilCovariance,
}
near(found.deviation, 0.005, 0.001)
assert.deepEqual(estimate.C.domain, shape)

const sparsity: Mri.Sparsity = { kind: "wavelet", family: "db2", levels: 2, tau: "auto", p: 1 }
const regularizers: Array<Mri.Regularizer> = [
  sparsity,
  { kind: "tv", tau: 0.001 },
  { kind: "adaptive" },
  { kind: "none" },
]
const steps: Array<number> = []
for (const penalty of regularizers) {
  const options: Mri.ReconstructOptions = { ...scan, penalty, noise: "white", precision: "float64" }
  const result = await run(Mri.reconstruct(kspace, { ...options, onStep: (step) => steps.push(step.objective) }))
  assert.equal(result.penalty, penalty.kind)
  resembles(result.x, truth)
}
assert.ok(steps.length > 0)

const mine: Mri.Reconstruction = {
  x: truth,
  objective: 0,
  history: [0],
  iterations: 0,
  status: "converged",
  method: "inverseFft",
  penalty: "none",
  tau: 0,
}
resembles((await run(Mri.reconstruct(kspace))).x, mine.x)

const maps = Vec.stack([filled(0.6), filled(0.8)])
const throughCoils = Op.compose(Op.fourier(maps.shape, { axes: [1, 2] }), Mri.coils(maps))
const coilData = Mri.addNoise(Op.apply(throughCoils, truth), noise)
const espirit: Mri.EspiritOptions = { noise: 0.005, crop: 0.8 }
const center = Vec.slice(Vec.slice(Vec.abs(await run(Mri.espirit(coilData, espirit))), 1, 16), 1, 16)
near(Vec.toArrays(center).re[1], 0.8, 0.02)
const model: Mri.ModelOptions = { coilAxis: 0, maps, imageShape: shape }
resembles((await run(Mri.reconstruct(coilData, model))).x, truth)

const uneven: Mri.Unevenness = { frequenciesHz: filled(200), dwellSeconds: 5e-5 }
const offResonance: Mri.OffResonanceOptions = { ...uneven, readoutAxis: 0, axes: [0, 1], accuracy: 1e-6 }
const [early, late] = [0, 1e-4].map((shiftSeconds) =>
  Op.apply(Mri.offResonance({ ...offResonance, shiftSeconds }), truth),
)
const pair: Mri.PairOptions = { shiftSeconds: 1e-4, readoutAxis: 0, dwellSeconds: 5e-5, degree: 1 }
near(mean(Mri.fieldFromPair(Op.apply(Op.adjoint(F), early), Op.apply(Op.adjoint(F), late), pair)), 200, 1)
resembles((await run(Mri.reconstruct(Mri.addNoise(early, noise), { readoutAxis: 0, offResonance: uneven }))).x, truth)

const view = { size: 8, fieldOfViewMeters: 0.1, anglesDegrees: [0, 90] }
const magnet: Mri.HalbachMagnet = { rings: 4, magnetsPerRing: 16, ovality: 0.01, imbalance: 0 }
const halbach: Mri.HalbachOptions = { ...view, magnet }
const { fields, centerField } = Mri.halbachField(halbach)
const simulated: Mri.Fields = { fields, centerField }
const encoding: Mri.FieldEncodingOptions = {
  ...simulated,
  samples: 5,
  dwell: 1e-6,
  startTime: 0,
  t2: 0.1,
  gamma: 267e6,
}
assert.deepEqual(Mri.fieldEncoding(encoding).codomain, [2, 5])
const measured: Mri.MeasuredFieldOptions = {
  ...view,
  values: filled(50, [9, 9, 9]),
  fieldUnit: "mT",
  positions: 20,
  lengthUnit: "mm",
  plane: [0, 1],
  degree: 2,
}
near(Mri.measuredField(measured).centerField, 0.05)
