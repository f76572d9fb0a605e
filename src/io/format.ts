/** What a file format supplies. Decoders and encoders are pure, and leave the file's name out of their messages. */
import type { Role } from "../mri/scan/roles.ts"
import type { TrajectoryUnit } from "../mri/scan/trajectory.ts"
import type { Warning } from "../mri/scan/warning.ts"
import type { Shape } from "../vector/shape.ts"
import type { Vec } from "../vector/vec.ts"
import type { Affine, Placement } from "./affine.ts"
import type { Decoded } from "./error.ts"

/** A file's name, whose extension picks the format, and its content. */
export interface File {
  readonly name: string
  readonly bytes: Uint8Array
  /** Other files from its folder. A `.cfl` finds its `.hdr` here and the reverse, and Kea data its `acqu.par`. */
  readonly beside?: ReadonlyArray<File>
}

/** The type in which a file keeps each real or imaginary part. In memory all are float64. */
export type Precision = "bool" | `${"int" | "uint"}${8 | 16 | 32 | 64}` | `float${16 | 32 | 64 | 128}`

/** NIfTI's two affines, each with the code of its space. */
export type NiftiForms = Partial<
  Record<"qform" | "sform", { readonly code: number; readonly affine: Affine } | undefined>
>

/** What a file knows about how an array was measured. Each field is absent unless the file or its format gives it. */
export interface Facts {
  readonly coilAxis?: number
  /** The Fourier axes. Slices, contrasts and repetitions are other axes. */
  readonly kspaceAxes?: ReadonlyArray<number>
  readonly readoutAxis?: number
  /** For the axes of `imageShape`, then the thickness of a 2-D slice. Without `imageShape`, for the array's first axes. */
  readonly voxelSizeMm?: ReadonlyArray<number>
  /** The time from one sample of a readout to the next. */
  readonly dwellSeconds?: number
  /** The image to reconstruct: one length for each of `kspaceAxes`, or for each coordinate of the trajectory. */
  readonly imageShape?: Shape
  /** The widths of that image, and of all that the scan encodes. */
  readonly fieldOfViewMm?: ReadonlyArray<number>
  readonly encodedFieldOfViewMm?: ReadonlyArray<number>
  /** Off the grid: the encoded field of view over the image's, where it is wider. */
  readonly oversampling?: ReadonlyArray<number>
  /** The unit in which the file was taken to store its trajectory. */
  readonly storedTrajectoryUnit?: string
  /** Where the image of this k-space lies in the patient. */
  readonly placement?: Placement
  /** Where the voxels of this image lie in the patient. */
  readonly affine?: Affine
  readonly niftiForms?: NiftiForms
  /** The time from one entry of the fourth axis to the next. */
  readonly timeStepSeconds?: number
  /** The role of each axis. */
  readonly roles?: ReadonlyArray<Role>
  /** What the reader left out, or had to guess. */
  readonly warnings?: ReadonlyArray<Warning>
  /** The other variables in the file that belong to this k-space. */
  readonly companions?: ReadonlyArray<"noise" | "averages" | "trajectory" | "calibration">
  /** How many measurements each sample is the mean of, if that is the same for all. `noise` is that of one. */
  readonly averageCount?: number
  /** What each axis counts in the file's own words, such as "contrast". */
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
  /** Whether the file lists only the entries that are not zero. `Io.readSparse` keeps them so. */
  readonly sparse?: true
}

/** A matrix as lists of its entries, which is what `Op.sparse` takes. Indices count from 0, and repeats add up. */
export interface SparseMatrix {
  readonly shape: Shape
  readonly rows: ArrayLike<number>
  readonly columns: ArrayLike<number>
  readonly values: Vec
}

export interface Span {
  readonly start: number
  readonly count: number
  readonly step: number
}

/** The indices to take along each axis. */
export type Window = ReadonlyArray<Span>

/** An array whose values are decoded only when asked for, so that its neighbors in the file cost nothing. */
export interface Entry extends Description {
  readonly load: () => Decoded<Vec>
  /** Where a part can be read without the rest. */
  readonly windows?: { readonly columnMajor: boolean; readonly load: (window: Window) => Decoded<Vec> }
  readonly loadSparse?: () => Decoded<SparseMatrix>
  /** The array to read when none is named, though the file has others. */
  readonly primary?: true
  /** Another name that selects it. */
  readonly formerName?: string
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
  /** PNG, without `white`: the percentile of the magnitudes that is shown as white. */
  readonly whitePercentile?: number
  /** PNG: a pixel's height over its width. The default is 1. */
  readonly pixelAspect?: number
  /** MAT: the name of the variable. The default is `data`. */
  readonly variable?: string
  /** NIfTI: the size of a voxel along the first one to three axes. */
  readonly voxelSizeMm?: ReadonlyArray<number>
  /** NIfTI: where the voxels lie, for both the qform and the sform. It sets their size too. */
  readonly affine?: Affine
  /** NIfTI: the qform and the sform as they were read, in place of `affine`. */
  readonly niftiForms?: NiftiForms
  /** NIfTI: the time from one entry of the fourth axis to the next. */
  readonly timeStepSeconds?: number
  /** BART: the role of each axis, which picks its dimension. It takes the place of `coilAxis` and `kspaceAxes`. */
  readonly roles?: ReadonlyArray<Role>
  /** NIfTI: what to keep of complex values. The default is the magnitude, which every viewer shows. */
  readonly part?: "magnitude" | "phase" | "complex"
  /** BART: the axis to move to position 3, where BART has its coils. */
  readonly coilAxis?: number
  /** BART, with `coilAxis`: the axes to put before the coils. The default is the first three others. */
  readonly kspaceAxes?: ReadonlyArray<number>
}

export interface Settings extends Limits {
  /** ISMRMRD: the unit of the stored trajectory. By default it is the one that fits the header's matrix. */
  readonly trajectoryUnit?: TrajectoryUnit | undefined
}

export type Decoder = (file: File, settings: Settings) => Decoded<ReadonlyArray<Entry>>

/** Gives a list because some formats keep one array in several files. */
export type Encoder = (name: string, values: Vec, options: WriteOptions) => Decoded<ReadonlyArray<File>>
