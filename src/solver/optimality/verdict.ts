/** What is known of how far a point is from the optimum. */
export interface Verdict {
  /** J(x), from its definition. */
  readonly objective: number
  /** About (J(x) − J*) / J(x), or how far Ax = b is from holding if that is more. */
  readonly optimality: number
  /** An upper bound on J(x) − J*, where a feasible dual point gave one. */
  readonly gap?: number | undefined
}

/** The units of rounding that x and a product with it carry. */
export const ROUNDING = 4
/** Where J* may be 0, an objective is relative to itself only down to this share of that of x = 0. */
export const PERFECT_FIT = 1e-14
/** Unless the fit is perfect, rounding excuses no more than this share of the objective. */
const MOST_EXCUSED = 1e-4

export interface Scale {
  /** The objective above its least conceivable value. */
  readonly height: number
  /** What is added to it where J* may be 0. */
  readonly floor: number
  /** What rounding x costs at the optimum. */
  readonly rounding: number
  /** Whether J* may be 0, and the objective is no more than that rounding. */
  readonly perfect: boolean
}

/** An excess of the objective as a share of it, beyond what rounding explains. */
export const relative = (excess: number, { height, floor, rounding, perfect }: Scale): number => {
  const unexplained = perfect ? 0 : Math.max(0, excess - Math.min(rounding, MOST_EXCUSED * height))
  return unexplained && unexplained / (height + floor)
}
