/** Joins expressions of any shapes, so that every recipe, and every shrunk recipe, gives a well-shaped tree. */
import type { Vec } from "../../src/index.ts"
import { sameShape, sizeOf } from "../shape.ts"
import type { Dice } from "./dice.ts"
import { compose, type Expression } from "./expression.ts"
import { reshape, sparse } from "./leaves.ts"

const bridge = (from: Vec.Shape, to: Vec.Shape, dice: Dice): Expression => {
  const [columns, rows] = [sizeOf(from), sizeOf(to)]
  if (rows === columns) return reshape(from, to)
  return compose(reshape([rows], to), sparse(rows, columns, dice), reshape(from, [columns]))
}

export const withDomain = (A: Expression, domain: Vec.Shape, dice: Dice): Expression =>
  sameShape(A.operator.domain, domain) ? A : compose(A, bridge(domain, A.operator.domain, dice))

export const withCodomain = (A: Expression, codomain: Vec.Shape, dice: Dice): Expression =>
  sameShape(A.operator.codomain, codomain) ? A : compose(bridge(A.operator.codomain, codomain, dice), A)

export const between = (A: Expression, domain: Vec.Shape, codomain: Vec.Shape, dice: Dice): Expression =>
  withCodomain(withDomain(A, domain, dice), codomain, dice)

/** With at most `limit` rows and columns. */
export const capped = (A: Expression, limit: number, dice: Dice): Expression => {
  const [domain, codomain] = [A.operator.domain, A.operator.codomain].map((shape) =>
    sizeOf(shape) > limit ? [Math.ceil(limit / 2)] : shape,
  )
  return between(A, domain, codomain, dice)
}
