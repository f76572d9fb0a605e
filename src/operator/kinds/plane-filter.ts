import type { Work } from "../../runtime/machine/work.ts"
import type { PlaneFilter } from "../../runtime/transform/coil-filter.ts"
import { isDirect } from "../../runtime/transform/fft.ts"
import { sameShape, type Shape } from "../../vector/shape.ts"
import { reshape } from "../../vector/vec.ts"
import { areAdjoint } from "../algebra/adjoint.ts"
import { Diagonal } from "../algebra/diagonal.ts"
import { Reshape } from "../algebra/identity.ts"
import { childrenOf } from "../core/leaves.ts"
import type { Operator } from "../core/operator.ts"
import { Fourier } from "./fourier.ts"
import { Toeplitz } from "./toeplitz.ts"

const onGrid = (shape: Shape, [left, D, F]: ReadonlyArray<Operator>): PlaneFilter | undefined => {
  if (!(F instanceof Fourier && D instanceof Diagonal && areAdjoint(left, F)) || D.values.im) return undefined
  // BART's arrays may end in axes of length 1.
  const rank = shape.findLastIndex((n) => n > 1) + 1
  const [grid, lengths] = [shape.slice(1, rank), D.values.shape.slice(1, rank)]
  const fits =
    [F, D].every(({ domain }) => sameShape(domain, shape)) &&
    sameShape(F.axes, [rank - 2, rank - 1]) &&
    rank > 2 &&
    D.values.shape[0] === 1 &&
    sameShape(lengths.slice(-2), grid.slice(-2)) &&
    grid.slice(-2).every(isDirect)
  return fits ? { grid, centered: F.centered, factors: reshape(D.values, lengths) } : undefined
}

function* offGrid(shape: Shape, M: Operator): Work<PlaneFilter | undefined> {
  const parts = M._tag === "kron" && sameShape(M.domain, shape) ? childrenOf(M) : []
  const T = parts.at(-1)
  const fits = T instanceof Toeplitz && T.domain.length === 2 && shape.length > 2
  if (!fits || !parts.slice(0, -1).every((part) => part instanceof Reshape)) return undefined
  const [lead, factors] = [shape.slice(1, -2), yield* T.eigenvalues()]
  return {
    grid: [...lead, ...factors.shape],
    centered: false,
    factors: reshape(factors, [...lead.map(() => 1), ...factors.shape]),
  }
}

/** What some factors do to an array shaped [coils, …image], if they filter each coil alike along its last two axes. */
export function* planeFilterOf(shape: Shape, factors: ReadonlyArray<Operator>): Work<PlaneFilter | undefined> {
  return factors.length === 1
    ? yield* offGrid(shape, factors[0])
    : factors.length === 3
      ? onGrid(shape, factors)
      : undefined
}
