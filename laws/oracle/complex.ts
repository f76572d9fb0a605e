import type { Vec } from "../../src/index.ts"

export type Complex = Vec.Complex

export const of = (z: number | Complex): Complex => (typeof z === "number" ? { re: z, im: 0 } : z)

export const polar = (size: number, angle: number): Complex => ({
  re: size * Math.cos(angle),
  im: size * Math.sin(angle),
})

export const abs = (z: Complex): number => Math.hypot(z.re, z.im)

export const conjugate = (z: Complex): Complex => ({ re: z.re, im: -z.im })

export const add = (a: Complex, b: Complex): Complex => ({ re: a.re + b.re, im: a.im + b.im })

export const subtract = (a: Complex, b: Complex): Complex => ({ re: a.re - b.re, im: a.im - b.im })

export const multiply = (a: Complex, b: Complex): Complex => ({
  re: a.re * b.re - a.im * b.im,
  im: a.re * b.im + a.im * b.re,
})

export const divide = (a: Complex, b: Complex): Complex => {
  const size = abs(b)
  return multiply(a, { re: b.re / size / size, im: -b.im / size / size })
}
