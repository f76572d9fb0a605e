/** Tables for the spreading kernels: yₗ = Σⱼ aⱼ xⱼ exp(−iθⱼl) for l = 0 … samples − 1, for each of many readouts. */
import { fastLength, SPARE_BYTES, tileTransform } from "./fft.ts"
import { entrywise, type Plan, type Run } from "../machine/plan.ts"
import { setPolar } from "./polar.ts"
import { inSlices, type Work } from "../machine/work.ts"

/** Moments in one round of the kernels. */
const MOMENTS = 8
/** Readouts that share pixels are summed in this many groups, whatever the thread count. */
const GROUPS = 8

/** Terms are sorted within segments of this many, whose pixels stay in the cache. */
const SEGMENT = 4096

export interface Term {
  pixel: number
  /** Radians per sample. */
  frequency: number
  magnitude: number
  /** Radians at sample 0. */
  phase: number
}

export interface ExponentialSums {
  readonly readouts: number
  readonly termsPerReadout: number
  readonly pixels: number
  readonly samples: number
  /** Sample l of a readout is entry `start(readout) + l·stride` of the output. */
  readonly start: (readout: number) => number
  readonly stride: number
  readonly accuracy: number
  /** Fills in one term. A pixel is in every readout, or in only one. */
  readonly describe: (readout: number, index: number, term: Term) => void
}

/** The least grid on which a polynomial with `count` terms matches exp(−iau), |a| ≤ π·samples / (2·grid). */
const gridFor = (samples: number, count: number, accuracy: number): number => {
  let factorial = 1
  for (let k = 2; k <= count; k++) factorial *= k
  const reach = 2 * ((accuracy / 4) * factorial) ** (1 / count)
  return fastLength(Math.max(samples, (Math.PI * (samples >> 1)) / reach))
}

/** The complex coefficients of a near-best polynomial for exp(−iau) on [−1, 1]: a long Taylor series, economized. */
const polynomial = (a: number, count: number, chebyshev: ReadonlyArray<ReadonlyArray<number>>): Array<number> => {
  const series = [1]
  for (let k = 1; k < chebyshev.length; k++) series.push((series[k - 1] * a * (k % 2 ? -1 : 1)) / k)
  for (let degree = series.length - 1; degree >= count; degree--) {
    const share = series[degree] / chebyshev[degree][degree]
    for (let k = degree % 2; k <= degree; k += 2) series[k] -= share * chebyshev[degree][k]
  }
  return series.slice(0, count).flatMap((value, k) => (k % 2 ? [0, value] : [value, 0]))
}

const polynomials = (samples: number, grid: number, count: number): Array<number> => {
  const chebyshev = [[1], [0, 1]]
  for (let n = 2; n < 26; n++)
    chebyshev.push([0, ...chebyshev[n - 1]].map((value, k) => 2 * value - (chebyshev[n - 2][k] ?? 0)))
  return Array.from({ length: samples }, (_, l) =>
    polynomial((Math.PI * (l - (samples >> 1))) / grid, count, chebyshev),
  ).flat()
}

/** Writes the terms of every readout, sorted by bin. */
function* storeTerms(
  plan: Plan,
  sums: ExponentialSums,
  grid: number,
  field: number,
): Work<{ terms: number; bins: number }> {
  const { readouts, termsPerReadout: count } = sums
  const cells = grid * Math.ceil(count / SEGMENT)
  const readoutBytes = 4 * count * field
  const terms = plan.arena.allocate(readouts * readoutBytes, false)
  const bins = plan.arena.allocate(4 * (readouts * cells + 1), true)
  const [values, pixels, places] = [new Float64Array(3 * count), new Int32Array(count), new Int32Array(count)]
  const term: Term = { pixel: 0, frequency: 0, magnitude: 0, phase: 0 }
  for (let readout = 0; readout < readouts; readout++) {
    const next = new Int32Array(cells + 1)
    yield* inSlices(count, 2 ** 14, (from, to) => {
      for (let j = from; j < to; j++) {
        sums.describe(readout, j, term)
        const position = (term.frequency * grid) / (2 * Math.PI)
        const nearest = Math.floor(position + 0.5)
        // Counting time from the middle sample halves the range that the polynomials must cover.
        const phase = term.phase - term.frequency * (sums.samples >> 1)
        setPolar(values, 3 * j, term.magnitude, phase)
        values[3 * j + 2] = 2 * (position - nearest)
        pixels[j] = term.pixel
        places[j] = nearest + grid * (Math.floor(j / SEGMENT) - Math.floor(nearest / grid))
        next[places[j] + 1]++
      }
    })
    for (let g = 0; g < cells; g++) next[g + 1] += next[g]
    plan.integers(bins + 4 * readout * cells, cells + 1).set(next.map((start) => start + readout * count))

    const integers = plan.integers(terms + readout * readoutBytes, readoutBytes / 4)
    const reals =
      field === 8
        ? plan.doubles(integers.byteOffset, 4 * count)
        : new Float32Array(integers.buffer, integers.byteOffset, 4 * count)
    for (let j = 0; j < count; j++) {
      const at = 4 * next[places[j]]++
      for (let k = 0; k < 3; k++) reals[at + k] = values[3 * j + k]
      integers[((at + 3) * field) / 4] = 2 * plan.entryBytes * pixels[j]
    }
  }
  return { terms, bins }
}

export function* compileSums(
  plan: Plan,
  sums: ExponentialSums,
): Work<{ readonly forward: Run; readonly adjoint: Run }> {
  const { readouts, termsPerReadout, pixels, samples, stride } = sums
  const single = plan.precision === "float32"
  // One round reaches this, which is all that float32 holds.
  const accuracy = Math.max(sums.accuracy, single ? 1e-7 : 0)
  const rounds = gridFor(samples, MOMENTS, accuracy) <= 3 * samples ? 1 : 2
  const grid = gridFor(samples, rounds * MOMENTS, accuracy)
  // Reading the terms bounds the speed, and rounding them to float32 is an error of 6e-8.
  const field = accuracy >= 4e-7 ? 4 : plan.entryBytes
  const { terms, bins } = yield* storeTerms(plan, sums, grid, field)
  const { passes, reversal } = tileTransform(plan, grid)
  const series = polynomials(samples, grid, rounds * MOMENTS)
  const coefficients = plan.storeReals(single ? series.filter((_, k) => k % 4 === 0 || k % 4 === 3) : series)
  const starts = plan.storeIntegers(Array.from({ length: readouts }, (_, readout) => sums.start(readout)))
  const layout = [
    bins,
    Math.ceil(termsPerReadout / SEGMENT),
    grid,
    passes,
    plan.storeIntegers(reversal),
    samples,
  ] as const

  const overlapping = readouts * termsPerReadout > pixels
  const groupSize = overlapping ? Math.ceil(readouts / GROUPS) : 1
  const groups = Math.ceil(readouts / groupSize)
  const copies = overlapping ? groups : 1
  const imageBytes = single ? 32 * Math.ceil(pixels / 4) : 16 * pixels
  const [image, images] = [plan.arena.allocate(imageBytes, false), plan.arena.allocate(imageBytes * copies, true)]
  const targets = [readouts, groupSize, images, overlapping ? imageBytes : 0] as const
  const job = {
    items: readouts,
    cost: 40 * rounds * readouts * (termsPerReadout + 8 * grid),
    scratch: SPARE_BYTES + 2 * MOMENTS * plan.entryBytes * grid,
  }
  const [inGroups, adding] = [{ ...job, items: groups }, entrywise(pixels, 4 * copies)]
  if (single) {
    const tables = [terms, ...layout, coefficients, starts, stride] as const
    return {
      forward: (x, y) => {
        plan.call("packSingle", entrywise(pixels), pixels, x.re, x.im, image)
        plan.call("spreadSingle", job, ...tables, image, y.re, y.im)
      },
      adjoint: (y, x) => {
        plan.call("interpolateSingle", inGroups, ...tables, ...targets, y.re, y.im)
        plan.call("unpackSingle", adding, pixels, images, copies, imageBytes, x.re, x.im)
      },
    }
  }
  const tables = [terms, field, ...layout, rounds, coefficients, starts, stride] as const
  return {
    forward: (x, y) => {
      plan.call("packPairs", entrywise(pixels), pixels, x.re, x.im, image)
      plan.call("spread", job, ...tables, image, y.re, y.im)
    },
    adjoint: (y, x) => {
      plan.call("interpolate", inGroups, ...tables, ...targets, y.re, y.im)
      plan.call("unpackPairs", adding, pixels, images, copies, -1, x.re, x.im)
    },
  }
}
