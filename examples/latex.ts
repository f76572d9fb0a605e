/** Folds an operator into LaTeX. */
import { Op, Vec } from "schur"

/** LaTeX, and how tightly its outermost operation binds. */
interface Term {
  readonly text: string
  readonly binding: number
}

const [SUM, KRON, PRODUCT, POWER, ATOM] = [1, 2, 3, 4, 5]

const atom = (text: string): Term => ({ text, binding: ATOM })

const operand = ({ text, binding }: Term, least: number): string => (binding >= least ? text : `\\left(${text}\\right)`)

const infix = (terms: ReadonlyArray<Term>, symbol: string, binding: number, least: number): Term => ({
  text: terms.map((term) => operand(term, least)).join(symbol),
  binding,
})

const power = (base: Term, exponent: string): Term => ({ text: `${operand(base, ATOM)}^{${exponent}}`, binding: POWER })

const matrix = (terms: ReadonlyArray<Term>, separator: string): Term =>
  atom(`\\begin{bmatrix} ${terms.map(({ text }) => text).join(separator)} \\end{bmatrix}`)

const number = (value: number | Vec.Complex): Term =>
  typeof value === "number"
    ? { text: String(value), binding: value < 0 ? SUM : ATOM }
    : { text: `${value.re} ${value.im < 0 ? "-" : "+"} ${Math.abs(value.im)}i`, binding: SUM }

const latex = (A: Op.Operator): string =>
  Op.fold<Term>(A, (node, terms) =>
    Op.match(node, {
      add: () => infix(terms, " + ", SUM, SUM),
      kron: () => infix(terms, " \\otimes ", KRON, POWER),
      compose: () => infix(terms, " \\, ", PRODUCT, PRODUCT),
      scale: ({ by }) => infix([number(by), terms[0]], " \\cdot ", PRODUCT, PRODUCT),
      adjoint: () => power(terms[0], "H"),
      inverse: () => power(terms[0], "-1"),
      gram: () => infix([power(terms[0], "H"), terms[0]], " \\, ", PRODUCT, PRODUCT),
      vstack: () => matrix(terms, " \\\\ "),
      hstack: () => matrix(terms, " & "),
      identity: ({ shape }) => atom(`I_{${shape.join(" \\times ")}}`),
      fourier: () => atom("\\mathcal{F}"),
      gradient: () => atom("\\nabla"),
      mask: () => atom("M"),
      // The kinds are an open set, so the rest go by their names.
      orElse: ({ _tag }) =>
        atom(`\\operatorname{${_tag}}${terms.length ? `(${terms.map(({ text }) => text).join(", ")})` : ""}`),
    }),
  ).text

const shape = [4, 6]
const A = Op.fourier(shape).pipe(Op.andThen(Op.mask(Vec.real([1, 0, 0, 1], [4, 1]), shape)))
const normal = Op.add(Op.gram(A), Op.gradient(shape).pipe(Op.gram, Op.scale(0.1)))

console.log(normal)
console.log(latex(normal))
