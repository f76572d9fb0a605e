/** The laws of one operator, for every member of a family. */
import fc from "fast-check"
import type { Op } from "../src/index.ts"
import type { Law } from "./law.ts"
import { NAMES, operator } from "./operator.ts"
import { checkSetting } from "./settings.ts"
import { checkOptions, type OperatorOptions } from "./tolerance.ts"

/** Enough that a smaller member with the same fault fails too, which shrinking relies on. */
const PROBES_PER_MEMBER = 10

const checkMember = ({ property }: Law, seed: number): void => {
  // The laws of operators are synchronous.
  const { failed, errorInstance, counterexample } = fc.check(property as fc.IProperty<[unknown]>, {
    seed,
    numRuns: PROBES_PER_MEMBER,
    unbiased: true,
  })
  if (!failed) return
  const { message, cause } = errorInstance instanceof Error ? errorInstance : new Error("The law was interrupted.")
  throw new Error(`${message}\n  Probe: ${fc.stringify(counterexample?.[0])}`, cause ? { cause } : {})
}

/**
 * The laws of `operator` for each member of a family. A failure shrinks to a small member, and to a small probe of it.
 *
 * @example
 * ```ts
 * import { Op } from "schur"
 * import { fc, Laws } from "schur/laws"
 *
 * const differences = fc.integer({ min: 1, max: 9 }).map((n) => Op.difference([n]))
 * console.log((await Laws.check(Laws.operators(differences), { seed: 1, numRuns: 3 })).length) // => 0
 * ```
 */
export const operators = (family: fc.Arbitrary<Op.Operator>, options: OperatorOptions = {}): ReadonlyArray<Law> => {
  checkSetting("the family", family, "a fast-check arbitrary of operators", typeof family?.generate === "function")
  checkOptions(options)
  const members = fc
    .tuple(family, fc.noShrink(fc.noBias(fc.nat())))
    .map(([A, seed]) => ({ A, seed, toString: () => `${A}` }))
  const forEachMember = (name: string, chosen: (name: string) => boolean): Law => ({
    name,
    property: fc.property(members, ({ A, seed }) => {
      for (const law of operator(A, options)) if (chosen(law.name)) checkMember(law, seed)
    }) as Law["property"],
  })
  const common = Object.values(NAMES)
  return [
    ...common.map((name) => forEachMember(name, (other) => other === name)),
    forEachMember("A has the structure that it claims", (other) => !common.includes(other)),
  ]
}
