/** How well a guess at a term's dual variable fits its coefficients z. */
import type { Buffer } from "../../runtime/machine/plan.ts"

export interface Point {
  readonly x: Buffer
  /** The objective above its least, and that over the count of all groups. */
  readonly height: number
  readonly share: number
  /** Norms up to this are rounding. */
  readonly zero: number
}

export interface Guess {
  add(onto: Buffer): void
  /** One over the length of the proximal step that it came from. */
  readonly weight: number
}

export interface Fit {
  /** g(z) */
  readonly value: number
  /** What the term adds to the size of the objective. */
  readonly height: number
  /** g(z) + g*(u) − Re⟨u, z⟩, which is 0 just where u is a subgradient at z. */
  readonly slack: number
  /** That of the term's spring, at this point. */
  readonly stiffness: number
  /** The relative distance of z from the term's domain. */
  readonly outside: number
}
