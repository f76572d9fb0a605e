/** A slip of the hand makes a raw scan the output, as in `recon *.mat -o b.mat`. */
import { existsSync } from "node:fs"
import * as Effect from "effect/Effect"
import { entriesOf } from "../../io/read.ts"
import { lift } from "../../io/lift.ts"
import { twoLongest } from "../../io/png/montage.ts"
import { middleOf } from "../../io/window.ts"
import { type Warning, warnIf } from "../../mri/scan/warning.ts"
import { apply } from "../../operator/core/apply.ts"
import { fourier } from "../../operator/kinds/fourier.ts"
import type { Vec } from "../../vector/vec.ts"
import { load } from "../disk.ts"
import { isLarge, loadWindow, previewShape } from "../opened.ts"

/** K-space has its power in at least this many times fewer samples than its image. */
const PEAKED = 3

/** Σ|v|⁴. Of two arrays with the same energy, the more peaked one has more. */
const peakedness = ({ re, im }: Vec): number => {
  let sum = 0
  for (let i = 0; i < re.length; i++) sum += (re[i] ** 2 + (im ? im[i] ** 2 : 0)) ** 2
  return sum
}

const looksLikeKspace = (values: Vec): boolean => {
  const axes = twoLongest(values.shape)
  return peakedness(values) > PEAKED * peakedness(apply(fourier(values.shape, { axes }), values))
}

const holdsScan = Effect.fnUntraced(
  function* (path: string) {
    const entries = yield* entriesOf(yield* load(path))
    // An image is written alone, and without coils.
    if (entries.length !== 1) return entries.length > 1
    const [entry] = entries
    if (entry.shape[entry.coilAxis ?? NaN] > 1) return true
    const middle = middleOf(entry.shape, previewShape({ ...entry, kspaceAxes: undefined }))
    const values = yield* isLarge(entry) ? loadWindow(path, entry, middle) : lift(path, entry.load)
    return yield* Effect.try(() => looksLikeKspace(values))
  },
  Effect.orElseSucceed(() => false),
)

export const doubtsAboutReplacing = (output: string): Effect.Effect<ReadonlyArray<Warning>> =>
  /\.(png|nii|nii\.gz)$/i.test(output) || !existsSync(output)
    ? Effect.succeed([])
    : Effect.map(holdsScan(output), (found) =>
        warnIf(
          found,
          "replaces-scan",
          `${output} looks like a raw scan, and the image replaces it. With --strict it would be kept.`,
        ),
      )
