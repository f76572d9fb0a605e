/** Simulated coils, trajectories and noise. */
import { Op, Vec } from "schur"
import { Mri } from "schur/mri"

const indexOf = (shape, flat) =>
  shape.map((n, axis) => Math.floor(flat / shape.slice(axis + 1).reduce((a, b) => a * b, 1)) % n)

/** A function of the index that gives a number or [re, im]. */
export const tabulate = (shape, entry) => {
  const values = Array.from({ length: shape.reduce((a, b) => a * b, 1) }, (_, flat) => entry(...indexOf(shape, flat)))
  if (typeof values[0] === "number") return Vec.real(values, shape)
  return Vec.complex(
    values.map(([re]) => re),
    values.map(([, im]) => im),
    shape,
  )
}

export const polar = (size, angle) => [size * Math.cos(angle), size * Math.sin(angle)]

/** Coils on a ring about the first two axes, tilted along a third. The maps have the norm 1 at each pixel. */
export const coilMaps = (count, shape) => {
  const raw = (coil, index) => {
    const [u, v = 0, w = 0] = index.map((i, axis) => (2 * i) / shape[axis] - 1)
    const [c, s] = polar(1, (2 * Math.PI * coil) / count)
    return [Math.exp(c * u + s * v + 0.4 * (-1) ** coil * w), coil + s * u - c * v + 0.3 * c * w]
  }
  return tabulate([count, ...shape], (coil, ...index) => {
    const [size, angle] = raw(coil, index)
    return polar(size / Math.hypot(...Array.from({ length: count }, (_, other) => raw(other, index)[0])), angle)
  })
}

/** A ball with a dimmer ball inside, in any number of dimensions. */
export const balls = (shape) =>
  tabulate(shape, (...index) => {
    const at = index.map((i, axis) => (2 * i) / shape[axis] - 1)
    return Math.hypot(...at) > 0.75 ? 0 : Math.hypot(at[0] - 0.2, ...at.slice(1)) > 0.3 ? 1 : 0.5
  })

export const radial = (n, spokes, turn = 0) =>
  tabulate(
    [spokes, 2 * n, 2],
    (spoke, sample, axis) => polar((sample - n) / 2, turn + (Math.PI * spoke) / spokes)[axis],
  )

/** Denser toward the center. */
export const spiral = (n, arms, turns) =>
  tabulate([arms, 4 * n * turns, 2], (arm, sample, axis) => {
    const share = sample / (4 * n * turns)
    return polar((n / 2) * share ** 1.6, 2 * Math.PI * (turns * share + arm / arms))[axis]
  })

/** The k-space of each coil. */
export const throughCoils = (E, maps, image) =>
  Op.apply(Op.compose(Op.kron(Op.identity([maps.shape[0]]), E), Mri.coils(maps)), image)

export const whiteNoise = (shape, deviation, seed) => Vec.scale(Vec.random(shape, { seed, complex: true }), deviation)

/** In dB. */
export const snr = (x, truth) => 20 * Math.log10(Vec.norm(truth) / Vec.norm(Vec.subtract(x, truth)))

/** A head of soft ellipses, in coordinates that run from −1 to 1 over the view divided by `zoom`. */
export const head = (shape, zoom = [1, 1]) =>
  tabulate(shape, (i, j) => {
    const [y, x] = [i, j].map((index, axis) => (zoom[axis] * 2 * (index - (shape[axis] >> 1))) / shape[axis])
    const inside = (p, q, a, b) => 1 / (1 + Math.exp(100 * b * (Math.hypot((y - p) / a, (x - q) / b) - 1)))
    const size = inside(0, 0, 0.84, 0.68) - 0.45 * inside(0, 0, 0.74, 0.58) + 0.35 * inside(0.25, -0.2, 0.2, 0.16)
    return polar(size - 0.3 * inside(-0.3, 0.2, 0.22, 0.12), 0.5 * y - 0.4 * x * x)
  })

/**
 * [1 + detectors, samples, lines]: three sources, one of them a tone, reach each channel through three taps of its own,
 * which change at the given lines.
 */
export const interference = ([samples, lines], detectors, changes, seed) => {
  const draw = (shape, k) => Vec.toArrays(Vec.random(shape, { seed: 100 * seed + k, complex: true }))
  const sources = [0, 1, 2].map((k) => draw([lines, samples + 2], k))
  const taps = [0, ...changes].map((_, run) => draw([1 + detectors, 3, 3], 10 + run))
  return tabulate([1 + detectors, samples, lines], (channel, t, line) => {
    const run = changes.filter((change) => change <= line).length
    let [re, im] = [0, 0]
    for (let k = 0; k < 9; k++) {
      const [source, lag, at] = [Math.floor(k / 3), k % 3, line * (samples + 2) + t + (k % 3)]
      const [u, v] = source ? [sources[source].re[at], sources[source].im[at]] : polar(1, 0.9 * (t + lag) + line * line)
      const [a, b] = ["re", "im"].map(
        (part) =>
          (lag === 1 ? 1 : 0.25) * (taps[0][part][9 * channel + k] + (run && 0.5 * taps[run][part][9 * channel + k])),
      )
      ;[re, im] = [re + a * u - b * v, im + a * v + b * u]
    }
    return [re, im]
  })
}
