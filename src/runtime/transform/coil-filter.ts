/** Sᴴ·Fᴴ·D·F·S for coil maps S and a transform along the last two axes, one plane of one coil at a time. */
import { type Shape, sizeOf } from "../../vector/shape.ts"
import type { Vec } from "../../vector/vec.ts"
import { blocksOf, type Plan, type Run } from "../machine/plan.ts"
import { type Tiling, tilingOf } from "./fft.ts"
import { factorTable } from "./fourier-filter.ts"

/** A single plane is shared among threads by its coils, in a way that does not depend on their number. */
const MOST_GROUPS = 8

export interface PlaneFilter {
  /** The image's shape, with the last two lengths as they are after padding. Neither may need a chirp. */
  readonly grid: Shape
  readonly centered: boolean
  /** Real and of the rank of `grid`, with all of its last two lengths. */
  readonly factors: Vec
}

/** The maps are complex, and shaped [coils, …image]. */
export const coilFilter = (plan: Plan, maps: Vec, { grid, centered, factors }: PlaneFilter): Run => {
  const [[coils], [height, width], [rows, columns]] = [maps.shape, maps.shape.slice(-2), grid.slice(-2)]
  const [planes, size] = [sizeOf(grid.slice(0, -2)), height * width]
  const [down, up] = [[height, rows] as const, [rows, height] as const].map((held) =>
    tilingOf(plan, { outer: 1, length: rows, inner: width }, centered, held),
  )
  const across = tilingOf(plan, { outer: rows, length: columns, inner: 1 }, centered, [width, width])
  const table = factorTable(plan, { shape: grid, axis: grid.length - 1, factors, conjugate: false })
  const listed = ({ job, lines, rows: tileRows }: Tiling, rest: ReadonlyArray<number> = []): number =>
    plan.storeIntegers([job.items, ...lines, ...tileRows, ...rest])

  const groups = Math.min(coils, Math.ceil(MOST_GROUPS / planes))
  const tileBytes = 64 * Math.ceil(Math.max(down.job.scratch, 2 * across.job.scratch) / 64)
  const job = {
    items: planes * groups,
    cost: 2 * planes * coils * (down.job.cost + across.job.cost),
    scratch: tileBytes + 2 * (size + rows * width) * plan.entryBytes + 1024,
  }
  const sizes = [planes, groups, coils, size, rows, rows * width, tileBytes] as const
  const lists = [listed(down), listed(across, table), listed(up)] as const
  const { re, im } = plan.constant(maps)
  const filter: Run = (x, y) => plan.call("coilFilter", job, ...sizes, ...lists, re, im, x.re, x.im, y.re, y.im)
  if (groups === 1) return filter
  const [ones, length] = [plan.storeReals(Array(groups).fill(1)), planes * size]
  const adding = { items: blocksOf(length), cost: 4 * groups * length }
  return (x, y) =>
    plan.borrow(groups * length, (shares) => {
      filter(x, shares)
      plan.callOnPlanes("rowCombinations", adding, y, (at) => [1, groups, length, ones, 0, 1, 1, 0, shares[at], y[at]])
    })
}
