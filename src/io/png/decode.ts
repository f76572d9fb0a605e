/** Reads a PNG as its stored integers: [rows, columns] if it is gray and opaque, else [rows, columns, channels]. */
import { decode as decodePng, type DecodedPng } from "fast-png"
import { allocate, Vec } from "../../vector/vec.ts"
import { attempt, printable, refuse } from "../error.ts"
import type { Decoder } from "../format.ts"
import { verified } from "./chunks.ts"

/** Where the color type is in a file that starts with its IHDR, and its value for a palette. */
const [COLOR_TYPE, INDEXED] = [25, 3]

const parse = (bytes: Uint8Array): DecodedPng => {
  try {
    return decodePng(bytes)
  } catch (error) {
    return refuse(`The file is damaged: ${printable((error as Error).message)}.`)
  }
}

/** Below 8 bits, several pixels share a byte, and each row starts a new one. */
const unpack = ({ data, depth, width, height }: DecodedPng): ArrayLike<number> => {
  if (depth >= 8) return data
  const stride = Math.ceil((width * depth) / 8)
  return new Uint8Array(width * height).map((_, i) => {
    const bit = (i % width) * depth
    return (data[Math.floor(i / width) * stride + (bit >> 3)] >> (8 - depth - (bit & 7))) & (2 ** depth - 1)
  })
}

const lookUp = (indices: ArrayLike<number>, palette: DecodedPng["palette"] = []): Uint8Array =>
  new Uint8Array(3 * indices.length).map(
    (_, i) =>
      palette[indices[Math.floor(i / 3)]]?.[i % 3] ?? refuse("The file is damaged: a color is not in its palette."),
  )

/** Paint programs save a gray mask in color, and with an alpha channel. */
const isGray = (samples: ArrayLike<number>, channels: number, opaque: number): boolean => {
  for (let at = 0; at < samples.length; at += channels) {
    if (channels > 2 && (samples[at] !== samples[at + 1] || samples[at] !== samples[at + 2])) return false
    if (channels % 2 === 0 && samples[at + channels - 1] !== opaque) return false
  }
  return true
}

export const decode: Decoder = ({ bytes }, limits) =>
  attempt(() => {
    const plain = verified(bytes, limits)
    const png = parse(plain)
    const { width, height, depth } = png
    const [samples, channels] =
      plain[COLOR_TYPE] === INDEXED ? [lookUp(unpack(png), png.palette), 3] : [unpack(png), png.channels]
    const gray = isGray(samples, channels, 2 ** depth - 1)
    const shape = gray ? [height, width] : [height, width, channels]
    const step = gray ? channels : 1
    const load = (): Vec =>
      new Vec(
        shape,
        allocate(samples.length / step).map((_, i) => samples[i * step]),
      )
    return [
      { name: "", shape, complex: false, precision: depth === 16 ? "uint16" : "uint8", load: () => attempt(load) },
    ]
  })
