/** The decay exp(−t / T2), which ties time to position, as a short sum of products of a function of each. */
import * as check from "../../vector/check.ts"
import { InputError } from "../../vector/errors.ts"
import type { Shape } from "../../vector/shape.ts"
import { checkSameShape, checkVec, real, Vec } from "../../vector/vec.ts"

const MAX_TERMS = 96

export interface DecayTerm {
  readonly inTime: Vec
  readonly inSpace: Vec
}

export const checkT2 = (name: string, t2: number | Vec, image: Shape): number | Vec => {
  const values = typeof t2 === "number" ? [t2] : checkSameShape(name, checkVec(name, t2), image, "that of the image").re
  for (const value of values) if (!(value > 0)) check.reject(name, "above 0 everywhere (Infinity for no decay)", value)
  return t2
}

/** The weights that interpolate at `at` from Chebyshev points, by the barycentric formula. */
const interpolationWeights = (nodes: ReadonlyArray<number>, at: number): Array<number> => {
  if (nodes.includes(at)) return nodes.map((node) => Number(node === at))
  const raw = nodes.map((node, k) => ((k % 2 ? -1 : 1) * (k === 0 || k === nodes.length - 1 ? 0.5 : 1)) / (at - node))
  const total = raw.reduce((sum, weight) => sum + weight, 0)
  return raw.map((weight) => weight / total)
}

/** The fewest Chebyshev points between two rates that interpolate exp(−t·rate) up to the given time. */
const rateNodes = (low: number, high: number, duration: number, accuracy: number): ReadonlyArray<number> => {
  const trials = Array.from(
    { length: 199 },
    (_, k) => low + ((high - low) * (1 - Math.cos((Math.PI * (k + 0.5)) / 199))) / 2,
  )
  for (let count = 2; count <= MAX_TERMS; count++) {
    const nodes = Array.from(
      { length: count },
      (_, k) => low + ((high - low) * (1 - Math.cos((Math.PI * k) / (count - 1)))) / 2,
    )
    const decay = (rate: number): number => Math.exp(-duration * (rate - low))
    const error = (rate: number): number =>
      interpolationWeights(nodes, rate).reduce((sum, weight, k) => sum + weight * decay(nodes[k]), -decay(rate))
    if (trials.every((rate) => Math.abs(error(rate)) <= accuracy)) return nodes
  }
  throw new InputError({
    message: `The shortest T2, ${1 / high} s, is far below the length of the readout. Raise it where there is no signal.`,
    argument: "The shortest T2",
    expected: "not far below the length of the readout",
    found: 1 / high,
  })
}

export const decayExpansion = (
  t2: number | Vec,
  times: ReadonlyArray<number>,
  accuracy: number,
): ReadonlyArray<DecayTerm> => {
  const rates =
    typeof t2 === "number"
      ? real([1 / t2], [])
      : new Vec(
          t2.shape,
          t2.re.map((value) => 1 / value),
        )
  const distinct = [...new Set(rates.re)].sort((a, b) => a - b)
  const elapsed = times.map((time) => time - times[0])
  const nodes = distinct.length <= 2 ? distinct : rateNodes(distinct[0], distinct.at(-1)!, elapsed.at(-1)!, accuracy)
  // A few tissues need no interpolation at all.
  const used = distinct.length <= nodes.length ? distinct : nodes
  const weights = new Map(distinct.map((rate) => [rate, interpolationWeights(used, rate)]))
  return used.map((node, k) => ({
    inTime: real(elapsed.map((time) => Math.exp(-time * node))),
    inSpace: new Vec(
      rates.shape,
      rates.re.map((rate) => weights.get(rate)![k] * Math.exp(-times[0] * rate)),
    ),
  }))
}
