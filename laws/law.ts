import fc from "fast-check"

/** A named property for `fc.assert`. Those of solvers are asynchronous. */
export interface Law {
  readonly name: string
  readonly property: fc.IRawProperty<[unknown]>
}

/** The message of a broken law, before the law and its subject are added. */
class Defect extends Error {}

export const fail = (message: string): never => {
  throw new Defect(message)
}

export const brief = (value: number): string => String(Number(value.toPrecision(3)))

/** Fails if a defect is above what is allowed, or is NaN. */
export const atMost = (what: string, defect: number, allowed: number): void => {
  if (!(defect <= allowed)) fail(`${what} is ${brief(defect)}, but at most ${brief(allowed)} is allowed`)
}

/**
 * Ends a case that has passed. One that even an idle subject would pass does not count toward `numRuns`, and a law
 * that meets only such cases fails.
 */
export const countIf = (telling: boolean): void => fc.pre(telling)

const broken = (name: string, subject: unknown, thrown: unknown): never => {
  if (fc.PreconditionFailure.isFailure(thrown)) throw thrown
  const heading = `The law "${name}" fails for ${subject}`
  if (thrown instanceof Defect) throw new Error(`${heading}: ${thrown.message}.`)
  throw new Error(`${heading}: ${thrown}`, { cause: thrown })
}

/** A law over the values of an arbitrary. A failure names `subject`, or else the value. */
export const law = <A>(name: string, values: fc.Arbitrary<A>, holds: (value: A) => void, subject?: unknown): Law => ({
  name,
  property: fc.property(values, (value) => {
    try {
      holds(value)
    } catch (thrown) {
      broken(name, subject ?? value, thrown)
    }
  }) as Law["property"],
})

export const asyncLaw = <A>(name: string, values: fc.Arbitrary<A>, holds: (value: A) => Promise<void>): Law => ({
  name,
  property: fc.asyncProperty(values, (value) =>
    holds(value).catch((thrown: unknown) => broken(name, value, thrown)),
  ) as Law["property"],
})

/** Work that is done when a law first needs it, so that listing laws costs nothing and never throws. */
export const lazy = <A>(compute: () => A): (() => A) => {
  let known: { readonly value: A } | undefined
  return () => (known ??= { value: compute() }).value
}
