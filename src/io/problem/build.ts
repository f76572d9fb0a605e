/** From a draft to its value, in two passes: the first checks every shape and limit, and only the second does costly work. */
import { MemoryError } from "../../vector/errors.ts"
import { type Draft, type Scope, settle } from "./draft.ts"
import { pastBudget } from "./limits.ts"
import type { Arrays } from "./references.ts"

/** The first pass. It gives the second, which has nothing left to do unless a stand-in was used. */
export const rehearse = <A>(draft: Draft<A>, { arrays, matrices, bytes }: Arrays, maxBytes: number): (() => A) => {
  const arrayOf: Scope["arrayOf"] = (reference) => arrays.get(reference)!
  const matrixOf: Scope["matrixOf"] = (reference) => matrices.get(reference)!
  let complete = true
  const value = settle(draft, {
    arrayOf,
    matrixOf,
    costly: (step) => {
      complete = false
      bytes += step.bytes ?? 0
      if (bytes > maxBytes) throw new MemoryError({ message: pastBudget(bytes, maxBytes) })
      return step.standIn()
    },
  })
  return () => (complete ? value : settle(draft, { arrayOf, matrixOf, costly: (step) => step.build() }))
}
