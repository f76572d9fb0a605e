import * as Option from "fp-ts/lib/Option.js"
import { Op, Vec } from "schur"

const R = Op.add(Op.gram(Op.gradient([64, 64])), Op.identity([64, 64]))
const inverse = Op.inverse(R)
if (Option.isNone(inverse)) throw new Error("R is singular.")

const x = Vec.random([64, 64], { seed: 1 })
console.log(Vec.norm(Vec.subtract(Op.apply(inverse.value, Op.apply(R, x)), x))) // rounding
