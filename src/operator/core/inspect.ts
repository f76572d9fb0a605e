/** Looking inside an expression, as it was written. */
import { dual } from "effect/Function"
import * as check from "../../vector/check.ts"
import { childrenOf } from "./leaves.ts"
import { checkOperator, type Operator } from "./operator.ts"

/**
 * The operands of A in reading order. A leaf has none.
 *
 * @example
 * ```ts
 * import { Op } from "schur"
 *
 * console.log(Op.children(Op.add(Op.fourier([4]), Op.laplacian([4])))) // => [ fourier[4], laplacian[4] ]
 * ```
 */
export const children = (A: Operator): ReadonlyArray<Operator> =>
  childrenOf(checkOperator("Op.children: the operand", A))

/**
 * Reduces an expression from its leaves up. `visit` gets each node, and the results for its children.
 *
 * @example
 * ```ts
 * import { Op } from "schur"
 *
 * const A = Op.add(Op.gram(Op.fourier([4])), Op.laplacian([4]))
 * console.log(Op.fold<number>(A, (_, depths) => 1 + Math.max(0, ...depths))) // => 3
 * ```
 */
export const fold: {
  <R>(visit: (node: Operator, results: ReadonlyArray<R>) => R): (A: Operator) => R
  <R>(A: Operator, visit: (node: Operator, results: ReadonlyArray<R>) => R): R
} = /* @__PURE__ */ dual(2, <R>(A: Operator, visit: (node: Operator, results: ReadonlyArray<R>) => R): R => {
  checkOperator("Op.fold: the operand", A)
  if (typeof visit !== "function") check.reject("Op.fold: the second argument", "a function", visit)
  const resultOf = (node: Operator): R => visit(node, childrenOf(node).map(resultOf))
  return resultOf(A)
})
