/** Tables for the FFT kernel, and the transform along one axis. */
import type { AxisView } from "../../vector/shape.ts"
import type { Buffer, Job, Plan, Run } from "../machine/plan.ts"

/** Bytes before the tile in the scratch space; kernels/fft.ts has the same number. */
export const SPARE_BYTES = 2048
/** Beyond this prime, Bluestein's method is faster than a direct butterfly. */
const LARGEST_RADIX = 61
/** A tile stays within the first-level cache. */
const TILE_BYTES = 20 * 1024

/** The radices in the order of their passes. */
const radicesOf = (length: number): Array<number> => {
  const radices: Array<number> = []
  let twos = 0
  for (; length % 2 === 0; length /= 2) twos++
  for (let p = 3; length > 1; p += 2) {
    if (p * p > length) p = length
    for (; length % p === 0; length /= p) radices.unshift(p)
  }
  // Only the last pass has no twiddles, and with them a butterfly of 8 does not fit the registers.
  for (; twos === 2 || twos > 3; twos -= 2) radices.push(4)
  return twos ? [...radices, 2 ** twos] : radices
}

/** The least length from `least` on whose prime factors are 2, 3 and 5. */
export const fastLength = (least: number): number => {
  let length = Math.max(1, Math.ceil(least))
  while (radicesOf(length).some((radix) => radix > 5 && radix !== 8)) length++
  return length
}

/** The cosines and sines of `count` angles, in turns. */
const phases = (count: number, turns: (index: number) => number): Float64Array => {
  const values = new Float64Array(2 * count)
  for (let k = 0; k < count; k++) {
    const angle = 2 * Math.PI * turns(k)
    values[2 * k] = Math.cos(angle)
    values[2 * k + 1] = Math.sin(angle)
  }
  return values
}

export interface TileTransform {
  /** The address of the list of passes. */
  readonly passes: number
  /** The tile row of each input index, and of each output index. */
  readonly reversal: Int32Array
  readonly outputs: Int32Array
}

/** The passes of one transform over groups of `together` rows, and the digit reversal that they need. */
const passesOf = (
  plan: Plan,
  radices: ReadonlyArray<number>,
  together: number,
): { records: Array<number>; reversal: Int32Array } => {
  const records: Array<number> = []
  let reversal = Int32Array.of(0)
  for (const [index, radix] of radices.entries()) {
    const [span, next, half, earlier] = [reversal.length, radices[index + 1] ?? 1, radix >> 1, reversal]
    const group = span * radix
    const twiddles = phases(
      (next - 1) * group,
      (k) => (-(Math.floor(k / group) + 1) * ((k % radix) * span + Math.floor((k % group) / radix))) / (group * next),
    )
    const roots = phases(half * half, (k) => ((((k % half) + 1) * (Math.floor(k / half) + 1)) % radix) / radix)
    records.push(radix, next, plan.storeReals(twiddles), plan.storeReals(roots), together)
    reversal = new Int32Array(span * radix).map((_, i) => (i % radix) * span + earlier[Math.floor(i / radix)])
  }
  return { records, reversal }
}

/**
 * Coprime factors need no twiddles between them, by Good and Thomas's index maps, but leave the output out of order.
 * Without `anyOrder`, output k is in row k.
 */
export const tileTransform = (plan: Plan, length: number, anyOrder = false): TileTransform =>
  plan.once(tileTransform, `${length} ${anyOrder}`, () => {
    const radices = radicesOf(length)
    const primeOf = (radix: number): number => (anyOrder ? (radix % 2 ? radix : 2) : 1)
    const records: Array<number> = []
    let [inputs, together] = [Int32Array.of(0), 1]
    const outputs = new Int32Array(length)
    for (const prime of new Set(radices.map(primeOf))) {
      const part = passesOf(
        plan,
        radices.filter((radix) => primeOf(radix) === prime),
        together,
      )
      const size = part.reversal.length
      const next = new Int32Array(size * together)
      for (let i = 0; i < size; i++)
        for (let row = 0; row < together; row++)
          next[part.reversal[i] * together + row] = (inputs[row] + (i * length) / size) % length
      for (let k = 0; k < length; k++) outputs[k] += (k % size) * together
      records.push(...part.records)
      ;[inputs, together] = [next, next.length]
    }
    const reversal = new Int32Array(length)
    inputs.forEach((index, row) => (reversal[index] = row))
    return { passes: plan.storeIntegers([...records, 0]), reversal, outputs }
  })

const chirpTable = (plan: Plan, length: number, padded: number): number =>
  plan.once(chirpTable, String(length), () => {
    const chirp = phases(length, (k) => -Number(BigInt(k) ** 2n % BigInt(2 * length)) / (2 * length))
    const [re, im] = [new Float64Array(padded), new Float64Array(padded)]
    for (let k = 0; k < length; k++) {
      re[k] = re[(padded - k) % padded] = chirp[2 * k] / padded
      im[k] = im[(padded - k) % padded] = -chirp[2 * k + 1] / padded
    }
    const filter: Buffer = { re: plan.storeReals(re), im: plan.storeReals(im), length: padded }
    axisTransform(
      plan,
      { outer: 1, length: padded, inner: 1 },
      { centered: false, inverse: false, gain: 1 },
    )(filter, filter)
    const spectrum = plan.read(filter, [padded])
    const between = new Float64Array(2 * padded).map((_, k) => (k % 2 ? spectrum.im! : spectrum.re)[k >> 1])
    // The second transform runs on swapped planes, which conjugates the factors after it.
    const after = chirp.map((value, k) => (k % 2 ? -value : value))
    const reversal = plan.storeIntegers(tileTransform(plan, padded).reversal)
    return plan.storeIntegers([padded, reversal, ...[chirp, between, after].map((factors) => plan.storeReals(factors))])
  })

/** Where each line along an axis starts. */
const lineStarts = (plan: Plan, { outer, length, inner }: AxisView): number =>
  plan.once(lineStarts, `${outer} ${length} ${inner}`, () =>
    plan.storeIntegers(
      new Int32Array(outer * inner).map((_, line) => Math.floor(line / inner) * length * inner + (line % inner)),
    ),
  )

/** Whether a length has only small prime factors, and so needs no chirp. */
export const isDirect = (length: number): boolean => radicesOf(length).every((radix) => radix <= LARGEST_RADIX)

/** How the lines along an axis go through tiles. */
export interface Tiling {
  /** The arguments that both FFT kernels begin with. */
  readonly lines: readonly [
    startsIn: number,
    lengthIn: number,
    startsOut: number,
    lengthOut: number,
    lines: number,
    length: number,
    stride: number,
    width: number,
    passes: number,
  ]
  readonly rows: readonly [rowsIn: number, rowsOut: number]
  readonly chirp: number
  readonly job: Required<Job>
}

/** The lengths that the input and the output have along the axis, where they hold only the start or the center of each line. */
export type Held = readonly [input: number, output: number]

export const tilingOf = (plan: Plan, view: AxisView, centered: boolean, held?: Held): Tiling => {
  const { length, inner } = view
  const [lengthIn, lengthOut] = held ?? [length, length]
  const direct = isDirect(length)
  const padded = direct ? length : fastLength(2 * length - 1)
  const { passes, reversal, outputs } = tileTransform(plan, padded, direct)
  const chirp = direct ? 0 : chirpTable(plan, length, padded)
  const rowsFor = (side: string, rows: Int32Array, count: number): number =>
    plan.once(tilingOf, `${side} ${length} ${centered && count}`, () => {
      const unshifted = new Int32Array(length).map((_, k) => (centered ? (k + length - (count >> 1)) % length : k))
      return plan.storeIntegers(direct ? unshifted.map((k) => rows[k]) : unshifted)
    })

  const lines = view.outer * inner
  const vectorBytes = 32 * (direct ? length : 2 * padded)
  const width = Math.min(
    Math.ceil(lines / plan.lanes),
    inner > 1 && vectorBytes < 2 ** 17 ? 4 : Math.max(1, Math.min(4, Math.floor(TILE_BYTES / vectorBytes))),
  )
  const job = {
    items: Math.ceil(lines / (width * plan.lanes)),
    cost: 5 * lines * padded * Math.log2(2 * padded),
    scratch: SPARE_BYTES + width * vectorBytes,
  }
  const [startsIn, startsOut] = [lengthIn, lengthOut].map((n) => lineStarts(plan, { ...view, length: n }))
  return {
    lines: [startsIn, lengthIn, startsOut, lengthOut, lines, length, inner, width, passes],
    rows: [rowsFor("in", reversal, lengthIn), rowsFor("out", outputs, lengthOut)],
    chirp,
    job,
  }
}

export interface AxisTransform {
  readonly centered: boolean
  readonly inverse: boolean
  readonly gain: number
  readonly held?: Held
}

/** `gain` times the unnormalized transform along one axis. It may run in place, unless the lengths change. */
export const axisTransform = (plan: Plan, view: AxisView, { centered, inverse, gain, held }: AxisTransform): Run => {
  const { lines, rows, chirp, job } = tilingOf(plan, view, centered, held)
  const [re, im] = inverse ? (["im", "re"] as const) : (["re", "im"] as const)
  return (x, y) => plan.call("fft", job, ...lines, chirp, ...rows, gain, x[re], x[im], y[re], y[im])
}
