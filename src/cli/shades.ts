/** What the commands show as white. One bright edge would leave all else dark, if that were the largest value. */
import type { WriteOptions } from "../io/format.ts"
import { isPng } from "../io/image-files.ts"

export const WHITE_PERCENTILE = 99

export type White = number | "max"

export const shadesOf = (white: White | undefined): WriteOptions =>
  white === undefined ? { whitePercentile: WHITE_PERCENTILE } : white === "max" ? {} : { white }

export const idleWhite = (output: string, white: White | undefined): string | undefined =>
  white !== undefined && !isPng(output) ? "--white has no effect unless the output is PNG." : undefined
