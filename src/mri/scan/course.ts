/** What whoever leads a reconstruction gets to know of it, beyond its options and its result. */

/** In their order. Some may be skipped. */
export type Stage = "checks" | "noise" | "maps" | "pilot" | "solve" | "patches"

export interface Course {
  onStage?(stage: Stage): void
  /** Whether this is one part of a scan. */
  readonly parted?: boolean
  /** The mix of the coils whose phase the maps follow. The first part of a scan sets it for the others. */
  reference?: Float64Array | undefined
}
