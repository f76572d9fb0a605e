/** The inner nodes of random trees: the combinators, and the patterns that the rewrites and inverses look for. */
import type { Vec } from "../../src/index.ts"
import { range, sizeOf } from "../shape.ts"
import type { Dice } from "./dice.ts"
import * as E from "./expression.ts"
import { between, capped, withCodomain, withDomain } from "./fit.ts"
import { convolution, diag, difference, fourier, gradient, leaves } from "./leaves.ts"

/** The oracle's cost is cubic in this. */
export const MAX_SIZE = 48

/** Builds a subtree, on the given shape if it can. */
export type Part = (shape: Vec.Shape) => E.Expression

export interface Branch {
  /** The numbers of parts that it can take. */
  readonly arities: ReadonlyArray<number>
  readonly build: (shape: Vec.Shape, dice: Dice, parts: ReadonlyArray<Part>) => E.Expression
}

const branch = (arities: ReadonlyArray<number>, build: Branch["build"]): Branch => ({ arities, build })

const square = (part: Part, shape: Vec.Shape, dice: Dice): E.Expression => between(part(shape), shape, shape, dice)

const congruence = (middle: E.Expression, B: E.Expression): E.Expression => E.compose(E.adjoint(B), middle, B)

const weights = (shape: Vec.Shape, dice: Dice): E.Expression =>
  dice.chance(0.7) ? diag(dice.positive(dice.within(shape)), shape) : leaves.diag(shape, dice)

const perhapsInverted = (A: E.Expression, dice: Dice): E.Expression => (dice.chance(0.7) && E.inverse(A)) || A

/** Each factor takes its own run of the axes, or a short new axis, and leaves room for those that follow. */
const kron: Branch["build"] = (shape, dice, parts) => {
  let [rest, room] = [shape, MAX_SIZE]
  const factors = parts.map((part, k) => {
    const last = k === parts.length - 1
    const own = rest.slice(0, last ? undefined : 1)
    rest = rest.slice(own.length)
    const factor = capped(part(own.length ? own : [dice.integer(1, 3)]), last ? room : Math.ceil(room / 2), dice)
    room = Math.floor(room / Math.max(factor.matrix.rows, factor.matrix.columns))
    return factor
  })
  return E.kron(...factors)
}

const circulant = (shape: Vec.Shape, dice: Dice): E.Expression =>
  dice.pick([
    () => convolution(shape, dice, "periodic"),
    () => E.gram(convolution(shape, dice, "periodic")),
    () => difference(shape, dice.integer(0, shape.length - 1), "periodic"),
    () => E.gram(gradient(shape, dice.axes(shape), "periodic")),
    () => congruence(weights(shape, dice), leaves.fourier(shape, dice)),
    () => E.gram(E.compose(leaves.mask(shape, dice), fourier(shape, range(shape.length), true))),
  ])()

export const combinators = {
  compose: branch([2, 2, 3], (shape, dice, [first, ...later]) =>
    later.reduce(
      (B, part) => E.compose(withDomain(part(B.operator.codomain), B.operator.codomain, dice), B),
      first(shape),
    ),
  ),
  add: branch([2, 2, 3], (shape, dice, [first, ...others]) => {
    const A = first(shape)
    const { domain, codomain } = A.operator
    return E.add(A, ...others.map((part) => between(part(domain), domain, codomain, dice)))
  }),
  scale: branch([1], (shape, dice, [part]) => E.scale(part(shape), dice.scalar())),
  adjoint: branch([1], (shape, _, [part]) => E.adjoint(part(shape))),
  gram: branch([1], (shape, _, [part]) => E.gram(part(shape))),
  kron: branch([2, 2, 3], kron),
  vstack: branch([2, 2, 3], (shape, dice, parts) =>
    E.vstack(...parts.map((part) => withDomain(part(shape), shape, dice))),
  ),
  hstack: branch([2, 2, 3], (shape, dice, parts) =>
    E.hstack(...parts.map((part) => withCodomain(part(shape), shape, dice))),
  ),
  blockDiag: branch([2, 2, 3], (shape, dice, parts) => {
    const rows = Math.ceil(shape[0] / parts.length)
    return E.blockDiag(...parts.map((part) => part(dice.chance(0.7) ? shape.with(0, rows) : [dice.integer(1, 4)])))
  }),
  inverse: branch([1], (shape, dice, [part]) => {
    const A = part(shape)
    return E.inverse(A) ?? E.inverse(square(part, shape, dice)) ?? A
  }),
}

export const patterns = {
  /** UᴴU cancels and AᴴA takes its fast form, also if the two are equal without being one object. */
  mirror: branch([1], (shape, dice, [part]) => {
    const A = part(shape)
    const mirror = E.adjoint(dice.chance() ? A : part(shape))
    return dice.chance() ? E.compose(mirror, A) : E.compose(A, mirror)
  }),
  /** Two leaves of one kind that differ in their options must not be taken for a mirror pair. */
  nearMirror: branch([0], (shape, dice) => {
    const kind = dice.pick(Object.values(leaves))
    const [A, B] = [kind(shape, dice), kind(shape, dice)]
    const middle = dice.chance() ? [weights(B.operator.codomain, dice)] : []
    return E.compose(E.adjoint(withCodomain(A, B.operator.codomain, dice)), ...middle, B)
  }),
  /** Fᴴ·D·F loses the axes along which D is constant. */
  fourierSandwich: branch([0], (shape, dice) => {
    const F = leaves.fourier(shape, dice)
    const D = dice.pick([leaves.diag, leaves.mask, weights])(shape, dice)
    return congruence(D, dice.chance(0.8) ? F : E.adjoint(F))
  }),
  /** Between coil maps and their adjoint, a filter on or off the grid runs one coil at a time. */
  throughCoils: branch([0], (_, dice) => {
    const plane = [dice.integer(2, 3), dice.integer(2, 3)]
    const image = dice.chance() ? plane : [2, ...plane]
    const S = leaves.coils(image, dice)
    const { codomain } = S.operator
    const T = dice.chance()
      ? fourier(codomain, range(codomain.length).slice(-2), dice.chance())
      : E.kron(leaves.identity(codomain.slice(0, -2)), leaves.nufft(plane, dice))
    const rows = T.operator.codomain
    const D = diag(dice.positive(rows.slice(dice.integer(1, image.length - 1))), rows)
    return E.gram(dice.chance(0.8) ? E.compose(D, T, S) : E.compose(T, S))
  }),
  /** Bᴴ·M·B is as Hermitian and as positive as M. */
  congruence: branch([1, 2], (shape, dice, [outer, inner]) => {
    const B = outer(shape)
    const { codomain } = B.operator
    return congruence(inner ? square(inner, codomain, dice) : weights(codomain, dice), B)
  }),
  /** Sums and products whose terms are diagonal in one basis are inverted there. */
  sharedSpectrum: branch([0], (shape, dice) => {
    const W = leaves.wavelet(shape, dice)
    const U = dice.chance() ? W : E.compose(leaves.reshape(shape, dice), W)
    const inBasis = (): E.Expression => congruence(weights(U.operator.codomain, dice), U)
    const term = dice.pick([circulant, circulant, leaves.laplacian, inBasis])
    const terms = range(dice.integer(1, 3)).map(() => E.scale(term(shape, dice), dice.chance() ? 1.5 : dice.scalar()))
    const shift = dice.chance(0.7) ? [E.scale(leaves.identity(shape), dice.pick([0.37, { re: 0.2, im: 1 }]))] : []
    return perhapsInverted(E.add(dice.chance(0.8) ? E.add(...terms) : E.compose(...terms), ...shift), dice)
  }),
  /** FᴴDF with a sparse F goes to sparse Cholesky, in its real form if F is complex. */
  sparseNormal: branch([0], (shape, dice) => {
    const stencil = dice.pick([leaves.gradient, leaves.gradient, leaves.sparse, leaves.select])(shape, dice)
    const { domain, codomain } = stencil.operator
    const F = dice.chance() ? E.compose(stencil, diag(dice.gaussian(domain, true), domain)) : stencil
    const normal = congruence(diag(dice.positive(codomain), codomain), F)
    return perhapsInverted(dice.chance(0.3) ? E.add(normal, weights(domain, dice)) : normal, dice)
  }),
  /** An operator runs over a batch, along outer axes, inner axes or both. */
  batch: branch([1], (shape, dice, [part]) => {
    const [before, after] = dice.pick([
      [[2], []],
      [[], [3]],
      [[2], [2]],
      [[], [1]],
      [[], [5]],
    ])
    const A = capped(part(shape), Math.floor(MAX_SIZE / sizeOf([...before, ...after])), dice)
    const identities = (lengths: Vec.Shape): Array<E.Expression> => lengths.map((n) => leaves.identity([n]))
    return E.kron(...identities(before), A, ...identities(after))
  }),
}

/** No threshold in the library may depend on units. */
export const extremes = {
  rescale: branch([1], (shape, dice, [part]) => E.scale(part(shape), dice.pick([1e-12, 1e9]))),
}
