/** The mean of a scan's repeats, after the drift of their phase is taken out. */
import { powerOverCoils } from "../../operator/kinds/coils.ts"
import { add, multiply, reciprocal, scale, subtract } from "../../vector/arithmetic.ts"
import { range } from "../../vector/axes.ts"
import { compact } from "../../vector/compact.ts"
import { type Shape, sizeOf, stridesOf } from "../../vector/shape.ts"
import { median } from "../../vector/statistics.ts"
import { allocate, Vec } from "../../vector/vec.ts"
import { cellsOf, dotOverCoils, localMeans, powersOf } from "../scan/cells.ts"
import { brief, type Ledger } from "../scan/correction.ts"
import type { Scan } from "../scan/scan.ts"

/** An angle counts beyond this many of its deviations. Lines are many, and real noise is not white along them. */
const SIGNIFICANT = { slope: 2.5, line: 6 }
/** A drift of fewer radians is taken out, and not worth a word. */
const NOTABLE = 0.1
const MOST_ROUNDS = 12

const turned = (v: Vec, shape: Shape, angles: Float64Array): Vec =>
  multiply(
    v,
    new Vec(
      shape,
      angles.map(Math.cos),
      angles.map((angle) => -Math.sin(angle)),
    ),
  )

/** An angle for each cell, times a basis. */
interface Pattern {
  readonly counts: Shape
  readonly slope?: (at: number) => number
  /** The cells that have proved to have an angle, which is refined from then on. */
  readonly proved: Set<number>
}

/**
 * The phase of a repeat against a reference: one for each image, and whichever of these the data clearly asks for, the
 * most telling first: a slope along an axis, where the frequency has drifted, and a phase for each line.
 */
const driftOf = (reference: Vec, repeat: Vec, { shape, axes }: Scan): Float64Array => {
  const [angles, strides] = [allocate(sizeOf(shape)), stridesOf(shape)]
  const power = localMeans(powerOverCoils(reference), shape, axes, 2)
  const floor = 2 * median(power.filter(Boolean))
  // Samples count by the share of their power that is signal.
  const shares = power.map((local) => local && Math.max(0, 1 - floor / local))
  const product = dotOverCoils(reference, repeat)
  const fit = ({ counts, slope, proved }: Pattern, { re, im }: Vec, limit: number): { gain: number; take(): void } => {
    const [cells, basis] = [cellsOf(shape, counts), slope ?? ((): number => 1)]
    const [along, across, variance] = [0, 1, 2].map(() => allocate(sizeOf(counts)))
    for (let at = 0; at < cells.length; at++) {
      if (!shares[at]) continue
      const weight = shares[at] * basis(at)
      along[cells[at]] += weight * basis(at) * re[at]
      across[cells[at]] += weight * im![at]
      variance[cells[at]] += weight * weight * power[at]
    }
    const found = along.map((x, cell) => {
      const [least, y] = [proved.has(cell) ? 0 : limit * Math.sqrt(variance[cell]), across[cell]]
      return (slope ? x > 0 && Math.abs(y) > least : Math.abs(y) > least || x < -least) ? Math.atan2(y, x) : 0
    })
    return {
      gain: found.reduce((sum, angle, cell) => sum + (angle && Math.hypot(along[cell], across[cell]) - along[cell]), 0),
      take() {
        found.forEach((angle, cell) => angle && proved.add(cell))
        cells.forEach((cell, at) => (angles[at] += found[cell] * basis(at)))
      },
    }
  }
  const images = shape.map((n, axis) => (axes.includes(axis) ? 1 : n))
  const patterns = axes
    .filter((axis) => shape[axis] > 1)
    .flatMap((axis): Array<Pattern> => [
      {
        counts: images,
        slope: (at) => (Math.floor(at / strides[axis]) % shape[axis]) - (shape[axis] >> 1),
        proved: new Set(),
      },
      { counts: shape.with(axis, 1), proved: new Set() },
    ])
  for (let round = 0; round < MOST_ROUNDS; round++) {
    fit({ counts: images, proved: new Set() }, turned(product, shape, angles), 0).take()
    const noise = median(powersOf(subtract(reference, turned(repeat, shape, angles))).filter(Boolean)) / Math.LN2
    const left = turned(product, shape, angles)
    const [best] = patterns
      .map((pattern) => fit(pattern, left, SIGNIFICANT[pattern.slope ? "slope" : "line"] * Math.sqrt(noise / 2)))
      .sort((a, b) => b.gain - a.gain)
    if (!(best?.gain > noise / 10)) break
    best.take()
  }
  return angles
}

export interface Averaged {
  /** Of length 1 along the axis of the repeats. */
  readonly scan: Scan
  /** Data without signal that has the noise of the mean, where all repeats have one mask. */
  readonly differences: Vec | undefined
}

export const averaged = (all: Scan, axis: number, ledger: Ledger): Averaged => {
  const count = all.shape[axis]
  const cut = (v: Vec, k: number, lead = 0): Vec => (v.shape[axis + lead] > 1 ? range(v, axis + lead, k, k + 1) : v)
  const one = { ...all, shape: all.shape.with(axis, 1) }
  const [first, ...later] = Array.from({ length: count }, (_, k) => cut(all.data, k, 1))
  const weights = Array.from({ length: count }, (_, k) =>
    cut(all.averages ? multiply(all.mask, all.averages) : all.mask, k),
  )
  let [sum, drift] = [multiply(first, weights[0]), 0]
  const aligned = later.map((repeat, k) => {
    const angles = ledger.allows("drift") ? driftOf(scale(sum, 1 / (k + 1)), repeat, one) : allocate(sizeOf(one.shape))
    // The signal is what the repeats share, so the drift is averaged over that.
    const mended = turned(repeat, one.shape, angles)
    const { re: power } = dotOverCoils(sum, mended)
    const turn = Math.sqrt(
      angles.reduce((total, angle, at) => total + angle * angle * power[at], 0) / power.reduce((a, b) => a + b),
    )
    drift = Math.max(drift, turn || 0)
    sum = add(sum, multiply(mended, weights[k + 1]))
    return mended
  })
  ledger.note("repeats", `${count} repeats were averaged.`)
  if (drift > NOTABLE)
    ledger.note("drift", `Their phase had drifted by up to ${brief(drift)} rad, which was taken out first.`)

  const counts = weights.reduce(add)
  const mask = compact(new Vec(counts.shape, counts.re.map(Math.sign)), one.shape.length)
  const data = multiply(
    sum,
    reciprocal(
      new Vec(
        counts.shape,
        counts.re.map((each) => each || 1),
      ),
    ),
  )
  const alike = all.mask.shape[axis] === 1 && (all.averages?.shape[axis] ?? 1) === 1
  if (!alike || count === 1) return { scan: { ...one, data, mask, averages: counts }, differences: undefined }
  const pairs = count >> 1
  const alternating = [first, ...aligned]
    .slice(0, 2 * pairs)
    .map((repeat, k) => scale(repeat, (-1) ** k))
    .reduce(add)
  return {
    scan: { ...one, data, noiseScan: all.noiseScan && scale(all.noiseScan, count ** -0.5) },
    differences: scale(alternating, (2 * pairs * count) ** -0.5),
  }
}
