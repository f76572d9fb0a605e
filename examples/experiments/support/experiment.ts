/** What each experiment gives to the program that runs them. */
import type { Effect } from "effect"
import type { Io } from "schur/io"

export interface Settings {
  /** Picks the noise, the masks and the random matrices. */
  readonly seed: number
  /** The folder of measured data. */
  readonly folder: string
  /** Adds the runs that take minutes. */
  readonly long: boolean
}

export interface Figure extends Io.File {
  readonly caption: string
}

/** Rows of cells; the first names the columns. */
export type Table = ReadonlyArray<ReadonlyArray<string | number>>

export interface Report {
  readonly tables: ReadonlyArray<Table>
  readonly figures: ReadonlyArray<Figure>
}

export interface Experiment {
  readonly title: string
  /** The files that it reads, relative to the data's folder. */
  readonly needs: ReadonlyArray<string>
  readonly run: (settings: Settings) => Effect.Effect<Report, Error>
}
