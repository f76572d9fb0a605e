import type { Work } from "../../runtime/machine/work.ts"
import type { Solution } from "../../solver/problem/solution.ts"
import { concatenate, range } from "../../vector/axes.ts"
import { sizeOf } from "../../vector/shape.ts"
import type { Vec } from "../../vector/vec.ts"
import type { Encoding } from "./encoding.ts"

/** The frame of a volume is eight times its size, so larger volumes are solved in slabs of about this many voxels. */
const SLAB_SIZE = 2 ** 18
/** Layers solved on each side of a slab and dropped, so that no seam shows. */
const MARGIN = 4

/** Gives the slab of an array that is shaped like the image. */
export type Cut = (image: Vec) => Vec

/** Solves slab by slab along an axis that the data term does not couple. The objective is the sum over the slabs. */
export function* inSlabs(
  encoding: Encoding,
  solve: (part: Encoding, cut: Cut) => Work<Solution>,
  slabSize = SLAB_SIZE,
): Work<Solution> {
  const { separable, spatialAxes } = encoding
  const shape = encoding.problem.A.domain
  const axis = separable?.axes.toSorted((a, b) => shape[b] - shape[a]).at(0)
  if (axis === undefined || sizeOf(shape) <= 1.5 * slabSize) return yield* solve(encoding, (image) => image)
  const margin = spatialAxes.includes(axis) ? MARGIN : 0
  const thickness = Math.max(1, 4 * margin, Math.floor((slabSize * shape[axis]) / sizeOf(shape)) - 2 * margin)
  const parts: Array<Solution> = []
  for (let start = 0; start < shape[axis]; start += thickness) {
    const end = Math.min(shape[axis], start + thickness)
    const [from, to] = [Math.max(0, start - margin), Math.min(shape[axis], end + margin)]
    const solution = yield* solve(separable!.part(axis, from, to), (image) => range(image, axis, from, to))
    parts.push({ ...solution, x: range(solution.x, axis, start - from, end - from) })
  }
  const x = concatenate(
    parts.map((part) => part.x),
    axis,
  )
  return { x, method: parts[0].method, ...together(parts) }
}

type Figures = Pick<Solution, "objective" | "history" | "iterations" | "optimality" | "status">

/** The figures of solves that share no unknown, as those of one. */
export const together = (parts: ReadonlyArray<Figures>): Figures => {
  const iterations = Math.max(...parts.map((part) => part.iterations))
  const total = (step: number): number =>
    parts.reduce((sum, { history, objective }) => sum + (history[step] ?? objective), 0)
  return {
    objective: total(iterations),
    history: Array.from({ length: iterations }, (_, step) => total(step)),
    iterations,
    optimality: Math.max(...parts.map(({ optimality = 0 }) => optimality)),
    status: parts.find(({ status }) => status !== "converged")?.status ?? "converged",
  }
}
