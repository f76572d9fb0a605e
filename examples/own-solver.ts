/** Writes conjugate gradients from the public algebra alone, and holds it to the laws that the library's solvers obey. */
import { Effect, Option } from "effect"
import { Op, Penalty, Solver, UnsupportedError, Vec } from "schur"
import { Laws } from "schur/laws"

const refuse = (what: string) => Effect.fail(new UnsupportedError({ message: `This solver cannot take ${what}.` }))

/** The minimizer of ½‖Ax − b‖²_{C⁻¹} + Σ ½τ(x − prior)ᴴR(x − prior) solves Hx = rhs. */
const normalEquations = ({ A, b, C = Op.identity(b.shape), penalty, constraint }: Solver.Problem) =>
  Effect.gen(function* () {
    if (constraint) return yield* refuse("a constraint")
    const inverseC = Op.inverse(C)
    if (Option.isNone(inverseC)) return yield* refuse(`the covariance ${C}, which has no inverse`)

    const back = Op.compose(Op.adjoint(A), inverseC.value)
    let H = Op.compose(back, A)
    let rhs = Op.apply(back, b)
    for (const term of penalty ? Penalty.terms(penalty) : []) {
      if (term._tag !== "quadratic") return yield* refuse(`a term of the kind "${term._tag}"`)
      const tauR = Op.scale(term.R, term.tau)
      H = Op.add(H, tauR)
      if (term.prior) rhs = Vec.add(rhs, Op.apply(tauR, term.prior))
    }
    return { H, rhs }
  })

const conjugateGradient = (
  problem: Solver.Problem,
  { x0, tolerance = 1e-8, maxIterations = 500 }: Solver.Options = {},
) =>
  Effect.map(normalEquations(problem), ({ H, rhs }) => {
    let x = x0 ?? Vec.zeros(H.domain)
    let s = Vec.subtract(rhs, Op.apply(H, x))
    let p = s
    // Steps past rounding would divide noise by noise.
    const goal = Math.max(tolerance, Number.EPSILON) * Math.max(Vec.norm(rhs), Vec.norm(s))
    let iterations = 0
    for (; iterations < maxIterations && Vec.norm(s) > goal; iterations++) {
      const q = Op.apply(H, p)
      const gamma = Vec.norm(s) ** 2
      const alpha = gamma / Vec.dot(p, q).re
      x = Vec.add(x, Vec.scale(p, alpha))
      s = Vec.subtract(s, Vec.scale(q, alpha))
      const beta = Vec.norm(s) ** 2 / gamma
      p = Vec.add(s, Vec.scale(p, beta))
    }
    return { x, iterations, status: Vec.norm(s) <= goal ? "converged" : "iterationLimit" }
  })

const laws = [
  ...Laws.solver(conjugateGradient),
  ...Laws.conjugateGradient(conjugateGradient, { system: "primal" }),
  ...Laws.schurComplements(conjugateGradient, Solver.gcgme),
]
// A broken law rejects, which ends the program with its report and a status other than 0.
for (const law of laws) {
  await Laws.assert([law], { seed: 1, numRuns: 10 })
  console.log(`ok  ${law.name}`)
}
