/** What a reconstruction chose and reached, without any large array. */
import type { Origin } from "../../io/image-files.ts"
import type { Noise } from "../../mri/noise/noise-model.ts"
import type { Reconstruction } from "../../mri/recon/reconstruct.ts"
import { isSampled } from "../../mri/scan/roles.ts"
import type { Warning } from "../../mri/scan/warning.ts"
import type { Shape } from "../../vector/shape.ts"
import type { Vec } from "../../vector/vec.ts"
import { rounded, showEnding, table } from "../outcome.ts"
import { type AxisRole, showRoles } from "../roles.ts"
import type { Parts } from "./parts.ts"

interface NoiseSummary {
  readonly deviation: number
  /** The axis of the color, and the largest deviation along it over the smallest. */
  readonly color: { readonly axis: number; readonly ratio: number } | null
  /** The largest correlation between two coils. */
  readonly coilCorrelation: number | null
}

/** How the scan was understood. */
interface Understanding {
  readonly roles: ReadonlyArray<AxisRole>
  /** Whether the image's place in the patient is known. */
  readonly oriented: boolean
  readonly trajectoryUnit: string | undefined
  readonly parts?: Parts | undefined
  readonly warnings: ReadonlyArray<Warning>
}

export interface Summary extends Omit<Reconstruction, "x" | "noise" | "warnings">, Understanding {
  readonly axes: ReadonlyArray<number>
  readonly coilAxis: number | null
  readonly noise?: NoiseSummary | undefined
}

const largestCorrelation = ({ shape: [coils], re, im }: NonNullable<Noise["coilCovariance"]>): number =>
  re.reduce((most, value, at) => {
    const [i, j] = [Math.floor(at / coils), at % coils]
    return i === j
      ? most
      : Math.max(most, Math.hypot(value, im?.[at] ?? 0) / Math.sqrt(re[i * (coils + 1)] * re[j * (coils + 1)]))
  }, 0)

const spread = (variances: Float64Array): number =>
  Math.sqrt(variances.reduce((a, b) => Math.max(a, b)) / variances.reduce((a, b) => Math.min(a, b)))

/** An image, with all that its files and its report need. */
export interface Made {
  readonly x: Vec
  readonly origin: Origin
  readonly summary: Summary
}

export const summaryOf = ({ x, noise, ...solution }: Reconstruction, understanding: Understanding): Summary => ({
  ...solution,
  axes: understanding.roles.flatMap(({ role }, axis) => (isSampled(role) ? [axis] : [])),
  coilAxis: [...understanding.roles.keys()].find((axis) => understanding.roles[axis].role === "coil") ?? null,
  ...understanding,
  noise: noise && {
    deviation: noise.deviation,
    color: noise.color ? { axis: noise.color.axis, ratio: spread(noise.color.variances.re) } : null,
    coilCorrelation: noise.coilCovariance ? largestCorrelation(noise.coilCovariance) : null,
  },
})

export const choicesIn = (
  summary: Summary,
  kspaceShape: Shape,
  keepsOrientation: boolean,
): Record<string, string | false | undefined> => {
  const { penalty, tau, method, noise } = summary
  const { color, coilCorrelation } = noise ?? {}
  return {
    ...showRoles(summary.roles, kspaceShape),
    "trajectory unit": summary.trajectoryUnit,
    orientation: keepsOrientation && (summary.oriented ? "from the file" : "unknown, so left and right may be swapped"),
    parts:
      summary.parts && `${summary.parts.count} along axis ${summary.parts.axis}, each with its own noise level and τ`,
    penalty: penalty === "none" ? penalty : `${penalty}, τ = ${rounded(tau)}`,
    method: method === "inverseFft" ? "the plain inverse FFT" : showEnding(summary),
    "noise level": noise && `${rounded(noise.deviation)} in one sample`,
    "noise color":
      noise &&
      (color
        ? `along axis ${color.axis}, where the level varies by a factor of ${color.ratio.toFixed(1)}`
        : "taken as white"),
    "coil covariance":
      typeof coilCorrelation === "number" && `estimated, with correlations up to ${coilCorrelation.toFixed(2)}`,
  }
}

export const showSummary = (summary: Summary, kspaceShape: Shape, keepsOrientation: boolean): ReadonlyArray<string> => [
  ...table(choicesIn(summary, kspaceShape, keepsOrientation), "  "),
  ...(summary.corrections ?? []).map(({ code, message }) => `  corrected (${code}): ${message}`),
]
