import type { Plan, Run } from "../../runtime/machine/plan.ts"
import * as Sparse from "../../runtime/matrix/sparse-matrix.ts"
import { all, each, type Work } from "../../runtime/machine/work.ts"
import { sameShape, type Shape, sizeOf } from "../../vector/shape.ts"
import { Sum } from "./add.ts"
import { adjointOf } from "./adjoint.ts"
import { Combinator } from "../core/combinator.ts"
import { compilePart, sizesOf } from "../core/compile.ts"
import { atom, type Formula } from "../core/formula.ts"
import { gram } from "./gram.ts"
import { matrixOf } from "../core/matrix.ts"
import {
  type Abilities,
  checkMeets,
  checkOperands,
  columnsOf,
  type Inverter,
  type Operator,
  rowsOf,
  type Use,
} from "../core/operator.ts"
import { simplify } from "../core/simplify.ts"
import { PROPERTIES, sharedBy, type Structure } from "../core/structure.ts"
import { sealed } from "../core/sealed.ts"

type Layout = "vstack" | "hstack" | "blockDiag"

const MIRROR: Record<Layout, Layout> = { vstack: "hstack", hstack: "vstack", blockDiag: "blockDiag" }

/** Joined along the first axis if the other axes agree, and flat otherwise. */
const joined = (shapes: ReadonlyArray<Shape>): Shape => {
  const rest = shapes[0].slice(1)
  const size = shapes.reduce((total, shape) => total + sizeOf(shape), 0)
  return shapes.every((shape) => sameShape(shape.slice(1), rest)) ? [size / sizeOf(rest), ...rest] : [size]
}

/** Where each of consecutive ranges starts; all at 0 if they are one shared range. */
const startsOf = (sizes: ReadonlyArray<number>, shared: boolean): Array<number> => {
  let end = 0
  return sizes.map((size) => (shared ? 0 : (end += size) - size))
}

/** Operators in a column, in a row, or on the diagonal of a block matrix. */
class Blocks extends Combinator {
  constructor(
    readonly _tag: Layout,
    parts: ReadonlyArray<Operator>,
  ) {
    super(
      parts,
      _tag === "vstack" ? parts[0].domain : joined(parts.map((part) => part.domain)),
      _tag === "hstack" ? parts[0].codomain : joined(parts.map((part) => part.codomain)),
    )
  }
  formula(): Formula {
    const list = this.parts.join(this._tag === "vstack" ? "; " : ", ")
    return atom(this._tag === "blockDiag" ? `blockDiag(${list})` : `[${list}]`)
  }
  protected infer(): Partial<Structure> {
    if (this._tag === "blockDiag") return sharedBy(this.parts, PROPERTIES)
    const property = this._tag === "vstack" ? "injective" : "surjective"
    return { ...sharedBy(this.parts, ["real"]), [property]: this.parts.some((part) => part.structure[property]) }
  }
  override rewrite(): Operator {
    return new Blocks(this._tag, this.parts.map(simplify))
  }
  override adjoint(): Operator {
    return new Blocks(MIRROR[this._tag], this.parts.map(adjointOf))
  }
  override gram(): Operator | undefined {
    if (this._tag === "hstack") return undefined
    return this._tag === "vstack" ? new Sum(this.parts.map(gram)) : new Blocks("blockDiag", this.parts.map(gram))
  }
  override *invert(inverseOf: Inverter): Work<Operator | undefined> {
    const inverses = this._tag === "blockDiag" ? yield* all(this.parts, inverseOf) : undefined
    return inverses && new Blocks("blockDiag", inverses)
  }
  override *matrix(): Work<Sparse.SparseMatrix | undefined> {
    const blocks = yield* all(this.parts, matrixOf)
    if (!blocks) return undefined
    const tops = startsOf(this.parts.map(rowsOf), this._tag === "hstack")
    const lefts = startsOf(this.parts.map(columnsOf), this._tag === "vstack")
    return yield* Sparse.build(rowsOf(this), columnsOf(this), (row, emit) => {
      for (let k = 0; k < blocks.length; k++) {
        if (row >= tops[k] && row < tops[k] + blocks[k].rows)
          Sparse.emitRow(blocks[k], row - tops[k], emit, 1, 0, lefts[k])
      }
    })
  }
  override get abilities(): Abilities {
    return { onto: true }
  }
  override *compile(plan: Plan, use: Use): Work<Run> {
    const layout = use.adjoint ? MIRROR[this._tag] : this._tag
    const sizes = this.parts.map((part) => sizesOf(part, use))
    const inputs = startsOf(
      sizes.map(([size]) => size),
      layout === "vstack",
    )
    const outputs = startsOf(
      sizes.map(([, size]) => size),
      layout === "hstack",
    )
    const runs = yield* each(this.parts, (part, k) =>
      compilePart(plan, part, { ...use, onto: use.onto || (layout === "hstack" && k > 0) }),
    )
    return (x, y) =>
      runs.forEach((run, k) => run(plan.part(x, inputs[k], sizes[k][0]), plan.part(y, outputs[k], sizes[k][1])))
  }
}

const blocks = (layout: Layout, operators: ReadonlyArray<Operator>, shared?: "domain" | "codomain"): Operator => {
  const parts = checkOperands(`Op.${layout}`, operators)
  if (shared) for (const part of parts) checkMeets(`Op.${layout}`, `one ${shared}`, parts[0], shared, part, shared)
  return parts.length > 1 ? sealed(new Blocks(layout, parts)) : parts[0]
}

/**
 * [A; B; …]. The codomains are joined along their first axis if their other axes agree, and flat otherwise.
 *
 * @example
 * ```ts
 * import { Op } from "schur"
 *
 * console.log(Op.vstack(Op.identity([3]), Op.laplacian([3])).codomain) // => [ 6 ]
 * ```
 */
export const vstack = (...operators: ReadonlyArray<Operator>): Operator => blocks("vstack", operators, "domain")

/**
 * [A, B, …]. The domains are joined as in `vstack`.
 *
 * @example
 * ```ts
 * import { Op, Vec } from "schur"
 *
 * const A = Op.hstack(Op.identity([2]), Op.identity([2]))
 * console.log(Op.apply(A, Vec.real([1, 2, 10, 20]))) // => Vec[2] real (11, 22)
 * ```
 */
export const hstack = (...operators: ReadonlyArray<Operator>): Operator => blocks("hstack", operators, "codomain")

/**
 * A block-diagonal operator. Domains and codomains are joined as in `vstack`.
 *
 * @example
 * ```ts
 * import { Op, Vec } from "schur"
 *
 * const A = Op.blockDiag(Op.identity([2]), Op.zero([1]))
 * console.log(Op.apply(A, Vec.real([1, 2, 3]))) // => Vec[3] real (1, 2, 0)
 * ```
 */
export const blockDiag = (...operators: ReadonlyArray<Operator>): Operator => blocks("blockDiag", operators)
