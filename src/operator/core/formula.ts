import type { Shape } from "../../vector/shape.ts"
import { showNumber } from "../../vector/summary.ts"
import type { Complex } from "../../vector/vec.ts"

/** Text, and how tightly its outermost operation binds. */
export interface Formula {
  readonly text: string
  readonly binding: number
}

export const Binding = { sum: 1, kron: 2, product: 3, power: 4, atom: 5 } as const

export const atom = (text: string): Formula => ({ text, binding: Binding.atom })

/** A leaf, such as `wavelet(db4, 3 levels)[128×128]`. Details that are `false` are left out. */
export const leaf = (name: string, shape: Shape, ...details: ReadonlyArray<string | false>): Formula => {
  const given = details.filter((detail) => detail !== false)
  return atom(`${name}${given.length ? `(${given.join(", ")})` : ""}[${shape.join("×")}]`)
}

export const axesDetail = (axes: ReadonlyArray<number>, shape: Shape): string | false =>
  axes.length < shape.length && `axes ${axes.join(" ")}`

const operand = ({ text, binding }: Formula, above: number): string => (binding > above ? text : `(${text})`)

/** Kronecker and ordinary products are always bracketed inside each other, since readers disagree on their order. */
export const infix = (parts: ReadonlyArray<Formula>, symbol: string, binding: number): Formula => ({
  text: parts.map((part) => operand(part, binding === Binding.sum ? binding : Binding.product)).join(symbol),
  binding,
})

export const postfix = (base: Formula, symbol: string): Formula => ({
  text: operand(base, Binding.power) + symbol,
  binding: Binding.power,
})

export const scalar = ({ re, im }: Complex): Formula => {
  if (im === 0) return atom(showNumber(re))
  return atom(
    re === 0 ? `${showNumber(im)}i` : `(${showNumber(re)} ${im < 0 ? "-" : "+"} ${showNumber(Math.abs(im))}i)`,
  )
}
