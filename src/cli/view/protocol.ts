/** What the viewer's server and its page tell each other. This file holds only types and lists, so that both can load it. */

/** The roles that the page can give an axis. */
export const CHOICES = {
  kspace: "k-space",
  coil: "coils",
  other: "separate images",
  repeat: "repeats to average",
  parts: "real and imaginary parts",
} as const

export type Choice = keyof typeof CHOICES

export interface Settings {
  readonly penalty: string
  /** A number, or "auto". */
  readonly tau: string
  /** One for each axis, once the user has corrected any. */
  readonly roles?: ReadonlyArray<Choice> | undefined
}

export interface Axis {
  readonly length: number
  readonly choice: Choice
  /** Its role and where that comes from, in words. */
  readonly text: string
}

export interface Volume {
  readonly name: string
  readonly title: string
  readonly kind: "magnitude" | "phase" | "kspace" | "difference"
  readonly range: readonly [number, number]
  /** Where to fetch it as NIfTI. Other content has another address. */
  readonly address: string
}

export interface Curve {
  readonly name: string
  readonly values: ReadonlyArray<number>
}

/** What a run has found out so far. */
export interface Findings {
  readonly axes: ReadonlyArray<Axis>
  readonly oriented: boolean
  readonly warnings: ReadonlyArray<string>
  readonly facts: ReadonlyArray<readonly [string, string]>
  readonly command: string
  readonly curves: ReadonlyArray<Curve>
  readonly progress: { readonly label: string; readonly fraction: number }
}

export interface State extends Findings {
  readonly title: string
  /** It rises with each run. */
  readonly run: number
  readonly status: "running" | "done" | "canceled" | "failed"
  readonly error: string
  readonly penalties: ReadonlyArray<string>
  /** The penalties that take no τ. */
  readonly untuned: ReadonlyArray<string>
  readonly settings: Settings
  readonly volumes: ReadonlyArray<Volume>
  /** The volumes to show at first, on the left and on the right. */
  readonly pair: readonly [string, string]
  /** The name under which the image is saved. */
  readonly saveAs: string
}
