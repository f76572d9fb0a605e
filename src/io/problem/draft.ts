/**
 * Decoding checks a document's form and gives a draft, without reading a file or building an operator.
 * So a mistake anywhere in the document is found before anything costly is done.
 */
import { asSolverError } from "../../solver/problem/errors.ts"
import type { Vec } from "../../vector/vec.ts"
import { refuse } from "../error.ts"
import type { SparseMatrix } from "../format.ts"
import { type Path, showPath } from "../json/json.ts"

/** An array in another file. */
export interface Reference {
  readonly path: Path
  readonly file: string
  readonly variable: string | undefined
  /** Whether it is wanted as the entries of a matrix. */
  readonly sparse?: true
}

/** What building can draw on. */
export interface Scope {
  readonly arrayOf: (reference: Reference) => Vec
  readonly matrixOf: (reference: Reference) => SparseMatrix
  /** A step that needs much time or memory. Until every limit has been checked, a stand-in of its shape takes its place. */
  readonly costly: <A>(step: { readonly bytes?: number; readonly standIn: () => A; readonly build: () => A }) => A
}

export class Pending<A> {
  constructor(
    readonly references: ReadonlyArray<Reference>,
    readonly build: (scope: Scope) => A,
  ) {}
}

export type Draft<A> = A | Pending<A>

export const referencesOf = (draft: unknown): ReadonlyArray<Reference> =>
  draft instanceof Pending ? draft.references : []

export const settle = <A>(draft: Draft<A>, scope: Scope): A => (draft instanceof Pending ? draft.build(scope) : draft)

/** Runs a constructor or a check of the library, and gives its complaint a place in the document. */
export const at = <A>(path: Path, step: () => A): A => {
  try {
    return step()
  } catch (thrown) {
    const error = asSolverError(thrown)
    if (error) refuse(`${showPath(path)}: ${error.message}`)
    throw thrown
  }
}
