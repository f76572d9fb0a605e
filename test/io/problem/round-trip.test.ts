import fc from "fast-check"
import { Op, Penalty, Solver, Vec } from "schur"
import { Io } from "schur/io"
import { Arbitrary } from "schur/laws"
import { Mri } from "schur/mri"
import { expect, test } from "vitest"
import { leavesOf } from "../../../src/operator/core/leaves.ts"
import { operatorOf } from "../../../src/penalty/penalty.ts"
import { METHOD_NAMES, PRECONDITIONERS } from "../../../src/solver/problem/options.ts"
import { failure, run } from "../../support/values.ts"
import { exact } from "./exact.ts"

const seeded = { seed: 4, numRuns: 200 }
const sizeOf = (shape) => shape.reduce((size, n) => size * n, 1)
/** The random trees also have leaves from `Op.make`, which cannot be written. */
const isData = (A) => leavesOf(A).every((leaf) => leaf._tag !== "custom")
const operators = (options) => Arbitrary.operator(options).filter(isData)
const again = async (A) => run(Io.decodeOperator(await run(Io.encodeOperator(A))))

test("an expression reads back bit for bit", () =>
  fc.assert(
    fc.asyncProperty(operators(), async (A) => {
      const B = await again(A)
      expect(Op.Eq.equals(A, B)).toBe(true)
      expect(exact(B)).toEqual(exact(A))
    }),
    seeded,
  ))

const anyDouble = fc.oneof(
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.constantFrom(-0, 0, Number.MIN_VALUE, -Number.MAX_VALUE, 0.1 + 0.2, 1e21),
)
const positive = fc.double({ min: Number.MIN_VALUE, max: Number.MAX_VALUE, noNaN: true })
const entries = (shape, entry) => fc.array(entry, { minLength: sizeOf(shape), maxLength: sizeOf(shape) })
const vectors = (shape) =>
  fc
    .tuple(entries(shape, anyDouble), fc.option(entries(shape, anyDouble)))
    .map(([re, im]) => (im ? Vec.complex(re, im, shape) : Vec.real(re, shape)))
const someOf = (fields) => fc.record(fields, { requiredKeys: [] })

const terms = (domain) =>
  operators({ domain, depth: 1 }).chain((F) => {
    const size = sizeOf(F.codomain)
    const lists = fc.array(fc.uniqueArray(fc.nat(size - 1), { minLength: 1 }), { minLength: 1, maxLength: 4 })
    const groupings = fc.oneof(
      fc.constant([{}, F.codomain]),
      fc.constant([{ groups: { axis: -1 } }, F.codomain.slice(0, -1)]),
      fc
        .tuple(lists, fc.constantFrom("repeat", "share"))
        .map(([groups, overlap]) => [{ groups, overlap }, [groups.length]]),
    )
    return groupings.chain(([grouping, shape]) =>
      fc
        .tuple(
          fc.constantFrom("power", "huber", "log", "quadratic"),
          fc.double({ min: Number.MIN_VALUE, max: 2, noNaN: true }),
          positive,
          someOf({ prior: vectors(domain), weights: entries(shape, positive) }),
        )
        .map(([name, p, tau, { prior, weights }]) => {
          const common = { tau, prior, weights, ...grouping }
          if (name === "quadratic") return Penalty.quadratic(Op.gram(F), { tau, prior })
          if (name === "power") return (grouping.groups ? Penalty.group : Penalty.lp)(F, { p, ...common })
          return Penalty.make(F, { potential: Penalty[name](p), ...common })
        }),
    )
  })

const requests = operators({ depth: 1 }).chain((A) => {
  const square = (shape) => operators({ domain: shape, codomain: shape, depth: 0 })
  return fc.record({
    problem: fc.record(
      {
        A: fc.constant(A),
        b: vectors(A.codomain),
        C: square(A.codomain),
        penalty: fc.array(terms(A.domain), { maxLength: 3 }).map((all) => Penalty.sum(...all)),
        constraint: someOf({ real: fc.boolean(), nonNegative: fc.boolean(), support: vectors(A.domain) }),
      },
      { requiredKeys: ["A", "b"] },
    ),
    options: someOf({
      method: fc.constantFrom(...METHOD_NAMES),
      tolerance: positive,
      maxIterations: fc.nat(),
      precision: fc.constantFrom("float64", "float32"),
      inner: fc.constantFrom("gcgls", "gcgme"),
      schedule: fc.constantFrom("safeguarded", "published"),
      outerIterations: fc.nat(),
      innerIterations: fc.integer({ min: 1 }),
      epsilon: positive,
      rho: positive,
      preconditioner: fc.oneof(fc.constantFrom(...PRECONDITIONERS), square(A.domain)),
      x0: vectors(A.domain),
    }),
  })
})

test("a problem and its options read back bit for bit, from text that is standard JSON", () =>
  fc.assert(
    fc.asyncProperty(requests, async (request) => {
      const text = await run(Io.encodeProblem(request.problem, request.options))
      expect(JSON.parse(text).version).toBe(1)
      expect(exact(await run(Io.decodeProblem(text)))).toEqual(exact(request))
    }),
    seeded,
  ))

const writableProblems = Arbitrary.problem().filter(({ A, C = A, penalty }) =>
  [A, C, ...(penalty?.terms.map(operatorOf) ?? [])].every(isData),
)

test("a problem that was read back has the same solution", () =>
  fc.assert(
    fc.asyncProperty(writableProblems, async (given) => {
      const { problem, options } = await run(Io.decodeProblem(await run(Io.encodeProblem(given, { maxIterations: 5 }))))
      expect(await run(Solver.solve(problem, options))).toEqual(await run(Solver.solve(given, { maxIterations: 5 })))
    }),
    { ...seeded, numRuns: 20 },
  ))

test.each([
  ["a vector without axes", Op.diag(Vec.real([2], []), [3])],
  ["imaginary parts that are all zero", Op.diag(Vec.complex([1, 2], [0, -0]))],
  ["a sparse matrix without entries", Op.sparse({ shape: [2, 3], rows: [], columns: [], values: [] })],
  ["a sparse matrix too large to store", Op.sparse({ shape: [1e6, 1e6], rows: [5], columns: [7], values: [1] })],
  [
    "an infinite T2",
    Mri.fieldEncoding({ fields: Vec.real([1], [1, 1]), centerField: 1, samples: 1, dwell: 1, t2: Infinity }),
  ],
])("%s reads back", async (_, A) => expect(exact(await again(A))).toEqual(exact(A)))

const I = Op.identity([1])
const b = Vec.real([1])
const custom = Op.make({ name: "mine", domain: [1], codomain: [1], apply: (x) => x, adjoint: (x) => x })
const potential = { name: "huber", value: (t) => t, weight: (t) => 1 / t }
const repeated = (times, wrap) => Array.from({ length: times }).reduce((A) => wrap(A), I)

test.each([
  [Io.encodeOperator(Op.add(I, custom)), /^Io\.encodeOperator: operator\.of\[1\]: mine\[1\] comes from Op\.make/],
  [Io.encodeProblem({ A: I, b }, { preconditioner: custom }), /solver\.preconditioner: mine/],
  [
    Io.encodeProblem({ A: I, b, penalty: Penalty.make(I, { potential, tau: 1 }) }),
    /penalties\[0\]: the potential "huber" is given by functions/,
  ],
  [Io.encodeProblem({ A: I, b: Vec.real([1, 2]) }), /b has the shape \[2\]/],
  [Io.encodeProblem({ A: I, b }, { tolerence: 1 }), /does not take "tolerence"/],
  [Io.encodeOperator(b), /must be an operator/],
  [Io.encodeOperator(Op.identity([2 ** 20, 2 ** 20])), /operator\.shape: .*limit/],
  [Io.encodeOperator(repeated(50_000, (A) => Op.scale(A, 2))), /past the limit/],
  [Io.encodeOperator(repeated(60, (A) => Op.vstack(A, A))), /past the limit/],
])("what could not be read back is not written: %#", async (encoding, message) => {
  expect(await failure(encoding)).toMatchObject({ _tag: "FormatError", message: expect.stringMatching(message) })
})
