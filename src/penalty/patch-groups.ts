/** Groups of like patches in a stack of planes, and their filter. These run the kernels, which work in float32. */
import { openPlan, type Plan, using } from "../runtime/machine/plan.ts"
import { finish } from "../runtime/machine/work.ts"
import { allocate } from "../vector/vec.ts"

/** Planes of `rows` × `columns`, of which each `depth` in a row make a volume. */
export interface Stack {
  readonly planes: number
  readonly depth: number
  readonly rows: number
  readonly columns: number
}

export interface PatchGroups {
  readonly stack: Stack
  readonly side: number
  readonly members: number
  /** The offset of each group's patches. The first is its reference. */
  readonly offsets: Int32Array
  /** Ranges of groups. Those that are two apart share no pixel, so that threads can take them at once. */
  readonly bands: ReadonlyArray<readonly [number, number]>
}

/** A coefficient c with the guide's p loses threshold / (1 + ease·|p|), and is multiplied by p² / (p² + wiener). All is in units of the noise. */
export interface Shrinkage {
  readonly threshold: number
  readonly ease: number
  readonly wiener: number
}

/** How far a group looks within its plane and to other planes: in a slice, and in a volume. */
const SEARCH = { flat: { reach: 10, across: 0 }, deep: { reach: 6, across: 2 } }
/** The power of the sine that fades a patch toward its edges. */
const TAPER = 0.7

const inFloat32 = <A>(use: (plan: Plan) => A): A =>
  finish(
    using(openPlan(false, "float32"), function* (plan) {
      return use(plan)
    }),
  )

/** Rows are read 8 numbers at a time, so zeros follow the last. */
const store = (plan: Plan, values: Float64Array, unit: number): number => {
  const { re } = plan.vector(values.length + 8)
  const out = plan.reals(re, values.length)
  for (let i = 0; i < values.length; i++) out[i] = values[i] / unit
  return re
}

/** References overlap by half, and the last lies flush with the end. */
const cornersAlong = (length: number, side: number): Array<number> =>
  Array.from({ length: Math.ceil((2 * length) / side) - 1 }, (_, k) => Math.min((k * side) / 2, length - side))

/** `unit` is about the noise, which keeps float32 in range. */
export const groupsOf = (
  guide: Float64Array,
  unit: number,
  stack: Stack,
  side: number,
  members: number,
): PatchGroups => {
  const { planes, depth, rows, columns } = stack
  const { reach, across } = SEARCH[depth > 1 ? "deep" : "flat"]
  const [tops, lefts, height] = [cornersAlong(rows, side), cornersAlong(columns, side), 2 * reach + side + 1]
  const references = new Int32Array(planes * tops.length * lefts.length)
  const bands: Array<[number, number]> = []
  for (let top = 0, at = 0; top < rows; top += height) {
    const [first, own] = [at, tops.filter((row) => row >= top && row < top + height)]
    for (let plane = 0; plane < planes; plane++)
      for (const row of own) for (const left of lefts) references[at++] = (plane * rows + row) * columns + left
    bands.push([first, at])
  }
  const count = references.length
  const offsets = inFloat32((plan) => {
    const [image, list, out] = [
      store(plan, guide, unit),
      plan.storeIntegers(references),
      plan.vector(count * members).re,
    ]
    const job = { items: count, cost: 4e4 * count, scratch: 4 * members }
    plan.call("matchPatches", job, image, depth, rows, columns, side, reach, across, list, members, out)
    return plan.integers(out, count * members).slice()
  })
  return { stack, side, members, offsets, bands }
}

const tablesOf = (side: number): Float32Array => {
  const cosine = (k: number, j: number): number =>
    Math.sqrt((k ? 2 : 1) / side) * Math.cos((Math.PI * k * (2 * j + 1)) / (2 * side))
  const taper = (i: number): number => Math.sin((Math.PI * (i + 0.5)) / side) ** TAPER
  return new Float32Array(3 * side * 8).map((_, at) => {
    const [table, i, j] = [Math.floor(at / (8 * side)), (at >> 3) % side, at % 8]
    return j >= side ? 0 : [cosine(i, j), cosine(j, i), taper(i) * taper(j)][table]
  })
}

/** The noise of each group is `unit` times its level. */
export const filtered = (
  { stack, side, members, offsets, bands }: PatchGroups,
  { threshold, ease, wiener }: Shrinkage,
  { unit, levels }: { readonly unit: number; readonly levels: Float32Array },
  guide: Float64Array,
  values: Float64Array,
): Float64Array =>
  inFloat32((plan) => {
    const [list, noises, tables] = [
      plan.storeIntegers(offsets),
      plan.storeReals(levels),
      plan.storeReals(tablesOf(side)),
    ]
    const [pilot, image] = [guide, values].map((plane) => store(plan, plane, unit))
    const [sums, weights] = [0, 1].map(() => plan.vector(values.length + 8).re)
    for (const parity of [0, 1]) {
      const taken = bands.filter((_, k) => k % 2 === parity)
      const job = { items: taken.length, cost: 2e3 * offsets.length, scratch: 32 * side * (2 * members + 1) }
      const layout = [plan.storeIntegers(taken.flat()), list, members, noises, side, stack.columns, tables] as const
      plan.call("shrinkPatches", job, ...layout, threshold, ease, wiener, pilot, image, sums, weights)
    }
    const [top, bottom, out] = [
      plan.reals(sums, values.length),
      plan.reals(weights, values.length),
      allocate(values.length),
    ]
    for (let i = 0; i < out.length; i++) out[i] = (unit * top[i]) / bottom[i]
    return out
  })
