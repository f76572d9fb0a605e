import * as check from "../../vector/check.ts"
import type { Shape } from "../../vector/shape.ts"
import { allocate, Vec } from "../../vector/vec.ts"
import { Product } from "../algebra/compose.ts"
import { diagonalOf } from "../algebra/diagonal.ts"
import { Reshape } from "../algebra/identity.ts"
import { columnsOf, Operator, rowsOf } from "../core/operator.ts"
import type { Structure } from "../core/structure.ts"
import { Sparse } from "./sparse.ts"

/** Each entry of the result is one entry of the argument, or zero. So AᴴA is a diagonal of counts. */
export abstract class Gathering extends Operator {
  /** The row-major index that each entry comes from, or −1 for a zero. */
  protected abstract sources(): Int32Array

  protected infer(): Partial<Structure> {
    const sorted = this.sources().toSorted()
    const zeros = sorted.lastIndexOf(-1) + 1
    const distinct = sorted.reduce((count, index, k) => count + Number(index >= 0 && index !== sorted[k - 1]), 0)
    const injective = distinct === columnsOf(this)
    return {
      real: true,
      coisometry: distinct === sorted.length,
      injective,
      isometry: injective && distinct + zeros === sorted.length,
    }
  }
  override gram(): Operator {
    const counts = allocate(columnsOf(this))
    for (const index of this.sources()) if (index >= 0) counts[index]++
    return diagonalOf(new Vec(this.domain, counts), this.domain)
  }
  override expansion(): Operator {
    const [sources, count, size] = [this.sources(), rowsOf(this), columnsOf(this)]
    const rows = sources.map((_, k) => k).filter((k) => sources[k] >= 0)
    const values = new Vec([rows.length], allocate(rows.length).fill(1))
    const gather = new Sparse({ shape: [count, size], rows, columns: rows.map((k) => sources[k]), values })
    const shaped = this.codomain.length === 1 ? [] : [new Reshape([count], this.codomain)]
    return new Product([...shaped, gather, new Reshape(this.domain, [size])])
  }
}

/** One whole number for each axis, from a list or from one for all. */
export const perAxis = (name: string, given: number | ReadonlyArray<number>, shape: Shape, least: number): Shape => {
  if (typeof given !== "number" && !(Array.isArray(given) && given.length === shape.length))
    check.reject(name, `a whole number, or a list of ${shape.length}`, given)
  return Object.freeze(
    shape.map((_, axis) => check.integer(name, typeof given === "number" ? given : given[axis], least)),
  )
}
