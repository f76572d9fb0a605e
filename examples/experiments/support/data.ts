/** The measured data, as images. */
import { readFile } from "node:fs/promises"
import { join } from "node:path"
import { Effect } from "effect"
import { Op, Vec } from "schur"
import { Io } from "schur/io"
import { magnitudes, tabulate, withPeak } from "./images.ts"

export const SCAN = "lumc-50mT/scan1.mat"
export const ATLAS = { t1: "sri24/spgr.nii.gz", protonDensity: "sri24/erly.nii.gz", t2: "sri24/late.nii.gz" } as const

const load = Effect.fnUntraced(function* (folder: string, file: string) {
  const name = join(folder, file)
  const bytes = yield* Effect.tryPromise({
    try: () => readFile(name),
    catch: (cause) => new Error(`Cannot read ${name}.`, { cause }),
  })
  return (yield* Io.read({ name, bytes })).values
})

/** Slice 5 of the 50 mT scan: 128 × 128, complex, with a peak of 1. */
export const scanSlice = (folder: string): Effect.Effect<Vec.Vec, Error> =>
  Effect.map(load(folder, SCAN), (kspace) =>
    withPeak(Vec.slice(Op.apply(Op.adjoint(Op.fourier(kspace.shape)), kspace), 2, 5), 1),
  )

/** An axial slice of an SRI24 volume with a peak of 255, cropped or padded about its center. */
export const atlasSlice = (folder: string, file: string, size: number, slice = 80): Effect.Effect<Vec.Vec, Error> =>
  Effect.map(load(folder, file), (volume) => {
    const n = volume.shape[0]
    const values = magnitudes(withPeak(Vec.slice(volume, 2, slice), 255))
    const inside = (k: number): boolean => k >= 0 && k < n
    const shift = (n - size) / 2
    return tabulate(size, size, (i, j) =>
      inside(i + shift) && inside(j + shift) ? values[(i + shift) * n + j + shift] : 0,
    )
  })
