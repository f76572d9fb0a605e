/** A problem in real numbers, as convex terms of affine rows. */
import { structureOf } from "../../operator/core/simplify.ts"
import { operatorOf, type Term as PenaltyTerm } from "../../penalty/penalty.ts"
import { exponentOf } from "../../penalty/potential.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { broadcast } from "../../vector/arithmetic.ts"
import { axisView, countTo, sizeOf } from "../../vector/shape.ts"
import type { Vec } from "../../vector/vec.ts"
import { boundAt, type Bounds, boundsOf, isBounded, isSign } from "../problem/constraint.ts"
import type { Problem } from "../problem/problem.ts"
import { lossTermOf } from "../problem/whitening.ts"
import { centered, type Row, rowOf } from "./compensated.ts"
import { flatten, materialize } from "./materialize.ts"
import { type Profile, profileOf } from "./profile.ts"
import { decorrelate, squaresOf } from "./semidefinite.ts"

export interface Weighted {
  readonly row: Row
  readonly weight: number
}

export interface Group {
  readonly rows: ReadonlyArray<Row>
  readonly weight: number
}

/** Minimize least + ½ Σ weight·row² + Σ weight·φ(‖rows‖), where the equations are zero. */
export interface Form {
  readonly columns: number
  readonly squares: ReadonlyArray<Weighted>
  readonly norms: ReadonlyArray<{ readonly profile: Profile; readonly groups: ReadonlyArray<Group> }>
  readonly equations: ReadonlyArray<Row>
  readonly nonNegative: boolean
  /** Any other bounds, with one entry for each column. A lower one is below its upper one. */
  readonly box?: Bounds | undefined
}

export interface Translation {
  readonly form: Form
  /** Those of the squares that are the data term. */
  readonly data: ReadonlyArray<Weighted>
  readonly least: number
  readonly complexUnknown: boolean
  /** Where each column lies in the flattened x. */
  readonly places: ReadonlyArray<number>
}

export const activeTerms = ({ penalty }: Problem): NonNullable<Problem["penalty"]>["terms"] =>
  (penalty?.terms ?? []).filter(({ tau }) => tau > 0)

/** Whether the problem has a form: each term is quadratic, or a sum of potentials of norms. */
export const isWritable = (problem: Problem): boolean =>
  [...activeTerms(problem), lossTermOf(problem)].every((term) => term?._tag !== "proximal" && term?._tag !== "nested")

export const isComplexProblem = (problem: Problem): boolean => {
  const [{ A, b, C }, terms] = [problem, activeTerms(problem)]
  const operators = [A, ...(C ? [C] : []), ...terms.map(operatorOf)]
  return operators.some((M) => !structureOf(M).real) || [b, ...terms.map(({ prior }) => prior)].some((v) => v?.im)
}

export const hasRealUnknown = ({ constraint }: Problem): boolean => constraint?.real === true || isBounded(constraint)

const scaled = (row: Row, factor: number): Row =>
  factor === 1
    ? row
    : {
        ...row,
        values: row.values.map((value) => value * factor),
        offset: row.offset * factor,
        offsetTail: row.offsetTail * factor,
      }

const groupsOf = ({ F, grouping, parts, weights, tau }: PenaltyTerm, rows: ReadonlyArray<Row>): Array<Group> => {
  const [size, count] = [sizeOf(F.codomain), sizeOf(grouping.shape)]
  const planes = countTo(rows.length / size)
  const members = (g: number, own: ReadonlyArray<number>): Array<Row> => {
    const rowsAt = (entry: number): Array<Row> => own.map((plane) => rows[plane * size + entry])
    if (grouping._tag === "entries") return rowsAt(g)
    if (grouping._tag === "axis") {
      const { length, inner } = axisView(F.codomain, grouping.axis)
      return countTo(length).flatMap((k) => rowsAt((Math.floor(g / inner) * length + k) * inner + (g % inner)))
    }
    const { starts, indices, re } = grouping.members
    return [...indices.subarray(starts[g], starts[g + 1])].flatMap((entry, k) =>
      rowsAt(entry).map((row) => scaled(row, Math.sqrt(re[starts[g] + k]))),
    )
  }
  return (parts ? [[0], planes.slice(1)] : [planes])
    .flatMap((own, k) =>
      countTo(count).map((g) => ({ rows: members(g, own), weight: tau * (weights?.re[k * count + g] ?? 1) })),
    )
    .filter(({ weight }) => weight > 0)
}

/** Bounds that leave no room are equations. */
const boxOf = ({ lower, upper }: Bounds, places: ReadonlyArray<number>): { box: Bounds; fixed: Array<Row> } => {
  const [least, most] = [lower, upper].map((bound) => Float64Array.from(places, (place) => boundAt(bound, place)))
  const fixed = countTo(places.length).filter((j) => least[j] === most[j])
  const rows = fixed.map((j) => rowOf([j], [1], least[j]))
  for (const j of fixed) [least[j], most[j]] = [-Infinity, Infinity]
  return { box: { lower: least, upper: most }, fixed: rows }
}

/** Where the entries that the support leaves free lie in the flattened x. */
export const placesOf = ({ A, constraint }: Problem, complexUnknown: boolean): Array<number> => {
  const n = sizeOf(A.domain)
  const support = constraint?.support && broadcast(constraint.support, A.domain)
  return countTo(complexUnknown ? 2 * n : n).filter((j) => !support || support.re[j % n] || support.im?.[j % n])
}

/** The nearest point within the bounds. */
export const clamped = ({ nonNegative, box }: Form, x: Float64Array): Float64Array =>
  x.map((value, j) =>
    box ? Math.min(Math.max(value, box.lower[j]), box.upper[j]) : nonNegative ? Math.max(value, 0) : value,
  )

export const isVoid = ({ indices, offset }: Row): boolean => indices.length === 0 && offset === 0

/** The problem must be writable. */
export function* translate(problem: Problem): Work<Translation> {
  const { A, b, C, constraint } = problem
  const complex = isComplexProblem(problem)
  const complexUnknown = complex && !hasRealUnknown(problem)
  const places = placesOf(problem, complexUnknown)
  const columnAt = new Int32Array((complex ? 2 : 1) * sizeOf(A.domain)).fill(-1)
  places.forEach((place, column) => (columnAt[place] = column))
  const restricted = (row: Row): Row =>
    places.length === columnAt.length
      ? row
      : {
          ...row,
          indices: row.indices.map((j) => columnAt[j]).filter((j) => j >= 0),
          values: row.values.filter((_, k) => columnAt[row.indices[k]] >= 0),
        }
  const about = (prior: Vec | undefined): ((row: Row) => Row) => {
    const center = prior && flatten(prior, complex)
    return (row) => restricted(center ? centered(row, center) : row)
  }

  const lessOffset = (rows: ReadonlyArray<Row>, offset: Vec): Array<Row> => {
    const observed = flatten(offset, complex)
    return rows.map((row, i) => restricted(rowOf(row.indices, row.values, observed[i])))
  }

  const loss = lossTermOf(problem)
  const raw = loss ? [] : lessOffset(yield* materialize(A, complex), b)
  const noise = C && !loss && (yield* squaresOf("C", yield* materialize(C, complex)))
  const white = noise ? yield* decorrelate(noise, raw, places.length) : raw
  const weighted = white.map((row, i) => ({ row, weight: noise ? 1 / noise[i].weight : 1 }))
  const data = weighted.filter(({ weight }) => Number.isFinite(weight))
  const equations = weighted.filter(({ row, weight }) => !Number.isFinite(weight) && !isVoid(row)).map(({ row }) => row)

  const squares = [...data]
  const norms: Array<Form["norms"][number]> = []
  let least = 0
  for (const term of [...activeTerms(problem), ...(loss ? [loss] : [])]) {
    const [rows, shift] = [yield* materialize(operatorOf(term), complex), about(term.prior)]
    if (term._tag === "quadratic") {
      for (const { row, weight } of yield* squaresOf("R", rows))
        if (weight > 0) squares.push({ row: shift(row), weight: term.tau * weight })
      continue
    }
    if (term._tag !== "potential") continue
    const affine = term.offset ? lessOffset(rows, term.offset) : rows.map(shift)
    const [profile, groups] = [profileOf(term.potential), groupsOf(term, affine)]
    least += groups.reduce((sum, { weight }) => sum + weight * profile.least, 0)
    const live = groups
      .map(({ rows, weight }) => ({ rows: rows.filter((row) => !isVoid(row)), weight }))
      .filter(({ rows }) => rows.length)
    if (exponentOf(term.potential) === 2)
      live.forEach(({ rows, weight }) => rows.forEach((row) => squares.push({ row, weight })))
    else if (live.length) norms.push({ profile, groups: live })
  }
  const bounds = boundsOf(constraint, A.domain)
  const nonNegative = bounds !== undefined && isSign(bounds)
  const { box, fixed } = bounds && !nonNegative ? boxOf(bounds, places) : { box: undefined, fixed: [] }
  const form = { columns: places.length, squares, norms, equations: [...equations, ...fixed], nonNegative, box }
  return { form, data, least, complexUnknown, places }
}
