/** A long computation as a generator that yields wherever it may be paused or abandoned. */
export type Work<A> = Generator<void, A, void>

/** Runs work to its end without pausing. */
export const finish = <A>(work: Work<A>): A => {
  for (;;) {
    const step = work.next()
    if (step.done) return step.value
  }
}

/** Visits 0 … count − 1 in runs of `size`, pausing between them. */
export function* inSlices(count: number, size: number, visit: (from: number, to: number) => void): Work<void> {
  for (let from = 0; from < count; from += size) {
    visit(from, Math.min(count, from + size))
    yield
  }
}

export function* each<A, B>(items: ReadonlyArray<A>, work: (item: A, index: number) => Work<B>): Work<Array<B>> {
  const results: Array<B> = []
  for (const [index, item] of items.entries()) results.push(yield* work(item, index))
  return results
}

/** The result for every item, or undefined as soon as one has none. */
export function* all<A, B>(
  items: ReadonlyArray<A>,
  work: (item: A) => Work<B | undefined>,
): Work<Array<B> | undefined> {
  const results: Array<B> = []
  for (const item of items) {
    const result = yield* work(item)
    if (result === undefined) return undefined
    results.push(result)
  }
  return results
}

/** Work that is done once. A run that is abandoned leaves nothing behind. */
export const cached = <A>(work: () => Work<A>): (() => Work<A>) => {
  let known: { readonly value: A } | undefined
  return function* () {
    known ??= { value: yield* work() }
    return known.value
  }
}
