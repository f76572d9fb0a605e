import { add } from "../../operator/algebra/add.ts"
import { coils } from "../../operator/kinds/coils.ts"
import { compose } from "../../operator/algebra/compose.ts"
import { diag } from "../../operator/algebra/diagonal.ts"
import { checkAccuracy, Engine } from "../../operator/kinds/engine.ts"
import { type Formula, leaf } from "../../operator/core/formula.ts"
import { identity } from "../../operator/algebra/identity.ts"
import { kron } from "../../operator/algebra/kron.ts"
import { columnsOf, Operator } from "../../operator/core/operator.ts"
import { simplify } from "../../operator/core/simplify.ts"
import type { Structure } from "../../operator/core/structure.ts"
import { compileSums, type ExponentialSums } from "../../runtime/transform/exponential-sums.ts"
import * as check from "../../vector/check.ts"
import { ShapeError } from "../../vector/errors.ts"
import { checkShape, sameShape, showShape } from "../../vector/shape.ts"
import { checkFinite, checkReal, type Vec } from "../../vector/vec.ts"
import { checkT2, decayExpansion } from "./decay.ts"
import { sealed } from "../../operator/core/sealed.ts"

/** The proton's gyromagnetic ratio, in rad/s/T, as the papers round it. */
export const PROTON_GAMMA = 267e6

export interface FieldEncodingOptions {
  /** The field at each pixel during each readout, in tesla, shaped [readouts, …image]. */
  readonly fields: Vec
  /** The field whose frequency is demodulated, in tesla. */
  readonly centerField: number
  /** Samples in each readout. */
  readonly samples: number
  /** Seconds between samples. */
  readonly dwell: number
  /** The time of the first sample, in seconds; 0 by default. */
  readonly startTime?: number
  /** One coil's sensitivity, shaped as the image; or [coils, …image], which puts a coil axis first in the codomain. */
  readonly sensitivity?: Vec
  /** The decay time in seconds: one number, or one for each pixel. Infinite by default. */
  readonly t2?: number | Vec
  /** In rad/s/T; 267e6 by default. */
  readonly gamma?: number
  /** The relative error allowed, from 1e-12 to 1e-2; 1e-6 by default. */
  readonly accuracy?: number
}

type Settings = FieldEncodingOptions & Required<Pick<FieldEncodingOptions, "startTime" | "gamma" | "accuracy">>

class FieldEncoding extends Operator {
  readonly _tag = "fieldEncoding"
  constructor(readonly parameters: Settings) {
    const [readouts, ...image] = parameters.fields.shape
    super(image, [...(parameters.sensitivity?.shape.slice(0, -image.length) ?? []), readouts, parameters.samples])
  }
  formula(): Formula {
    return leaf("fieldEncoding", this.domain, `${this.codomain.join("×")} samples`)
  }
  protected infer(): Partial<Structure> {
    return {}
  }
  override rewrite(): Operator {
    const { sensitivity } = this.parameters
    const encoding = this.withDecay(this.undamped())
    if (!sensitivity) return simplify(encoding)
    if (sameShape(sensitivity.shape, this.domain)) return simplify(compose(encoding, diag(sensitivity)))
    return simplify(compose(kron(identity([sensitivity.shape[0]]), encoding), coils(sensitivity)))
  }
  private undamped(): Operator {
    const { fields, centerField, samples, dwell, startTime, gamma, accuracy, t2 } = this.parameters
    const [readouts, pixels] = [fields.shape[0], columnsOf(this)]
    const gain = (readouts * samples) ** -0.5
    const sums: ExponentialSums = {
      readouts,
      termsPerReadout: pixels,
      pixels,
      samples,
      start: (readout) => readout * samples,
      stride: 1,
      accuracy: typeof t2 === "object" ? accuracy / 4 : accuracy,
      describe: (readout, pixel, term) => {
        const field = fields.re[readout * pixels + pixel]
        const offset = gamma * (field - centerField)
        term.pixel = pixel
        term.frequency = offset * dwell
        term.magnitude = gain * (field / centerField) ** 2
        term.phase = -offset * startTime
      },
    }
    return new Engine(this.domain, [readouts, samples], (plan) => compileSums(plan, sums))
  }
  private withDecay(E: Operator): Operator {
    const { t2, samples, dwell, startTime, accuracy } = this.parameters
    if (t2 === undefined) return E
    const times = Array.from({ length: samples }, (_, l) => startTime + l * dwell)
    return add(
      ...decayExpansion(t2, times, accuracy / 4).map(({ inTime, inSpace }) =>
        compose(diag(inTime, E.codomain), E, diag(inSpace, E.domain)),
      ),
    )
  }
}

/**
 * Encoding by a magnet's own uneven field, which changes between readouts. It stores no matrix:
 *
 * b[a, l] = Σⱼ cⱼ (B[a, j] / B₀)² exp(−tₗ / T2ⱼ) exp(−iγ(B[a, j] − B₀)tₗ) xⱼ / √(readouts·samples)
 */
export const fieldEncoding = (options: FieldEncodingOptions): Operator => {
  const owner = "Mri.fieldEncoding"
  check.knownKeys(owner, options, [
    "fields",
    "centerField",
    "samples",
    "dwell",
    "startTime",
    "sensitivity",
    "t2",
    "gamma",
    "accuracy",
  ])
  const { startTime = 0, gamma = PROTON_GAMMA, sensitivity, t2 } = options
  const fields = checkReal(`${owner}: fields`, options.fields)
  const image = checkShape(owner, fields.shape).slice(1)
  if (image.length === 0)
    throw new ShapeError({
      message: `${owner}: fields must be shaped [readouts, …image], not ${showShape(fields.shape)}.`,
      found: fields.shape,
    })
  if (
    sensitivity &&
    ![0, 1].some((lead) => sameShape(checkFinite(`${owner}: sensitivity`, sensitivity).shape.slice(lead), image))
  ) {
    throw new ShapeError({
      message: `${owner}: the sensitivity has the shape ${showShape(sensitivity.shape)}, but the image has ${showShape(image)}.`,
      expected: image,
      found: sensitivity.shape,
    })
  }

  return sealed(
    new FieldEncoding({
      fields,
      centerField: check.positive(`${owner}: centerField`, options.centerField),
      samples: check.integer(`${owner}: samples`, options.samples, 1),
      dwell: check.positive(`${owner}: dwell`, options.dwell),
      startTime: check.finite(`${owner}: startTime`, startTime),
      gamma: check.finite(`${owner}: gamma`, gamma),
      accuracy: checkAccuracy(owner, options.accuracy),
      sensitivity,
      t2: t2 === undefined ? t2 : checkT2(`${owner}: t2`, t2, image),
    }),
  )
}
