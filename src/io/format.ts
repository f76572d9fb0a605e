/** What a file format supplies. Decoders and encoders are pure, and leave the file's name out of their messages. */
import type { Shape } from "../vector/shape.ts"
import type { Vec } from "../vector/vec.ts"
import type { Decoded } from "./error.ts"

/** A file's name, whose extension picks the format, and its content. */
export interface File {
  readonly name: string
  readonly bytes: Uint8Array
}

/** The type in which a file keeps each real or imaginary part. In memory all are float64. */
export type Precision = "bool" | `${"int" | "uint"}${8 | 16 | 32 | 64}` | `float${16 | 32 | 64 | 128}`

/** What a file knows about how an array was measured. Each field is absent unless the file or its format gives it. */
export interface Facts {
  readonly coilAxis?: number
  /** The Fourier axes. Slices, contrasts and repetitions are other axes. */
  readonly kspaceAxes?: ReadonlyArray<number>
  readonly readoutAxis?: number
  /** One size for each axis of `imageShape`; without that, for the array's first axes. */
  readonly voxelSizeMm?: ReadonlyArray<number>
  /** The time from one sample of a readout to the next. */
  readonly dwellSeconds?: number
  /** The image to reconstruct: one length for each of `kspaceAxes`, or for each coordinate of the trajectory. */
  readonly imageShape?: Shape
  /** The other variables in the file that belong to this k-space. */
  readonly companions?: ReadonlyArray<"noise" | "averages" | "trajectory">
  /** What each axis counts, such as "coil" or "slice". */
  readonly axisNames?: ReadonlyArray<string>
  /** The names of a table's columns, as written, with any units in them. */
  readonly columns?: ReadonlyArray<string>
  /** What else the header says, under the file's own names and in its own units. */
  readonly header?: Readonly<Record<string, string | number | ReadonlyArray<number>>>
}

/** What a file's headers say about one numeric array. */
export interface Description extends Facts {
  /** Empty in a format that does not name its array. */
  readonly name: string
  readonly shape: Shape
  readonly complex: boolean
  readonly precision: Precision
}

/** An array whose values are decoded only when asked for, so that its neighbors in the file cost nothing. */
export interface Entry extends Description {
  readonly load: () => Decoded<Vec>
}

export interface Limits {
  /** The most memory that one array may take, decompressed or as float64. The default is 1 GiB. */
  readonly maxBytes: number
}

export interface WriteOptions {
  /** PNG: the two axes that run down and across a picture. The default is the two longest. */
  readonly axes?: ReadonlyArray<number>
  /** PNG: the magnitude shown as white. The default is the largest. */
  readonly white?: number
}

export type Decoder = (file: File, limits: Limits) => Decoded<ReadonlyArray<Entry>>

/** Gives a list because some formats keep one array in several files. */
export type Encoder = (name: string, values: Vec, options: WriteOptions) => Decoded<ReadonlyArray<File>>
