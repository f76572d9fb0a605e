import type { Shape } from "../../vector/shape.ts"
import { Operator } from "./operator.ts"

/** An operator made of a list of others. */
export abstract class Combinator extends Operator {
  constructor(
    readonly parts: ReadonlyArray<Operator>,
    domain: Shape,
    codomain: Shape,
  ) {
    super(domain, codomain)
  }
  get parameters(): { of: ReadonlyArray<Operator> } {
    return { of: this.parts }
  }
}

/** Opens the operands of one associative kind, so that brackets make no difference. */
export const flatten = (tag: string, parts: ReadonlyArray<Operator>): Array<Operator> =>
  parts.flatMap((part) => (part._tag === tag && part instanceof Combinator ? part.parts : [part]))
