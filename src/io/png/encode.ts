/** Writes magnitudes as an 8-bit gray PNG. */
import { encode as encodePng } from "fast-png"
import { showShape } from "../../vector/shape.ts"
import { attempt, refuse } from "../error.ts"
import type { Encoder } from "../format.ts"
import { montage } from "./montage.ts"

export const encode: Encoder = (name, values, options) =>
  attempt(() => {
    if (values.re.length === 0) refuse(`An empty array, of shape ${showShape(values.shape)}, makes no picture.`)
    return [{ name, bytes: encodePng({ ...montage(values, options), depth: 8, channels: 1 }) }]
  })
