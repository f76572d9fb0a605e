/** A census problem in the library's terms. */
import { Loss, Op, Penalty, Vec } from "schur"

export const vecOf = ({ re, im }, shape = undefined) =>
  im.some(Boolean) ? Vec.complex(re, im, shape) : Vec.real(re, shape)

const entriesOf = (rows) => ({ re: rows.flatMap(({ re }) => re), im: rows.flatMap(({ im }) => im) })
const dense = ({ rows, columns }) => Op.dense(vecOf(entriesOf(rows), [rows.length, columns]))
const diag = (values) => Op.diag(Vec.real(values))

const sparse = ({ rows, columns }) => {
  const entries = rows
    .flatMap(({ at, re, im }, i) => at.map((j, k) => ({ i, j, re: [re[k]], im: [im[k]] })))
    .filter(({ re, im }, k) => k === 0 || re[0] || im[0])
  return Op.sparse({
    shape: [rows.length, columns],
    rows: entries.map(({ i }) => i),
    columns: entries.map(({ j }) => j),
    values: vecOf(entriesOf(entries)),
  })
}

/** Plain loops, as a user would write them. */
const custom = ({ rows, columns }, complex) => {
  const product = (adjoint) => (v) => {
    const x = Vec.toArrays(v)
    const [re, im] = [0, 1].map(() => new Float64Array(adjoint ? columns : rows.length))
    for (let i = 0; i < rows.length; i++)
      for (let j = 0; j < columns; j++) {
        const to = adjoint ? j : i
        const from = adjoint ? i : j
        const imaginary = adjoint ? -rows[i].im[j] : rows[i].im[j]
        re[to] += rows[i].re[j] * x.re[from] - imaginary * x.im[from]
        im[to] += rows[i].re[j] * x.im[from] + imaginary * x.re[from]
      }
    return complex || !Vec.isReal(v) ? Vec.complex(re, im) : Vec.real(re)
  }
  const shapes = { domain: [columns], codomain: [rows.length] }
  return Op.make({ ...shapes, apply: product(false), adjoint: product(true), structure: { real: !complex } })
}

const framed = (core, { rowSizes, columnSizes }) =>
  Op.compose(
    ...(rowSizes.every((size) => size === 1)
      ? []
      : [rowSizes.every((size) => size === 0 || size === 1) ? Op.mask(Vec.real(rowSizes)) : diag(rowSizes)]),
    core,
    ...(columnSizes.every((size) => size === 1) ? [] : [diag(columnSizes)]),
  )

const FORMS = {
  dense: ({ A }) => dense(A),
  sparse: ({ A }) => sparse(A),
  make: ({ A, complex }) => custom(A, complex),
  diagonal: ({ parts }) => framed(diag(parts.values), parts),
  convolution: ({ A, parts }) => framed(Op.convolution([A.columns], Vec.real(parts.kernel)), parts),
  fourier: ({ A, parts }) => framed(Op.fourier([A.columns], { centered: false }), parts),
}

const ownL1 = {
  convex: true,
  value: (v) => Vec.toArrays(Vec.abs(v)).re.reduce((sum, size) => sum + size, 0),
  prox: (v, step) =>
    Vec.multiply(
      v,
      Vec.map(Vec.abs(v), (size) => (size > step ? 1 - step / size : 0)),
    ),
}

const ownBall = (radius) => ({
  convex: true,
  value: (v) => (Vec.norm(v) <= radius * (1 + 1e-12) ? 0 : Infinity),
  prox: (v) => Vec.scale(v, Math.min(1, radius / Vec.norm(v))),
})

/** `flat` takes the unknown to a list of its entries. */
const penaltyOf = ({ kind, boundary, p, delta, tau, groups, weights, prior, own, parts, ...rest }, flat) => {
  if (kind === "tgv") return Penalty.tgv(flat.domain, { tau, ...rest })
  if (kind === "nuclear") return Penalty.nuclear(Op.identity(flat.domain), { tau, ...rest })
  const F = boundary ? Op.compose(Op.difference(flat.codomain, { boundary }), flat) : flat
  if (kind === "ball" || own) return Penalty.proximal(F, { tau, ...(own ? ownL1 : ownBall(rest.radius)) })
  const common = { tau, weights, prior: prior && vecOf(prior), parts: parts && "separate" }
  if (delta) return Penalty.make(F, { ...common, potential: Penalty.huber(delta) })
  return groups ? Penalty.group(F, { ...common, groups, p }) : Penalty.lp(F, { ...common, p })
}

const lossOf = ({ name, delta, radius, background }) =>
  name === "l1" ? Loss.l1 : Loss[name](delta ?? radius ?? { background })

export const build = (plain) => {
  const { b, C, variances, exact, terms, real, nonNegative, support, x0, precision } = plain
  const { shape, lower, upper, loss } = plain
  const flat = shape ? Op.reshape(shape, [plain.A.columns]) : Op.identity([plain.A.columns])
  const A = shape ? Op.compose(FORMS[plain.form](plain), flat) : FORMS[plain.form](plain)
  const bound = (given, open) =>
    Array.isArray(given)
      ? Vec.real(
          given.map((at) => at ?? open),
          shape,
        )
      : given
  const bounds = { lower: bound(lower, -Infinity), upper: bound(upper, Infinity) }
  return {
    problem: {
      A,
      b: vecOf(b),
      C: exact ? Op.zero(A.codomain) : variances ? diag(variances) : C && dense(C),
      penalty: terms.length ? Penalty.sum(...terms.map((term) => penaltyOf(term, flat))) : undefined,
      constraint: { real: real || undefined, nonNegative, support: support && Vec.real(support), ...bounds },
      loss: loss && lossOf(loss),
    },
    options: { precision, ...(x0 && { x0: vecOf(x0) }) },
  }
}
