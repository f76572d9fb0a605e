/** Small problems with losses, bounds, nuclear norms, TGV and users' own proximal steps, as plain data. */
import { drawsFrom, range } from "./draw.ts"
import { adjointTimes, diagonal, moduli, norm, plus, scaled, sum, times, vector } from "./matrix.ts"
import { drawMatrix, TERMS } from "./small.ts"

/** These see the unknown as an image of the given shape. */
const IMAGE_TERMS = {
  nuclear: (draw) => ({ kind: "nuclear", axis: draw.integer(0, 1), block: draw.pick([undefined, undefined, 2, 3]) }),
  tgv: (draw) => ({ kind: "tgv", ratio: draw.pick([0.5, 2, 2, 5]) }),
  "own ℓ1": (draw) => ({ p: 1, own: true, boundary: draw.pick([undefined, "neumann"]) }),
  "own ball": (draw, _, __, truth) => ({ kind: "ball", radius: norm(truth) * draw.pick([0.5, 0.9, 2]) }),
  parts: (draw) => ({ p: 1, parts: true, boundary: draw.pick([undefined, "neumann"]) }),
}
const PLAIN = ["l1", "tv", "ridge", "smoothing", "groups"]

export const compositeProblem = (seed, id) => {
  const draw = drawsFrom(seed, id, 3)
  const name = draw.pick(["", "", "", "l1", "huber", "poisson", "within"])
  const counts = name === "poisson"
  const complex = !counts && draw.chance(0.25)
  const shape = draw.pick([[1, 9], [2, 3], [3, 4], [4, 4], [5, 3], [5, 5]]) // prettier-ignore
  const hard = draw.chance(0.25)
  const drawn = drawMatrix(draw, { complex, columns: shape[0] * shape[1], decades: hard ? 6 : 2 })
  const A = counts ? { ...drawn.A, rows: drawn.A.rows.map((row) => ({ ...row, re: row.re.map(Math.abs) })) } : drawn.A
  const [m, n, { words }] = [A.rows.length, A.columns, drawn]
  const random = (count, imaginary) =>
    vector(range(count, draw.normal), imaginary ? range(count, draw.normal) : undefined)

  const bounds = draw.pick(["", "", "", "sign", "box", "lower", "vectors"])
  const free = complex && !bounds
  const size = draw.chance(0.4) ? draw.size(-3, 3) : 1
  const [slope, rough] = [draw.normal(), random(n, free)]
  const ramp = vector(range(n, (k) => 1 + (slope * (k % shape[1])) / 3 + Number(k > n / 2)))
  let truth = scaled(plus(ramp, scaled(rough, draw.pick([0, 0.1, 1]))), size)
  if (counts) truth = vector(moduli(truth))
  if (counts) truth = scaled(truth, (draw.pick([0.5, 5, 1000]) * m) / (sum(times(A, truth).re) || 1))
  const typical = Math.max(...moduli(truth))
  // The truth is allowed where the data must be within reach. Elsewhere the bounds cut into it.
  const cut = counts || name === "within" ? 1 : 0.6
  const [least, most] = [cut * Math.min(0, ...truth.re) - (cut < 1 ? -0.1 : 0) * typical, cut * typical]
  const constraint = {
    "": {},
    sign: cut < 1 || least === 0 ? { nonNegative: true } : { lower: least },
    box: { lower: least, upper: most },
    lower: { lower: least },
    vectors: {
      lower: range(n, (k) => (k % 3 ? least : k % 2 ? null : truth.re[k])),
      upper: range(n, (k) => (k % 3 === 1 ? most : k % 6 ? null : truth.re[k])),
    },
  }[bounds]

  const clean = times(A, truth)
  const level = (draw.pick([1e-3, 1e-2, 0.1, 0.3]) * (norm(clean) || size)) / Math.sqrt(m)
  const variances = !counts && draw.chance(0.2) ? range(m, () => draw.size(-1, 1)) : undefined
  const roots = variances?.map((variance) => variance ** -0.5)
  const wild = range(m, () => (name === "l1" || name === "huber") && draw.chance(0.15))
  const noise = scaled(random(m, complex), wild.map((is) => level * (is ? 100 : 1))) // prettier-ignore
  const background = draw.pick([0, 0, 0.1, 3])
  const counted = (mean) => Math.max(0, Math.round(mean + Math.sqrt(mean) * draw.normal()))
  const b = counts ? vector(clean.re.map((mean) => counted(mean + background))) : plus(clean, noise)
  const loss = {
    l1: { name },
    huber: { name, delta: level * draw.size(-1, 1) },
    poisson: { name, background },
    within: { name, radius: 1.05 * norm(roots ? scaled(noise, roots) : noise) },
  }[name]

  const slopes = !name || name === "within" ? b : scaled(b, moduli(b).map((size) => 1 / (size || 1))) // prettier-ignore
  const pull = Math.max(...moduli(adjointTimes(A, roots ? scaled(slopes, roots) : slopes))) || 1
  const names = [
    ...range(draw.pick(name || bounds ? [0, 0, 1, 1, 2] : [1, 1, 2]), () => draw.pick(Object.keys(IMAGE_TERMS))),
    ...(draw.chance(0.4) ? [draw.pick(PLAIN)] : []),
  ]
  if (name === "within" && !names.some((each) => each !== "own ball")) names.push("l1")
  const terms = names.map((kind) => {
    const term = { ...TERMS, ...IMAGE_TERMS }[kind](draw, n, typical, truth)
    if (term.radius && (cut === 1 || bounds)) term.radius = 1.01 * Math.max(norm(truth), Math.sqrt(n) * least)
    const strength = draw.pick(hard ? [-6, -4, -2, 0, 2] : [-3, -2, -2, -1, -1, 0])
    words.push(`${term.boundary ? "difference " : ""}${kind} τ~1e${strength}`)
    return { ...term, tau: (10 ** strength * draw.uniform(0.3, 1) * pull) / typical ** (term.p === 2 ? 1 : 0) }
  })
  const precision = draw.chance(0.1) ? "float32" : "float64"
  const description = [...words, name && `${name} loss`, bounds, variances && "C", precision === "float32" && precision]
  const whitening = roots && diagonal(roots)
  const parts = { A, b, variances, whitening, loss, terms, ...constraint, shape, complex, free, precision, typical }
  return { id, description: description.filter(Boolean).join(", "), ...parts, form: "dense" }
}
