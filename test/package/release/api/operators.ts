import assert from "node:assert/strict"
import { Equal } from "effect"
import * as Either from "fp-ts/lib/Either.js"
import type { Eq } from "fp-ts/lib/Eq.js"
import { pipe } from "fp-ts/lib/function.js"
import { concatAll } from "fp-ts/lib/Monoid.js"
import * as Option from "fp-ts/lib/Option.js"
import type { Show } from "fp-ts/lib/Show.js"
import { type InputError, Op, ShapeError, Vec } from "schur"
import { holds, near } from "./support.js"

const x = Vec.real([1, 2])
const gives = (A: Op.Operator, re: Array<number>, input = x): void => holds(Op.apply(A, input), re)
const [I, D, M] = [Op.identity([2]), Op.diag(Vec.real([2, 3])), Op.dense(Vec.real([1, 2, 3, 4], [2, 2]))]

gives(Op.add(I, D, M), [8, 19])
gives(Op.adjoint(M), [7, 10])
gives(Op.compose(D, M, I), [10, 33])
gives(Op.compose(D), [2, 6])
gives(Op.scale(M, 2), [10, 22])
holds(Op.apply(Op.scale(I, { re: 0, im: 1 }), x), [0, 0], [1, 2])
gives(Op.gram(M), [38, 54])
gives(Op.vstack(I, D), [1, 2, 2, 6])
gives(Op.hstack(I, D), [7, 14], Vec.real([1, 2, 3, 4]))
gives(Op.blockDiag(I, D), [1, 2, 6, 12], Vec.real([1, 2, 3, 4]))
gives(Op.kron(D, I), [2, 4, 9, 12], Vec.real([1, 2, 3, 4], [2, 2]))
gives(Op.diag(Vec.real([3]), [2]), [3, 6])
gives(Op.mask(Vec.real([0, 1])), [0, 2])
gives(Op.mask(Vec.real([1]), [2]), [1, 2])
gives(Op.select([2], Int32Array.of(1)), [2])
gives(Op.reshape([2], [1, 2]), [1, 2])
gives(Op.zero([2]), [0, 0])
gives(Op.zero([2], [1]), [0])
gives(Op.laplacian([2]), [0, 3])
holds(Op.toDense(D), [2, 0, 0, 3])

const boundary: Op.Boundary = "periodic"
const difference: Op.DifferenceOptions = { axis: 0, boundary }
const gradient: Op.GradientOptions = { axes: [0], boundary }
const convolution: Op.ConvolutionOptions = { boundary: "zero" }
const fourier: Op.FourierOptions = { axes: [0], centered: false }
const family: Op.WaveletFamily = "haar"
const wavelet: Op.WaveletOptions = { family, levels: 1, axes: [0] }
const nufft: Op.NufftOptions = { trajectory: Vec.zeros([1, 1]), accuracy: 1e-10 }
const entries: Op.SparseEntries = { shape: [1, 2], rows: [0], columns: [1], values: [5] }
gives(Op.difference([2], difference), [-1, 1])
gives(Op.gradient([2], gradient), [-1, 1])
gives(Op.convolution([2], Vec.real([1, 2, 1]), convolution), [4, 5])
gives(Op.convolution([2], Vec.real([1, 2, 1])), [6, 6])
gives(Op.fourier([2], fourier), [3 * Math.SQRT1_2, -Math.SQRT1_2])
gives(Op.wavelet([2], wavelet), [3 * Math.SQRT1_2, -Math.SQRT1_2])
gives(Op.nufft([2], nufft), [3 * Math.SQRT1_2])
gives(Op.sparse(entries), [10])
gives(Op.sparse({ ...entries, values: Vec.real([5]) }), [10])
for (const tight of [Op.fourier([2]), Op.haarFrame([2]), Op.haarFrame([2], { axes: [0] })])
  near(Vec.norm(Op.apply(tight, x)), Math.sqrt(5))
assert.deepEqual([Op.difference([3]).domain, Op.gradient([3, 4]).codomain], [[3], [2, 3, 4]])

const [twice, half] = [2, 0.5].map((factor) => (v: Vec.Vec) => Vec.scale(v, factor))
const definition: Op.Definition = {
  name: "twice",
  domain: [2],
  codomain: [2],
  apply: twice,
  adjoint: twice,
  structure: { hermitian: true },
  inverse: { apply: half, adjoint: half },
}
const inverse: Option.Option<Op.Operator> = Op.inverse(Op.make(definition))
assert.ok(Option.isSome(inverse))
gives(inverse.value, [0.5, 1])
gives(
  pipe(
    Option.some(D),
    Option.chain(Op.inverse),
    Option.getOrElse(() => I),
  ),
  [1 / 2, 2 / 3],
)
assert.deepEqual(Op.inverse(Op.zero([2])), Option.none)
assert.deepEqual(Op.inverse(I), Option.some(Option.toUndefined(Op.inverse(I))))

const failed: Either.Either<ShapeError | InputError, Op.Operator> = Op.attempt(() => Op.add(I, Op.identity([3])))
assert.ok(Either.isLeft(failed) && failed.left instanceof ShapeError)
assert.deepEqual(
  Op.attempt(() => 1),
  Either.right(1),
)

const structure: Op.Structure = {
  hermitian: true,
  positiveSemidefinite: true,
  positiveDefinite: true,
  unitary: true,
  isometry: true,
  coisometry: true,
  injective: true,
  surjective: true,
  diagonal: true,
  real: true,
}
for (const key of Object.keys(structure) as Array<keyof Op.Structure>) assert.equal(Op.structure(I)[key], true)

const [eq, show]: [Eq<Op.Operator>, Show<Op.Operator>] = [Op.Eq, Op.Show]
const tag: string = M._tag
assert.equal(tag, "dense")
assert.ok(eq.equals(Op.compose(I, M), M) && !eq.equals(M, D) && Equal.equals(I, Op.identity([2])))
assert.deepEqual(
  [Op.show(Op.fourier([8])), show.show(Op.fourier([8])), `${Op.fourier([8])}`],
  Array(3).fill("fourier[8]"),
)
gives(concatAll(Op.getComposeMonoid([2]))([D, D]), [4, 18])
gives(concatAll(Op.getAddMonoid([2]))([D, D]), [4, 12])
gives(Op.getAddMonoid([2], [1]).empty, [0])
assert.deepEqual(Op.KronSemigroup.concat(I, D).domain, [2, 2])

// Array methods pass further arguments, which must not change the meaning of a call.
gives([M].map(Op.adjoint)[0], [7, 10])
gives([M].map(Op.gram)[0], [38, 54])
gives([2, 3].reduce(Op.scale, I), [6, 12])
gives([I, I, I].map(Op.scale)[2], [2, 4])
gives([D].map(Op.toDense).map(Op.dense)[0], [2, 6])
gives([definition].map(Op.make)[0], [2, 4])
gives([entries].map(Op.sparse)[0], [10])
assert.deepEqual([[2]].map(Op.identity).map(Op.show), ["I[2]"])
assert.deepEqual([[2]].map(Op.laplacian).map(Op.inverse).map(Option.isSome), [true])
assert.equal([I].map(Op.structure)[0].unitary, true)
holds([x].map(Op.apply.bind(undefined, D))[0], [2, 6])

const operands: Parameters<typeof Op.scale> = [I, 2]
const scaled: ReturnType<typeof Op.scale> = Op.scale(...operands)
gives(scaled, [2, 4])
