import fc from "fast-check"
import { Vec } from "../../src/index.ts"
import { sizeOf } from "../shape.ts"

/** A vector of any size with a short description. It shrinks to a few unit entries. */
export interface Probe {
  readonly vector: Vec.Vec
  toString(): string
}

/** What fills the vector before single entries are set: zeros, ones, or Gaussian noise from a seed. */
const backgrounds = fc.oneof(
  { withCrossShrink: true },
  { weight: 2, arbitrary: fc.constant("zeros" as const) },
  { weight: 1, arbitrary: fc.constant("ones" as const) },
  { weight: 5, arbitrary: fc.nat(9999) },
)

export const probes = (shape: Vec.Shape, complex?: boolean): fc.Arbitrary<Probe> => {
  const size = sizeOf(shape)
  const part = fc.integer({ min: -3, max: 3 })
  return fc
    .record({
      background: backgrounds,
      spikes: fc.array(fc.tuple(fc.nat(size - 1), part, part), { maxLength: 3 }),
      isComplex: complex === undefined ? fc.boolean() : fc.constant(complex),
      exponent: fc.integer({ min: -6, max: 6 }),
    })
    .map(({ background, spikes, isComplex, exponent }) => {
      const noisy = typeof background === "number"
      const { re, im } = Vec.toArrays(
        noisy ? Vec.random(shape, { seed: background, complex: isComplex }) : Vec.zeros(shape),
      )
      if (background === "ones") re.fill(1)
      for (const [index, real, imaginary] of spikes) [re[index], im[index]] = [real, imaginary]
      const entries = spikes.map(([index, re, im]) => `[${index}] = ${re}${isComplex && im ? ` + ${im}i` : ""}`)
      const text = [
        `${isComplex ? "complex " : ""}${noisy ? `noise of seed ${background}` : background}`,
        entries.length ? ` with ${entries.join(", ")}` : "",
        exponent ? `, times 1e${exponent}` : "",
      ].join("")
      const vector = Vec.scale(isComplex ? Vec.complex(re, im, shape) : Vec.real(re, shape), 10 ** exponent)
      return { vector, toString: () => text }
    })
}
