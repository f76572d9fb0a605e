/** What the page and its worker say to each other. */

export type Method = "gcgls" | "gcgme" | "fista" | "admm" | "firls"
export type Transform = "gradient" | "wavelet" | "identity"
export type Download = "png" | "npy" | "json"

/** Two axes span the image. A "depth" axis is k-space too, so it is transformed before a slice is taken. */
export type Role = "plane" | "depth" | "slices" | "coils"

export interface Axis {
  readonly length: number
  readonly role: Role
  /** The slice to take, for "depth" and "slices". */
  readonly index: number
}

export interface Source {
  readonly file: File
  readonly beside: ReadonlyArray<File>
  readonly variable?: string
}

export interface Contents {
  readonly variables: ReadonlyArray<{ readonly name: string; readonly shape: ReadonlyArray<number> }>
  readonly variable: string
  /** Empty where there is nothing to choose. */
  readonly axes: ReadonlyArray<Axis>
}

export interface Picture {
  readonly width: number
  readonly height: number
  readonly rgba: Uint8ClampedArray<ArrayBuffer>
}

export interface Noise {
  /** The root mean square of the noise in one sample. */
  readonly deviation: number
  /** The root of the mean diagonal of AᴴA. */
  readonly gain: number
}

export interface Preview {
  readonly title: string
  readonly picture: Picture
  readonly noise: Noise
  readonly notes: ReadonlyArray<string>
}

export interface Settings {
  readonly transform: Transform
  readonly p: number
  readonly tau: number
  readonly steps: number
  readonly schedule: "safeguarded" | "published"
  readonly methods: ReadonlyArray<Method>
}

export interface Frame {
  readonly method: Method
  readonly picture: Picture
  readonly objective: number
  readonly history: ReadonlyArray<number>
  readonly state: "running" | "converged" | "iterationLimit" | "stagnated" | "canceled"
}

/** One method may fail while the others go on. */
export type Progress = Frame | { readonly method: Method; readonly failure: string }

/** A call ends the one before it, except for `save`. */
export interface Calls {
  simulate(input: null): Preview
  open(input: Source): Contents
  arrange(input: ReadonlyArray<Axis>): Preview
  solve(input: Settings): null
  cancel(input: null): null
  save(input: { readonly method: Method; readonly download: Download }): Blob
}

export type Input<Name extends keyof Calls> = Parameters<Calls[Name]>[0]
export type Output<Name extends keyof Calls> = ReturnType<Calls[Name]>

export interface Request<Name extends keyof Calls = keyof Calls> {
  readonly id: number
  readonly name: Name
  readonly input: Input<Name>
}

export type Outcome<Value> =
  | { readonly kind: "done"; readonly value: Value }
  | { readonly kind: "failed"; readonly message: string }
  | { readonly kind: "canceled" }

export type Reply = { readonly id: number } & (
  Outcome<unknown> | { readonly kind: "progress"; readonly progress: Progress }
)
