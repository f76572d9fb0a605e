/** The leaves of random trees. To add one, define its matrix in ../oracle and give it an entry in `leaves`. */
import { Op, Vec } from "../../src/index.ts"
import { Mri } from "../../src/mri/index.ts"
import * as Z from "../oracle/complex.ts"
import * as Definition from "../oracle/definitions.ts"
import * as Factor from "../oracle/factor.ts"
import * as M from "../oracle/matrix.ts"
import * as Scanner from "../oracle/scanner-models.ts"
import { range, sizeOf } from "../shape.ts"
import type { Dice } from "./dice.ts"
import { type Expression, leaf } from "./expression.ts"

/** Makes an operator with about as many columns as `shape` has entries, and on that very shape if it can. */
export type Leaf = (shape: Vec.Shape, dice: Dice) => Expression

const FAMILIES = ["haar", "db2", "db3", "db4", "db5", "db6", "db7", "db8", "db9", "db10"] as const
const BOUNDARIES = ["dirichlet", "neumann", "periodic"] as const

const OUTSIDES = ["periodic", "zero", "reflect"] as const

const sumOfSizes = (v: Vec.Vec): number => Vec.toArrays(Vec.abs(v)).re.reduce((sum, size) => sum + size, 0)

/** Square half of the time, since only then is there structure to get wrong. */
const height = (columns: number, dice: Dice): number => (dice.chance() ? columns : dice.integer(1, columns + 3))

export const reshape = (from: Vec.Shape, to: Vec.Shape): Expression =>
  leaf(Op.reshape(from, to), M.identity(sizeOf(from)), { norm: 1 })

export const diag = (values: Vec.Vec, shape: Vec.Shape): Expression =>
  leaf(Op.diag(values, shape), M.diagonal(Definition.broadcast(values, shape)))

export const dense = (matrix: M.Matrix): Expression => leaf(Op.dense(M.toVec(matrix)), matrix)

export const fourier = (shape: Vec.Shape, axes: ReadonlyArray<number>, centered: boolean): Expression =>
  leaf(Op.fourier(shape, { axes, centered }), Definition.fourier(shape, axes, centered), { norm: 1 })

export const difference = (shape: Vec.Shape, axis: number, boundary: Op.Boundary): Expression =>
  leaf(Op.difference(shape, { axis, boundary }), Definition.difference(shape, axis, boundary), { norm: 2 })

export const gradient = (shape: Vec.Shape, axes: ReadonlyArray<number>, boundary: Op.Boundary): Expression =>
  leaf(Op.gradient(shape, { axes, boundary }), Definition.gradient(shape, axes, boundary), {
    norm: 2 * Math.sqrt(axes.length),
  })

export const convolution = (shape: Vec.Shape, dice: Dice, boundary: Definition.Outside): Expression => {
  const kernel = dice.values(dice.within(shape.map(() => dice.integer(1, 4))))
  return leaf(Op.convolution(shape, kernel, { boundary }), Definition.convolution(shape, kernel, boundary), {
    // A mirror can show one entry twice along each axis.
    norm: sumOfSizes(kernel) * (boundary === "reflect" ? Math.SQRT2 ** shape.length : 1),
  })
}

/** Entries all over, some given twice, on top of a diagonal that keeps the rank from being low by default. */
export const sparse = (height: number, width: number, dice: Dice): Expression => {
  const diagonal = range(dice.chance(0.8) ? Math.max(height, width) : 0)
  const extra = range(dice.integer(0, height + width))
  const [rows, columns] = [height, width].map((n) => [
    ...diagonal.map((k) => k % n),
    ...extra.map(() => dice.integer(0, n - 1)),
  ])
  const values = dice.values([rows.length])
  const [entries, matrix, sizes] = [M.fromVec(values), M.zeros(height, width), M.zeros(height, width)]
  rows.forEach((row, k) => {
    matrix.re[row * width + columns[k]] += entries.re[k]
    matrix.im[row * width + columns[k]] += entries.im[k]
    sizes.re[row * width + columns[k]] += Z.abs(M.at(entries, k))
  })
  return leaf(Op.sparse({ shape: [height, width], rows, columns, values }), matrix, {
    norm: Factor.spectralNorm(sizes),
  })
}

/** A user's operator that multiplies by a matrix, with some true declarations. */
const custom: Leaf = (domain, dice) => {
  const size = sizeOf(domain)
  const sort = dice.pick(["plain", "definite", "invertible", "unitary"])
  const codomain = sort === "plain" ? [height(size, dice)] : domain
  const random = M.fromVec(dice.gaussian([sizeOf(codomain), size]), size)
  const matrix = {
    plain: () => random,
    definite: () => M.add(M.multiply(M.adjoint(random), random), M.identity(size), size),
    invertible: () => M.add(random, M.identity(size), 2 * M.norm(random)),
    unitary: () => Definition.fourier(domain, dice.axes(domain), dice.chance()),
  }[sort]()
  const times =
    (by: M.Matrix, shape: Vec.Shape) =>
    (x: Vec.Vec): Vec.Vec =>
      M.toVec(M.multiply(by, M.fromVec(x)), shape)
  const both = (by: M.Matrix): Pick<Op.Definition, "apply" | "adjoint"> => ({
    apply: times(by, codomain),
    adjoint: times(M.adjoint(by), domain),
  })
  const operator = Op.make({
    domain,
    codomain,
    name: sort,
    ...both(matrix),
    structure: {
      real: M.isReal(matrix) && dice.chance(0.7),
      positiveDefinite: sort === "definite",
      unitary: sort === "unitary",
    },
    inverse: sort === "invertible" || (sort === "definite" && dice.chance()) ? both(Factor.inverse(matrix)) : undefined,
  })
  return leaf(operator, matrix)
}

const encoding: Leaf = (shape, dice) => {
  const options: Mri.FieldEncodingOptions = {
    // The frequencies reach past the bandwidth, where they wrap.
    fields: dice.real([dice.integer(1, 3), ...shape], () => 0.05 + 0.006 * (dice.uniform() - 0.5)),
    centerField: 0.05,
    samples: dice.integer(1, 6),
    dwell: 5e-6,
    startTime: dice.pick([0, 1e-5]),
    accuracy: 1e-12,
    sensitivity: dice.chance() ? undefined : dice.gaussian(dice.chance() ? shape : [2, ...shape]),
    t2: dice.pick([undefined, undefined, 1e-4, dice.real(shape, () => 1e-4 * (1 + dice.uniform()))]),
  }
  const matrix = Scanner.fieldEncoding(options)
  // The accuracy holds for each entry, so it is relative to the Frobenius norm.
  return leaf(Mri.fieldEncoding(options), matrix, { norm: M.norm(matrix), accuracy: 1e-12 })
}

const nufft: Leaf = (given, dice) => {
  const shape = given.length >= 1 && given.length <= 3 ? given : [sizeOf(given)]
  const samples = dice.regrouped(height(sizeOf(shape), dice))
  // Some frequencies are whole, and some lie past the edge of k-space, where they wrap.
  const frequency = (): number =>
    dice.chance(0.2) ? dice.integer(-3, 3) : 1.5 * Math.max(...shape) * (dice.uniform() - 0.5)
  const trajectory = dice.real([...samples, shape.length], frequency)
  const matrix = Definition.nufft(shape, trajectory)
  return leaf(Op.nufft(shape, { trajectory, accuracy: 1e-12 }), matrix, { norm: M.norm(matrix), accuracy: 1e-12 })
}

const offResonance: Leaf = (shape, dice) => {
  const axes = dice.axes(shape)
  const options = {
    frequenciesHz: dice.real(shape, () => 3e4 * (dice.uniform() - 0.5)),
    readoutAxis: dice.pick(axes),
    dwellSeconds: 5e-5,
    shiftSeconds: dice.pick([0, 1e-4, -3e-5]),
    axes,
  }
  const matrix = Scanner.offResonance(options)
  return leaf(Mri.offResonance({ ...options, accuracy: 1e-12 }), matrix, { norm: M.norm(matrix), accuracy: 1e-12 })
}

export const leaves = {
  identity: (shape) => leaf(Op.identity(shape), M.identity(sizeOf(shape)), { norm: 1 }),
  diag: (shape, dice) => {
    const values = dice.values(dice.within(shape))
    // Repeats that are spelled out must be found, too.
    return diag(dice.chance(0.3) ? M.toVec(Definition.broadcast(values, shape), shape) : values, shape)
  },
  mask: (shape, dice) => {
    const values = dice.real(dice.within(shape), () => dice.pick([0, 1, 1, -3]))
    const kept = Definition.broadcast(values, shape)
    const matrix = M.tabulate(kept.rows, kept.rows, (row, column) => Number(row === column && kept.re[row] !== 0))
    return leaf(Op.mask(values, shape), matrix, { norm: 1 })
  },
  dense: (shape, dice) => {
    const columns = sizeOf(shape)
    const matrix = M.fromVec(dice.values([height(columns, dice), columns]), columns)
    return dense(matrix.rows === columns && dice.chance(0.3) ? M.add(matrix, M.adjoint(matrix)) : matrix)
  },
  sparse: (shape, dice) => sparse(height(sizeOf(shape), dice), sizeOf(shape), dice),
  select: (shape, dice) => {
    const size = sizeOf(shape)
    const count = height(size, dice)
    const indices = dice.chance()
      ? dice.shuffled(range(size)).slice(0, count)
      : range(count).map(() => dice.integer(0, size - 1))
    return leaf(
      Op.select(shape, indices),
      M.tabulate(indices.length, size, (row, column) => Number(indices[row] === column)),
    )
  },
  reshape: (shape, dice) => reshape(shape, dice.regrouped(sizeOf(shape))),
  fourier: (shape, dice) => fourier(shape, dice.axes(shape), dice.chance()),
  wavelet: (shape, dice) => {
    const [axes, family, levels] = [dice.axes(shape), dice.pick(FAMILIES), dice.pick([1, 1, 2, 2, 3, 0])]
    const matrix = Definition.wavelet(shape, axes, family, levels)
    // The oracle's filters come from the roots of a polynomial, which lose a few bits in each pass.
    return leaf(Op.wavelet(shape, { family, levels, axes }), matrix, {
      norm: 1,
      accuracy: 1e-14 * levels * axes.length,
    })
  },
  difference: (shape, dice) => difference(shape, dice.integer(0, shape.length - 1), dice.pick(BOUNDARIES)),
  gradient: (shape, dice) => gradient(shape, dice.axes(shape), dice.pick(BOUNDARIES)),
  laplacian: (shape) => leaf(Op.laplacian(shape), Definition.laplacian(shape), { norm: 4 * shape.length }),
  convolution: (shape, dice) => convolution(shape, dice, dice.pick(OUTSIDES)),
  pad: (shape, dice) => {
    const widths = (): Vec.Shape => shape.map((_, axis) => (axis < shape.length - 2 ? 0 : dice.pick([0, 0, 1, 2])))
    const [before, after, boundary] = [widths(), widths(), dice.pick(OUTSIDES)]
    return leaf(Op.pad(shape, { before, after, boundary }), Definition.pad(shape, before, after, boundary))
  },
  patches: (shape, dice) => {
    const size = shape.map((n) => dice.integer(1, n))
    const positions = range(dice.integer(1, 3)).map(() => shape.map((n, axis) => dice.integer(0, n - size[axis])))
    return leaf(Op.patches(shape, { size, positions }), Definition.patches(shape, size, positions))
  },
  dct: (shape, dice) => {
    const axes = dice.axes(shape)
    return leaf(Op.dct(shape, { axes }), Definition.dct(shape, axes), { norm: 1 })
  },
  radon: (given, dice) => {
    const shape = given.length === 2 ? given : [sizeOf(given.slice(0, -1)), given.at(-1) ?? 1]
    const anglesDegrees = range(dice.integer(1, 3)).map(() =>
      dice.chance(0.3) ? 45 * dice.integer(-8, 8) : 360 * dice.uniform(),
    )
    const detectors = dice.integer(1, Math.max(...shape) + 2)
    // A position is rounded at the size of the image, and that error is in each weight.
    return leaf(Op.radon(shape, { anglesDegrees, detectors }), Definition.radon(shape, anglesDegrees, detectors), {
      norm: Math.sqrt(4 * anglesDegrees.length * Math.max(...shape)),
      accuracy: 1e-15 * Math.max(...shape),
    })
  },
  zero: (shape, dice) => {
    const codomain = dice.chance() ? shape : [dice.integer(1, 4)]
    return leaf(Op.zero(shape, codomain), M.zeros(sizeOf(codomain), sizeOf(shape)))
  },
  make: custom,
  fieldEncoding: encoding,
  nufft,
  offResonance,
  haarFrame: (shape, dice) => {
    // Each axis doubles the rows.
    const axes = dice.axes(shape).slice(-2)
    return leaf(Op.haarFrame(shape, { axes }), Definition.haarFrame(shape, axes), { norm: 1 })
  },
  coils: (shape, dice) => {
    const maps = dice.values([dice.integer(1, 3), ...shape])
    return leaf(Mri.coils(maps), Scanner.coils(maps))
  },
} satisfies Record<string, Leaf>
