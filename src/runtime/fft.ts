/** Tables for the FFT kernel, and the transform along one axis. */
import type { AxisView } from "../vector/shape.ts"
import type { Buffer, Plan, Run } from "./plan.ts"

/** Bytes before the tile in the scratch space; kernels/fft.ts has the same number. */
export const SPARE_BYTES = 2048
/** Beyond this prime, Bluestein's method is faster than a direct butterfly. */
const LARGEST_RADIX = 61
/** A tile stays within the first-level cache. */
const TILE_BYTES = 36 * 1024

/** The radices in the order of their passes. The first pass needs no twiddles, so the costliest comes first. */
const radicesOf = (length: number): Array<number> => {
  const radices: Array<number> = []
  let twos = 0
  for (; length % 2 === 0; length /= 2) twos++
  for (let p = 3; length > 1; p += 2) {
    if (p * p > length) p = length
    for (; length % p === 0; length /= p) radices.unshift(p)
  }
  for (; twos === 3 || twos > 4; twos -= 3) radices.push(8)
  for (; twos >= 2; twos -= 2) radices.push(4)
  return twos ? [...radices, 2] : radices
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
  /** The tile row of each input index. */
  readonly reversal: Int32Array
}

export const tileTransform = (plan: Plan, length: number): TileTransform =>
  plan.once(tileTransform, String(length), () => {
    const records: Array<number> = []
    let reversal = Int32Array.of(0)
    for (const radix of radicesOf(length)) {
      const [span, legs, half, earlier] = [reversal.length, radix - 1, radix >> 1, reversal]
      const twiddles = phases(
        (span - 1) * legs,
        (k) => (-((k % legs) + 1) * (Math.floor(k / legs) + 1)) / (span * radix),
      )
      const roots = phases(half * (half + 1), (k) => ((((k % half) + 1) * (Math.floor(k / half) + 1)) % radix) / radix)
      records.push(radix, plan.storeReals(twiddles), plan.storeReals(roots))
      reversal = new Int32Array(span * radix).map((_, i) => (i % radix) * span + earlier[Math.floor(i / radix)])
    }
    return { passes: plan.storeIntegers([...records, 0]), reversal }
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

export interface AxisTransform {
  readonly centered: boolean
  readonly inverse: boolean
  readonly gain: number
}

/** `gain` times the unnormalized transform along one axis. It may run in place. */
export const axisTransform = (plan: Plan, view: AxisView, { centered, inverse, gain }: AxisTransform): Run => {
  const { length, inner } = view
  const direct = radicesOf(length).every((radix) => radix <= LARGEST_RADIX)
  const padded = direct ? length : fastLength(2 * length - 1)
  const { passes, reversal } = tileTransform(plan, padded)
  const chirp = direct ? 0 : chirpTable(plan, length, padded)
  const [rowsIn, rowsOut] = plan.once(axisTransform, `${length} ${centered}`, () => {
    const unshifted = new Int32Array(length).map((_, k) => (centered ? (k + length - (length >> 1)) % length : k))
    return [direct ? unshifted.map((k) => reversal[k]) : unshifted, unshifted].map((rows) => plan.storeIntegers(rows))
  })

  const lines = view.outer * inner
  const vectorBytes = 32 * (direct ? length : 2 * padded)
  const width = Math.min(
    Math.ceil(lines / plan.lanes),
    inner > 1 && vectorBytes < 2 ** 17 ? 4 : Math.max(1, Math.min(4, Math.floor(TILE_BYTES / vectorBytes))),
  )
  const starts = lineStarts(plan, view)
  const job = {
    items: Math.ceil(lines / (width * plan.lanes)),
    cost: 5 * lines * padded * Math.log2(2 * padded),
    scratch: SPARE_BYTES + width * vectorBytes,
  }
  const [re, im] = inverse ? (["im", "re"] as const) : (["re", "im"] as const)
  return (x, y) =>
    plan.call(
      "fft",
      job,
      starts,
      lines,
      length,
      inner,
      width,
      passes,
      chirp,
      rowsIn,
      rowsOut,
      gain,
      x[re],
      x[im],
      y[re],
      y[im],
    )
}
