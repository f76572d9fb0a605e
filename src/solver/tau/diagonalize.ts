/** A generalized SVD: directions that are orthogonal both in the data term and in the penalty. */
import type { Work } from "../../runtime/machine/work.ts"

/** A direction x in real coordinates, with its images under A, C⁻¹A and R. */
export interface Direction {
  readonly x: Float64Array
  readonly fit: Float64Array
  /** The very array `fit` if there is no C. */
  readonly weighted: Float64Array
  readonly penalized: Float64Array
}

const ROUNDING = 1e-14
const MAX_SWEEPS = 60

export const inner = (u: Float64Array, v: Float64Array): number => {
  let sum = 0
  for (let i = 0; i < u.length; i++) sum += u[i] * v[i]
  return sum
}

export const addScaled = (to: Float64Array, factor: number, v: Float64Array): void => {
  for (let i = 0; i < to.length; i++) to[i] += factor * v[i]
}

const rotate = (u: Float64Array, v: Float64Array, cos: number, sin: number): void => {
  for (let i = 0; i < u.length; i++) {
    const first = u[i]
    u[i] = cos * first - sin * v[i]
    v[i] = sin * first + cos * v[i]
  }
}

const partsOf = ({ x, fit, weighted, penalized }: Direction): Array<Float64Array> => [
  ...new Set([x, fit, weighted, penalized]),
]
export const dataEnergy = (d: Direction): number => inner(d.fit, d.weighted)
export const penaltyEnergy = (d: Direction): number => inner(d.x, d.penalized)

/** Gram–Schmidt, twice over, in the sum of both terms. It drops the directions that neither term sees. */
function* orthonormalize(directions: ReadonlyArray<Direction>): Work<Array<Direction>> {
  const total = (energy: (d: Direction) => number): number => directions.reduce((sum, d) => sum + energy(d), 0)
  const ratio = total(dataEnergy) / total(penaltyEnergy)
  const balance = ratio > 0 && ratio < Infinity ? ratio : 1
  const product = (u: Direction, v: Direction): number => inner(u.fit, v.weighted) + balance * inner(u.x, v.penalized)
  const basis: Array<Direction> = []
  for (const next of directions) {
    const [before, parts] = [product(next, next), partsOf(next)]
    for (const known of [...basis, ...basis]) {
      const overlap = product(known, next)
      partsOf(known).forEach((part, k) => addScaled(parts[k], -overlap, part))
    }
    const after = product(next, next)
    if (after > ROUNDING * Math.abs(before)) {
      for (const part of parts) part.set(part.map((entry) => entry / Math.sqrt(after)))
      basis.push(next)
    }
    yield
  }
  return basis
}

/** Overwrites the directions. One-sided Jacobi rotations never form AᴴA, so small singular values keep their digits. */
export function* diagonalize(directions: ReadonlyArray<Direction>): Work<Array<Direction>> {
  const basis = yield* orthonormalize(directions)
  for (let sweep = 0, settled = false; !settled && sweep < MAX_SWEEPS; sweep++) {
    settled = true
    basis.sort((u, v) => dataEnergy(v) - dataEnergy(u))
    const [energies, parts] = [basis.map(dataEnergy), basis.map(partsOf)]
    for (let i = 0; i < basis.length; i++) {
      for (let j = i + 1; j < basis.length; j++) {
        if (Math.min(energies[i], energies[j]) < ROUNDING ** 2) continue
        const overlap = inner(basis[i].fit, basis[j].weighted)
        if (Math.abs(overlap) <= ROUNDING * Math.sqrt(energies[i] * energies[j])) continue
        const cot = (energies[j] - energies[i]) / (2 * overlap)
        const tan = (cot < 0 ? -1 : 1) / (Math.abs(cot) + Math.hypot(1, cot))
        const cos = 1 / Math.hypot(1, tan)
        parts[i].forEach((part, k) => rotate(part, parts[j][k], cos, cos * tan))
        energies[i] -= tan * overlap
        energies[j] += tan * overlap
        settled = false
      }
      yield
    }
  }
  // What rounding leaves of a null space must count as zero, or an extreme τ would magnify it.
  const largest = Math.max(...basis.map((d) => penaltyEnergy(d) / inner(d.x, d.x)))
  for (const d of basis) {
    if (dataEnergy(d) < (10 * ROUNDING) ** 2) for (const part of [d.fit, d.weighted]) part.fill(0)
    else if (penaltyEnergy(d) < 1e-15 * largest * inner(d.x, d.x)) d.penalized.fill(0)
  }
  return basis
}
