import * as check from "./check.ts"
import { checkShape, type Shape, sizeOf } from "./shape.ts"
import { allocate, Vec } from "./vec.ts"

/** Uniform numbers in (0, 1), from the small fast counter generator sfc32. */
export const uniformSource = (seed: number): (() => number) => {
  let [a, b, c, count] = [0x9e3779b9 | 0, check.integer("The seed", seed, 0) | 0, (seed / 2 ** 32) | 0, 1]
  const next = (): number => {
    const value = (a + b + count++) | 0
    a = b ^ (b >>> 9)
    b = (c + (c << 3)) | 0
    c = (((c << 21) | (c >>> 11)) + value) | 0
    return ((value >>> 0) + 0.5) / 2 ** 32
  }
  // Neighboring seeds start out alike.
  for (let i = 0; i < 16; i++) next()
  return next
}

/** Seeded Gaussian entries of mean 0 and mean square 1, real unless `complex` is set. */
export const random = (shape: Shape, options: { readonly seed: number; readonly complex?: boolean }): Vec => {
  const uniform = uniformSource(check.knownKeys("Vec.random", options, ["seed", "complex"]).seed)
  const re = allocate(sizeOf(checkShape("Vec.random", shape, 0)))
  const im = options.complex ? allocate(re.length) : undefined
  for (let i = 0; i < re.length; i++) {
    const radius = Math.sqrt((im ? -1 : -2) * Math.log(uniform()))
    const angle = 2 * Math.PI * uniform()
    re[i] = radius * Math.cos(angle)
    if (im) im[i] = radius * Math.sin(angle)
  }
  return new Vec(shape, re, im)
}
