import { compose } from "../operator/algebra/compose.ts"
import { reshape } from "../operator/algebra/identity.ts"
import { Sparse } from "../operator/kinds/sparse.ts"
import { Vec } from "../vector/vec.ts"
import type { Grouping } from "./grouping.ts"
import type { AnyTerm, Term } from "./penalty.ts"

export const overlaps = (term: AnyTerm): boolean =>
  term._tag === "potential" && term.grouping._tag === "lists" && !term.grouping.disjoint

/** An equal term whose groups do not overlap: its operator repeats each coefficient once for every group that has it. */
export const withDisjointGroups = (term: Term): Term => {
  if (term.grouping._tag !== "lists" || term.grouping.disjoint) return term
  const { members, shape } = term.grouping
  const { rows: count, starts, indices } = members
  let longest = 0
  for (let g = 0; g < count; g++) longest = Math.max(longest, starts[g + 1] - starts[g])
  // Groups of about one size are padded with zeros into columns, which the kernels shrink fastest.
  const padded = longest * count <= 2 * indices.length
  const rows = indices.map((_, k) => k)
  if (padded)
    for (let g = 0; g < count; g++)
      for (let k = starts[g]; k < starts[g + 1]; k++) rows[k] = (k - starts[g]) * count + g
  const codomain = padded ? [longest, count] : [indices.length]
  const size = padded ? longest * count : indices.length
  const repeat = new Sparse({
    shape: [size, members.columns],
    rows,
    columns: indices,
    values: new Vec([indices.length], members.re.map(Math.sqrt)),
  })
  const grouping: Grouping = padded
    ? { _tag: "axis", shape, axis: 0 }
    : {
        _tag: "lists",
        shape,
        overlap: "repeat",
        disjoint: true,
        members: { rows: count, columns: size, starts, indices: rows, re: members.re.map(() => 1) },
      }
  return {
    ...term,
    grouping,
    F: compose(reshape([size], codomain), repeat, reshape(term.F.codomain, [members.columns]), term.F),
  }
}
