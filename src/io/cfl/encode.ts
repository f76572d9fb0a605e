/** Writes BART's pair of files. */
import { transpose } from "../../vector/axes.ts"
import * as check from "../../vector/check.ts"
import { allAxes, checkAxes, checkAxis, type Shape, showShape } from "../../vector/shape.ts"
import { allocate, reshape, type Vec } from "../../vector/vec.ts"
import { companionOf } from "../companions.ts"
import { attempt, refuse } from "../error.ts"
import { fitsFloat32 } from "../floats.ts"
import type { Encoder, File, WriteOptions } from "../format.ts"
import { storeColumnMajor, unpadded } from "../numbers.ts"
import { inBartOrder } from "../role-layouts.ts"

const AXES = 16

/** Three axes of space, then the coils. The rest start at 5, since BART reads axis 4 as sets of coil maps. */
const arranged = (values: Vec, { coilAxis, kspaceAxes, roles }: WriteOptions): Vec => {
  if (roles)
    return Array.isArray(roles) && roles.length === values.shape.length
      ? inBartOrder(values, roles)
      : check.reject("Io.write: roles", "a list with one role for each axis", roles)
  if (coilAxis === undefined) return values
  const { shape } = values
  const coils = checkAxis("Io.write: coilAxis", shape, coilAxis)
  const others = allAxes(shape).filter((axis) => axis !== coils)
  const space = kspaceAxes ? checkAxes("Io.write: kspaceAxes", shape, kspaceAxes) : others.slice(0, 3)
  if (space.length > 3 || space.includes(coils))
    check.reject("Io.write: kspaceAxes", "up to three axes other than coilAxis", kspaceAxes)
  if (coils === 3 && space.length === 3 && space[2] === 2) return values
  const rest = others.filter((axis) => !space.includes(axis))
  const lengths = [...[0, 1, 2].map((k) => shape[space[k]] ?? 1), shape[coils], 1, ...rest.map((axis) => shape[axis])]
  return reshape(transpose(values, [...space, coils, ...rest]), lengths)
}

/** Whether an array that came from BART's files goes back as it is. */
export const keepsOrder = (shape: Shape, { coilAxis, kspaceAxes, roles }: WriteOptions): boolean =>
  !roles &&
  (coilAxis === undefined || (coilAxis === 3 && shape.length > 3 && (kspaceAxes?.join() ?? "0,1,2") === "0,1,2"))

/** The name of the data's file, and the header's file. */
export const pairOf = (name: string, shape: Shape): readonly [string, File] => {
  if (unpadded(shape).length > AXES || shape.includes(0))
    refuse(`BART takes up to ${AXES} axes, none of them empty, not ${showShape(shape)}.`)
  const lengths = Array.from({ length: AXES }, (_, axis) => shape[axis] ?? 1)
  const other = companionOf(name)!.spellings[0]
  const [data, header] = /cfl$/i.test(name) ? [name, other] : [other, name]
  return [data, { name: header, bytes: new TextEncoder().encode(`# Dimensions\n${lengths.join(" ")}\n`) }]
}

export const encode: Encoder = (name, values, options) =>
  attempt(() => {
    const { shape, re, im } = arranged(values, options)
    const [data, header] = pairOf(name, shape)
    if (!fitsFloat32(im ? [re, im] : [re]))
      refuse("The values are too large or too small for BART's 32-bit floats. Write .npy.")
    const { buffer } = allocate(re.length)
    storeColumnMajor(new Float32Array(buffer), shape, [re, im])
    return [{ name: data, bytes: new Uint8Array(buffer) }, header]
  })
