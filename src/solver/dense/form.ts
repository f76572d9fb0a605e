/** A problem in real numbers, as convex terms of affine rows. */
import { structureOf } from "../../operator/core/simplify.ts"
import { operatorOf, type Term as PenaltyTerm } from "../../penalty/penalty.ts"
import { exponentOf } from "../../penalty/potential.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { countTo } from "../../runtime/matrix/qr.ts"
import { broadcast } from "../../vector/arithmetic.ts"
import { axisView, sizeOf } from "../../vector/shape.ts"
import type { Vec } from "../../vector/vec.ts"
import type { Problem } from "../problem/problem.ts"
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

export const isComplexProblem = (problem: Problem): boolean => {
  const [{ A, b, C }, terms] = [problem, activeTerms(problem)]
  const operators = [A, ...(C ? [C] : []), ...terms.map(operatorOf)]
  return operators.some((M) => !structureOf(M).real) || [b, ...terms.map(({ prior }) => prior)].some((v) => v?.im)
}

export const hasRealUnknown = ({ constraint }: Problem): boolean => Boolean(constraint?.real || constraint?.nonNegative)

const scaled = (row: Row, factor: number): Row =>
  factor === 1
    ? row
    : {
        ...row,
        values: row.values.map((value) => value * factor),
        offset: row.offset * factor,
        offsetTail: row.offsetTail * factor,
      }

const groupsOf = ({ F, grouping, weights, tau }: PenaltyTerm, rows: ReadonlyArray<Row>): Array<Group> => {
  const size = sizeOf(F.codomain)
  const parts = (entry: number): Array<Row> => (rows.length > size ? [rows[entry], rows[size + entry]] : [rows[entry]])
  const members = (g: number): Array<Row> => {
    if (grouping._tag === "entries") return parts(g)
    if (grouping._tag === "parts") return rows.slice(g, g + 1)
    if (grouping._tag === "axis") {
      const { length, inner } = axisView(F.codomain, grouping.axis)
      return countTo(length).flatMap((k) => parts((Math.floor(g / inner) * length + k) * inner + (g % inner)))
    }
    const { starts, indices, re } = grouping.members
    return [...indices.subarray(starts[g], starts[g + 1])].flatMap((entry, k) =>
      parts(entry).map((row) => scaled(row, Math.sqrt(re[starts[g] + k]))),
    )
  }
  return countTo(sizeOf(grouping.shape))
    .map((g) => ({ rows: members(g), weight: tau * (weights?.re[g] ?? 1) }))
    .filter(({ weight }) => weight > 0)
}

const placesOf = ({ A, constraint }: Problem, complexUnknown: boolean): Array<number> => {
  const n = sizeOf(A.domain)
  const support = constraint?.support && broadcast(constraint.support, A.domain)
  return countTo(complexUnknown ? 2 * n : n).filter((j) => !support || support.re[j % n] || support.im?.[j % n])
}

export const isVoid = ({ indices, offset }: Row): boolean => indices.length === 0 && offset === 0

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

  const observed = flatten(b, complex)
  const raw = (yield* materialize(A, complex)).map((row, i) => restricted(rowOf(row.indices, row.values, observed[i])))
  const noise = C && (yield* squaresOf("C", yield* materialize(C, complex)))
  const white = noise ? yield* decorrelate(noise, raw, places.length) : raw
  const weighted = white.map((row, i) => ({ row, weight: noise ? 1 / noise[i].weight : 1 }))
  const data = weighted.filter(({ weight }) => Number.isFinite(weight))
  const equations = weighted.filter(({ row, weight }) => !Number.isFinite(weight) && !isVoid(row)).map(({ row }) => row)

  const squares = [...data]
  const norms: Array<Form["norms"][number]> = []
  let least = 0
  for (const term of activeTerms(problem)) {
    const [rows, shift] = [yield* materialize(operatorOf(term), complex), about(term.prior)]
    if (term._tag === "quadratic") {
      for (const { row, weight } of yield* squaresOf("R", rows))
        if (weight > 0) squares.push({ row: shift(row), weight: term.tau * weight })
      continue
    }
    const [profile, groups] = [profileOf(term.potential), groupsOf(term, rows.map(shift))]
    least += groups.reduce((sum, { weight }) => sum + weight * profile.least, 0)
    const live = groups
      .map(({ rows, weight }) => ({ rows: rows.filter((row) => !isVoid(row)), weight }))
      .filter(({ rows }) => rows.length)
    if (exponentOf(term.potential) === 2)
      live.forEach(({ rows, weight }) => rows.forEach((row) => squares.push({ row, weight })))
    else if (live.length) norms.push({ profile, groups: live })
  }
  const form = { columns: places.length, squares, norms, equations, nonNegative: constraint?.nonNegative === true }
  return { form, data, least, complexUnknown, places }
}
