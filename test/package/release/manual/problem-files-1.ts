import { Effect } from "effect"
import { Op, Penalty, Solver, Vec } from "schur"
import { Io } from "schur/io"

const A = Op.identity([2])
const penalty = Penalty.lp(A, { p: 2, tau: 2 })
const text = await Effect.runPromise(Io.encodeProblem({ A, b: Vec.real([3, 0]), penalty }, { method: "gcgls" }))

const { problem, options } = await Effect.runPromise(Io.decodeProblem(text))
const { x } = await Effect.runPromise(Solver.solve(problem, options))
console.log(Vec.toArrays(x).re) // 1, 0
