import { compose } from "../../operator/algebra/compose.ts"
import { checkAccuracy, Engine } from "../../operator/kinds/engine.ts"
import { type Formula, leaf } from "../../operator/core/formula.ts"
import { fourier } from "../../operator/kinds/fourier.ts"
import { Operator } from "../../operator/core/operator.ts"
import { simplify } from "../../operator/core/simplify.ts"
import type { Structure } from "../../operator/core/structure.ts"
import { compileSums, type ExponentialSums } from "../../runtime/transform/exponential-sums.ts"
import * as check from "../../vector/check.ts"
import { axisView, checkAxes, checkAxis, checkShape } from "../../vector/shape.ts"
import { checkReal, type Vec } from "../../vector/vec.ts"
import { sealed } from "../../operator/core/sealed.ts"

export interface OffResonanceOptions {
  /** How far each pixel is from resonance, shaped as the image. */
  readonly frequenciesHz: Vec
  readonly readoutAxis: number
  readonly dwellSeconds: number
  /** The time of the central sample after the echo; 0 by default. */
  readonly shiftSeconds?: number
  /** The k-space axes, with the readout among them; all by default. */
  readonly axes?: ReadonlyArray<number>
  /** The relative error allowed, from 1e-12 to 1e-2; 1e-6 by default. */
  readonly accuracy?: number
}

class OffResonance extends Operator {
  readonly _tag = "offResonance"
  constructor(readonly parameters: Required<OffResonanceOptions>) {
    super(parameters.frequenciesHz.shape, parameters.frequenciesHz.shape)
  }
  formula(): Formula {
    return leaf("offResonance", this.domain, `readout ${this.parameters.readoutAxis}`)
  }
  protected infer(): Partial<Structure> {
    return {}
  }
  /** Off-resonance only moves a pixel along the readout, so each line is one non-uniform transform. */
  override rewrite(): Operator {
    const { frequenciesHz, readoutAxis, dwellSeconds, shiftSeconds, axes, accuracy } = this.parameters
    const { outer, length, inner } = axisView(this.domain, readoutAxis)
    const start = (line: number): number => Math.floor(line / inner) * length * inner + (line % inner)
    const sums: ExponentialSums = {
      readouts: outer * inner,
      termsPerReadout: length,
      pixels: frequenciesHz.re.length,
      samples: length,
      start,
      stride: inner,
      accuracy,
      describe: (line, i, term) => {
        term.pixel = start(line) + i * inner
        const hertz = frequenciesHz.re[term.pixel]
        term.frequency = 2 * Math.PI * ((i - (length >> 1)) / length + hertz * dwellSeconds)
        term.magnitude = length ** -0.5
        term.phase = term.frequency * (length >> 1) - 2 * Math.PI * hertz * shiftSeconds
      },
    }
    const readout = new Engine(this.domain, this.domain, (plan) => compileSums(plan, sums))
    return simplify(compose(fourier(this.domain, { axes: axes.filter((axis) => axis !== readoutAxis) }), readout))
  }
}

/**
 * Cartesian encoding in an uneven field: the centered Fourier transform, with each pixel's signal times exp(−2πi·f·t).
 * Sample l of a readout of n is taken at t = (l − ⌊n/2⌋)·dwell + shift.
 */
export const offResonance = (options: OffResonanceOptions): Operator => {
  const owner = "Mri.offResonance"
  check.knownKeys(owner, options, ["frequenciesHz", "readoutAxis", "dwellSeconds", "shiftSeconds", "axes", "accuracy"])
  const frequenciesHz = checkReal(`${owner}: frequenciesHz`, options.frequenciesHz)
  const axes = checkAxes(owner, checkShape(owner, frequenciesHz.shape), options.axes)
  const readoutAxis = checkAxis(`${owner}: readoutAxis`, frequenciesHz.shape, options.readoutAxis)
  if (!axes.includes(readoutAxis))
    check.reject(`${owner}: readoutAxis`, `one of the k-space axes ${axes.join(", ")}`, readoutAxis)
  return sealed(
    new OffResonance({
      frequenciesHz,
      readoutAxis,
      dwellSeconds: check.positive(`${owner}: dwellSeconds`, options.dwellSeconds),
      shiftSeconds: check.finite(`${owner}: shiftSeconds`, options.shiftSeconds ?? 0),
      axes,
      accuracy: checkAccuracy(owner, options.accuracy),
    }),
  )
}
