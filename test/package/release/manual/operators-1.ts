import { Op, Vec } from "schur"

const shape = [4, 6]
const A = Op.compose(Op.mask(Vec.real([1, 0, 0, 1], [4, 1]), shape), Op.fourier(shape))
const y = Op.apply(A, Vec.random(shape, { seed: 1 }))

console.log(Op.show(A)) // mask[4×6] · fourier[4×6]
console.log(Vec.toArrays(y).re, Op.structure(Op.gram(A)).positiveSemidefinite)
