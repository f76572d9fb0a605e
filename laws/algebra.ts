/** Identities between expressions, and the laws of the fp-ts instances. */
import fc from "fast-check"
import type { Semigroup } from "fp-ts/lib/Semigroup.js"
import { Op, Vec } from "../src/index.ts"
import type { Dice } from "./expression/dice.ts"
import * as E from "./expression/expression.ts"
import { between, capped, withDomain } from "./expression/fit.ts"
import { dice, shapes, type Tree, trees } from "./expression/tree.ts"
import { checkMatches } from "./expressions.ts"
import { atMost, countIf, fail, type Law, law } from "./law.ts"
import * as Z from "./oracle/complex.ts"
import * as M from "./oracle/matrix.ts"
import { sameShape } from "./shape.ts"

type Operands = ReadonlyArray<E.Expression>

/** Distinct operands, fitted to each other by `arrange`. */
const operands = (
  count: number,
  arrange: (parts: ReadonlyArray<Tree>, shape: Vec.Shape, dice: Dice) => Operands,
): fc.Arbitrary<Operands> =>
  fc
    .tuple(fc.array(trees({ depth: 1 }), { minLength: count, maxLength: count }), shapes, dice)
    .map(([parts, shape, roll]) => arrange(parts, shape, roll()))

/** An operand that can follow B. */
const after = (B: E.Expression, tree: Tree, dice: Dice): E.Expression =>
  withDomain(tree(B.operator.codomain), B.operator.codomain, dice)

const chained = operands(2, ([a, b], shape, dice) => {
  const B = b(shape)
  return [after(B, a, dice), B]
})
const squares = operands(3, (parts, shape, dice) => parts.map((part) => between(part(shape), shape, shape, dice)))
const small = (count: number, limit: number): fc.Arbitrary<Operands> =>
  operands(count, (parts, _, dice) => parts.map((part) => capped(part([dice.integer(1, limit)]), limit, dice)))
const twoChains = operands(4, ([a, b, c, d], _, dice) => {
  const [C, D] = [c, d].map((part) => capped(part([dice.integer(1, 5)]), 6, dice))
  return [capped(after(C, a, dice), 6, dice), capped(after(D, b, dice), 6, dice), C, D]
})

const checkEqual = (left: E.Expression, right: E.Expression): void => {
  const [A, B] = [left.operator, right.operator]
  if (!sameShape(A.domain, B.domain) || !sameShape(A.codomain, B.codomain)) fail("the two sides differ in shape")
  const defect = M.distance(M.fromVec(Op.toDense(A)), M.fromVec(Op.toDense(B)))
  atMost("the distance between the two sides", defect, (left.error() + right.error()) * Math.sqrt(left.matrix.columns))
}

const checkSame = (what: string, A: Op.Operator, B: Op.Operator): void => {
  if (!Op.Eq.equals(A, B)) fail(`${what}: Op.Eq tells ${A} from ${B}`)
}

/** The instance is associative, has its neutral element, and is the combinator that it stands for. */
const checkInstance = (
  { concat, empty }: Semigroup<Op.Operator> & { readonly empty?: Op.Operator },
  combine: typeof E.add,
  parts: Operands,
): void => {
  const [A, B, C] = parts.map((part) => part.operator)
  checkSame("associativity", concat(concat(A, B), C), concat(A, concat(B, C)))
  if (empty) {
    checkSame("the left identity", concat(empty, A), A)
    checkSame("the right identity", concat(A, empty), A)
  }
  checkMatches("the concatenation", { ...combine(...parts), operator: concat(concat(A, B), C) })
}

const ALPHA = { re: 0.5, im: -2 }

/** The identities of the combinators, on distinct random operands. */
export const algebra = (): ReadonlyArray<Law> => [
  law("(AB)ᴴ = BᴴAᴴ", chained, ([A, B]) =>
    checkEqual(E.adjoint(E.compose(A, B)), E.compose(E.adjoint(B), E.adjoint(A))),
  ),
  law("(αA + B)ᴴ = ᾱAᴴ + Bᴴ", squares, ([A, B]) =>
    checkEqual(E.adjoint(E.add(E.scale(A, ALPHA), B)), E.add(E.scale(E.adjoint(A), Z.conjugate(ALPHA)), E.adjoint(B))),
  ),
  law("A(B + C) = AB + AC", squares, ([A, B, C]) =>
    checkEqual(E.compose(A, E.add(B, C)), E.add(E.compose(A, B), E.compose(A, C))),
  ),
  law("[A; B]ᴴ = [Aᴴ, Bᴴ]", squares, ([A, B]) =>
    checkEqual(E.adjoint(E.vstack(A, B)), E.hstack(E.adjoint(A), E.adjoint(B))),
  ),
  law("[A, B]·blockDiag(C, A) = [AC, BA]", squares, ([A, B, C]) =>
    checkEqual(E.compose(E.hstack(A, B), E.blockDiag(C, A)), E.hstack(E.compose(A, C), E.compose(B, A))),
  ),
  law("(A ⊗ B)ᴴ = Aᴴ ⊗ Bᴴ", small(2, 6), ([A, B]) =>
    checkEqual(E.adjoint(E.kron(A, B)), E.kron(E.adjoint(A), E.adjoint(B))),
  ),
  law("(A ⊗ B)(C ⊗ D) = AC ⊗ BD", twoChains, ([A, B, C, D]) =>
    checkEqual(E.compose(E.kron(A, B), E.kron(C, D)), E.kron(E.compose(A, C), E.compose(B, D))),
  ),
  law("(A ⊗ B)⁻¹ = A⁻¹ ⊗ B⁻¹", small(2, 6), ([A, B]) => {
    const [whole, first, second] = [E.kron(A, B), A, B].map(E.inverse)
    if (whole && first && second) checkEqual(whole, E.kron(first, second))
    else countIf(false)
  }),
  law("compose is a monoid", squares, (parts) =>
    checkInstance(Op.getComposeMonoid(parts[0].operator.domain), E.compose, parts),
  ),
  law("add is a monoid", squares, (parts) => checkInstance(Op.getAddMonoid(parts[0].operator.domain), E.add, parts)),
  law("kron is a semigroup", small(3, 3), (parts) => checkInstance(Op.KronSemigroup, E.kron, parts)),
  law("Eq is reflexive and symmetric, and equal expressions are equal maps", squares, ([A, B]) => {
    checkSame("reflexivity", A.operator, Op.adjoint(Op.adjoint(A.operator)))
    if (!Op.Eq.equals(A.operator, B.operator)) return
    checkSame("symmetry", B.operator, A.operator)
    checkEqual(A, B)
    if (Op.Show.show(A.operator) !== Op.Show.show(B.operator)) fail("they are equal, but are shown differently")
  }),
]
