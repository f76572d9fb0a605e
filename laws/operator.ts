/** The laws of one operator, which need nothing but its own results. */
import fc from "fast-check"
import * as Option from "fp-ts/lib/Option.js"
import { Op, Vec } from "../src/index.ts"
import { type Probe, probes } from "./arbitrary/probe.ts"
import { declarations } from "./declarations.ts"
import { atMost, fail, type Law, law, lazy } from "./law.ts"
import * as Z from "./oracle/complex.ts"
import * as M from "./oracle/matrix.ts"
import { estimateNorm, times } from "./probing.ts"
import { sizeOf } from "./shape.ts"
import { type OperatorOptions, toleranceOf } from "./tolerance.ts"

/** The laws that every operator has, whatever it claims. */
export const NAMES = {
  linear: "A is linear",
  adjointLinear: "Aᴴ is linear",
  adjoint: "⟨Ax, y⟩ = ⟨x, Aᴴy⟩",
  pure: "applying changes nothing, and gives the same bits again",
  gram: "the fast AᴴA is AᴴA",
  inverse: "the inverse, if any, is exact",
}

/** Below this, numbers lose digits. AᴴA gets there long before A does. */
const LEAST_NORMAL = 2 ** -1022

const scalars = fc.constantFrom<Z.Complex>(Z.of(1), Z.of(-2), { re: 0, im: 1 }, { re: 0.3, im: -1.1 })

const column = (probe: Probe): M.Matrix => M.fromVec(probe.vector)

/** The fast AᴴA of a non-uniform transform is that of the exact one. */
const accuracyOf = (A: Op.Operator): number =>
  Op.fold(A, (node, parts: ReadonlyArray<number>) =>
    Op.match(node, { nufft: ({ accuracy }) => accuracy, orElse: () => parts.reduce((a, b) => a + b, 0) }),
  )

const checkAdjoint = (name: string, A: Op.Operator, x: M.Matrix, y: M.Matrix, error: number): void => {
  const defect = Z.abs(Z.subtract(M.dot(y, times(A, x)), M.dot(times(Op.adjoint(A), y), x)))
  atMost(`|⟨${name}x, y⟩ − ⟨x, ${name}ᴴy⟩|`, defect, 2 * error * M.norm(x) * M.norm(y))
}

/** Linearity, adjointness, purity, the fast AᴴA, every claim of structure, and the inverse if there is one. */
export const operator = (A: Op.Operator, options: OperatorOptions = {}): ReadonlyArray<Law> => {
  const claims = Op.structure(A)
  const { norm, error } = toleranceOf([A], options)
  const [xs, ys] = [probes(A.domain), probes(A.codomain)]
  const pairs = fc.record({ x: xs, y: ys }, { noNullPrototype: true })

  const linear = (title: string, name: string, B: Op.Operator, inputs: fc.Arbitrary<Probe>): Law =>
    law(
      title,
      fc.record({ alpha: scalars, x: inputs, y: inputs }, { noNullPrototype: true }),
      (input) => {
        const [alpha, x, y] = [input.alpha, column(input.x), column(input.y)]
        const defect = M.distance(times(B, M.add(y, x, alpha)), M.add(times(B, y), times(B, x), alpha))
        const size = Z.abs(alpha) * M.norm(x) + M.norm(y)
        atMost(`‖${name}(αx + y) − α${name}x − ${name}y‖`, defect, 2 * error() * size)
      },
      A,
    )

  const pure = ({ x, y }: Record<"x" | "y", Probe>): void => {
    const before = [x, y].map(column)
    const run = (): Array<Vec.Vec> => [Op.apply(A, x.vector), Op.apply(Op.adjoint(A), y.vector)]
    const [first, second] = [run(), run()]
    ;[x, y].forEach((probe, k) => {
      atMost("the change in an input", M.distance(column(probe), before[k]), 0)
      atMost("the difference between two runs", M.distance(M.fromVec(first[k]), M.fromVec(second[k])), 0)
    })
  }

  const gram = (probe: Probe): void => {
    const x = column(probe)
    const defect = M.distance(times(Op.gram(A), x), times(Op.adjoint(A), times(A, x)))
    atMost("‖gram(A)x − Aᴴ(Ax)‖", defect, 4 * (error() + accuracyOf(A) * norm()) * norm() * M.norm(x) + LEAST_NORMAL)
  }

  const inverse = lazy(() => Option.toUndefined(Op.inverse(A)))
  const inverseNorm = lazy(() => estimateNorm(inverse()!))
  const inverts = (input: Record<"x" | "y", Probe>): void => {
    const [B, x, y] = [inverse(), column(input.x), column(input.y)]
    if (!B) return
    if (sizeOf(A.domain) !== sizeOf(A.codomain)) fail("it has an inverse, but is not square")
    // Past ½, a huge false inverse would excuse itself by its own condition number.
    const allowed = Math.min(0.5, 2 * error() * inverseNorm())
    atMost("‖A⁻¹Ax − x‖", M.distance(times(B, times(A, x)), x), allowed * M.norm(x))
    atMost("‖AA⁻¹y − y‖", M.distance(times(A, times(B, y)), y), allowed * M.norm(y))
    checkAdjoint("(A⁻¹)", B, y, x, allowed * inverseNorm())
  }

  return [
    linear(NAMES.linear, "A", A, xs),
    linear(NAMES.adjointLinear, "Aᴴ", Op.adjoint(A), ys),
    law(NAMES.adjoint, pairs, ({ x, y }) => checkAdjoint("A", A, column(x), column(y), error()), A),
    law(NAMES.pure, pairs, pure, A),
    law(NAMES.gram, xs, gram, A),
    ...declarations(A, claims, norm, error),
    law(NAMES.inverse, pairs, inverts, A),
  ]
}
