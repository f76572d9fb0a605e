/** A reason why a result may be wrong. Programs go by the `code`, of which later releases may add more. */
export interface Warning {
  readonly code: string
  readonly message: string
}

/** A warning, if its condition holds. */
export const warnIf = (holds: unknown, code: string, message: string): ReadonlyArray<Warning> =>
  holds ? [{ code, message }] : []

/** For the warnings of a file other than the one that the user named first. */
export const fromFile = (name: string, warnings: ReadonlyArray<Warning> = []): ReadonlyArray<Warning> =>
  warnings.map(({ code, message }) => ({ code, message: `${name}: ${message}` }))

export const showAxes = (axes: ReadonlyArray<number>): string =>
  axes.length > 1 ? `axes ${axes.slice(0, -1).join(", ")} and ${axes.at(-1)}` : `axis ${axes[0]}`
