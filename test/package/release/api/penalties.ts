import { concatAll } from "fp-ts/lib/Monoid.js"
import { Op, Penalty, Vec } from "schur"
import { near } from "./support.js"

const [I, x] = [Op.identity([2]), Vec.real([3, -4])]
const costs = (penalty: Penalty.Penalty, expected: number): void => near(Penalty.value(penalty, x), expected)

const quadratic: Penalty.QuadraticOptions = { tau: 2, prior: Vec.real([3, 0]) }
const term: Penalty.TermOptions = { tau: 1, weights: [1, 2] }
const [lists, axis]: Array<Penalty.Groups> = [[[0, 1], Int32Array.of(1)], { axis: 0 }]
const overlap: Penalty.Overlap = "repeat"
const group: Penalty.GroupOptions = { tau: 1, groups: lists, overlap }
const square: Penalty.Potential = { name: "square", convex: true, value: (t) => t * t, weight: () => 2 }
const lasso = Penalty.lp(I, { p: 1, tau: 1 })

costs(lasso, 7)
costs(Penalty.lp(I, { ...term, p: 1 }), 11)
costs(Penalty.lp(I, { p: 1, tau: 1, weights: Vec.real([2, 1]) }), 10)
costs(Penalty.quadratic(I, quadratic), 16)
costs(Penalty.group(I, group), 9)
costs(Penalty.group(I, { groups: axis, p: 2, tau: 1 }), 12.5)
costs(Penalty.make(I, { potential: square, tau: 1 }), 25)
costs(Penalty.make(I, { potential: Penalty.huber(1), groups: axis, tau: 1 }), 4.5)
costs(Penalty.scale(lasso, 2), 14)
costs(Penalty.sum(lasso, lasso, lasso), 21)
costs(Penalty.sum(), 0)
costs(concatAll(Penalty.Monoid)([lasso, lasso]), 14)
near(Penalty.log(1).value(3), Math.log(4))
near(Penalty.value(Penalty.tree(Op.wavelet([4], { family: "haar" }), { tau: 1, p: 1 }), Vec.real([1, 1, 1, 1])), 2)

// Array methods pass further arguments, which must not change the meaning of a call.
costs([2, 3].reduce(Penalty.scale, lasso), 42)
near([1].map(Penalty.huber)[0].weight(4), 0.25)
near([x].map(Penalty.value.bind(undefined, lasso))[0], 7)

const options: Parameters<typeof Penalty.lp>[1] = { p: 2, tau: 2 }
const ridge: ReturnType<typeof Penalty.lp> & { readonly _tag: "Penalty" } = Penalty.lp(I, options)
costs(ridge, 25)
