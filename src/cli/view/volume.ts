/** Views as NIfTI, for the page. */
import * as Effect from "effect/Effect"
import type { File } from "../../io/format.ts"
import { affineOfImage, imageRoles, isPlaced, type Origin } from "../../io/image-files.ts"
import { inNiftiOrder } from "../../io/role-layouts.ts"
import { write } from "../../io/write.ts"
import { sizeOf } from "../../vector/shape.ts"
import { reshape, Vec } from "../../vector/vec.ts"
import { type Stack, stackOf } from "../recon/views.ts"

const single = ({ shape, re }: Vec): Vec => new Vec(shape, re.map(Math.fround))

/** Without a place in the patient, the first axis runs down and the second across, as in a PNG. */
export const unplaced = ({ values, sizes }: Stack): Effect.Effect<File, Error> => {
  const [down, across, deep] = sizes.map((size) => size ?? sizes[0] ?? 1)
  const affine = [
    [0, across, 0, 0],
    [-down, 0, 0, 0],
    [0, 0, deep, 0],
  ]
  return Effect.map(write("view.nii", single(values), { affine }), ([file]) => file)
}

export const volumeOf = (values: Vec, origin: Origin): Effect.Effect<File, Error> => {
  if (!isPlaced(origin)) return unplaced(stackOf(values, origin))
  const image = inNiftiOrder(values, imageRoles(values, origin))
  const space = [0, 1, 2].map((k) => image.shape[k] ?? 1)
  const frames = reshape(single(image), [...space, image.re.length / sizeOf(space)])
  return Effect.map(write("view.nii", frames, { affine: affineOfImage(values, origin) }), ([file]) => file)
}
