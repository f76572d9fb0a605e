import { Op, Vec } from "schur"
import type { Preview } from "../protocol.ts"
import { pictureOf } from "./picture.ts"

/** The scan of one 2-D image: b = Ax + noise. */
export interface Model {
  readonly A: Op.Operator
  readonly b: Vec.Vec
  readonly deviation: number
  /** What the reconstructions are shown beside. */
  readonly reference: { readonly title: string; readonly image: Vec.Vec }
  /** All pictures share one gray scale. */
  readonly white: number
  readonly notes: ReadonlyArray<string>
}

export const rootMeanSquare = (v: Vec.Vec): number => Vec.norm(v) / Math.sqrt(v.shape.reduce((a, b) => a * b, 1))

export const previewOf = ({ A, b, deviation, reference, white, notes }: Model): Preview => {
  const probe = Vec.random(A.domain, { seed: 1 })
  return {
    title: reference.title,
    picture: pictureOf(reference.image, white),
    // Data without noise still needs a positive τ.
    noise: { deviation: deviation || 1e-3 * rootMeanSquare(b), gain: Vec.norm(Op.apply(A, probe)) / Vec.norm(probe) },
    notes,
  }
}
