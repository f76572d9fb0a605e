/** The model of a radial or spiral scan. */
import * as Effect from "effect/Effect"
import { Op, Solver, Vec } from "schur"
import { Io } from "schur/io"
import { Mri } from "schur/mri"
import type { Model } from "./model.ts"
import { whiteOf } from "./picture.ts"
import { Refusal } from "./refusal.ts"

export const offGrid = Effect.fnUntraced(function* (
  scan: Io.ScanFile,
  trajectory: Vec.Vec,
): Effect.fn.Return<Model, Error> {
  const { values, imageShape } = scan.kspace
  if (imageShape?.length !== 2 || values.shape.length !== 3 || values.shape[0] !== 1)
    return yield* new Refusal({
      message: "Along a trajectory, the playground takes one 2-D image from one coil. Use schur recon for this scan.",
    })
  const A = Op.nufft(imageShape, { trajectory })
  const b = Vec.reshape(values, A.codomain)
  const { axes, coilAxis, noiseScan } = Io.scanOptions(scan)
  const { deviation } = yield* Mri.estimateNoise(values, { axes, coilAxis, noiseScan, trajectory })
  // The adjoint alone would be blurred, since the center of k-space is sampled more densely.
  const { x: image } = yield* Solver.gcgls({ A, b }, { maxIterations: 15 })
  const notes = [`${b.shape.join(" × ")} samples along the file's trajectory.`]
  return { A, b, deviation, reference: { title: "Least squares", image }, white: whiteOf(image), notes }
})
