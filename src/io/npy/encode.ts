/** Writes .npy version 1, as float64 or complex128, so that nothing is rounded. */
import type { Shape } from "../../vector/shape.ts"
import { allocate } from "../../vector/vec.ts"
import { attempt } from "../error.ts"
import type { Encoder } from "../format.ts"
import { MAGIC } from "./magic.ts"

const PREFIX = 10
const ALIGNMENT = 64

export const npyHeader = (shape: Shape, complex: boolean, columnMajor: boolean): Uint8Array => {
  const tuple = shape.length === 1 ? `${shape[0]},` : shape.join(", ")
  const literal = `{'descr': '${complex ? "<c16" : "<f8"}', 'fortran_order': ${columnMajor ? "True" : "False"}, 'shape': (${tuple}), }`
  const end = Math.ceil((PREFIX + literal.length + 1) / ALIGNMENT) * ALIGNMENT
  const text = new TextEncoder().encode(`${literal.padEnd(end - PREFIX - 1)}\n`)
  return Uint8Array.of(...MAGIC, 1, 0, text.length & 255, text.length >> 8, ...text)
}

export const encode: Encoder = (name, { shape, re, im }) =>
  attempt(() => {
    const header = npyHeader(shape, im !== undefined, false)
    const start = header.length / 8
    const numbers = allocate(start + re.length * (im ? 2 : 1))
    if (im) {
      for (let i = 0; i < re.length; i++) {
        numbers[start + 2 * i] = re[i]
        numbers[start + 2 * i + 1] = im[i]
      }
    } else numbers.set(re, start)
    const bytes = new Uint8Array(numbers.buffer)
    bytes.set(header)
    return [{ name, bytes }]
  })
