import type { SparseMatrix } from "../runtime/matrix/sparse-matrix.ts"
import * as check from "../vector/check.ts"
import { InputError } from "../vector/errors.ts"
import { checkAxis, type Shape, sizeOf } from "../vector/shape.ts"

/** Lists of flat indices, which may overlap; or every line along an axis. */
export type Groups = ReadonlyArray<ArrayLike<number>> | { readonly axis: number }

/** An entry in several groups counts in full in each ("repeat"), or is divided by their number ("share"). */
export type Overlap = "repeat" | "share"

/** The groups of a term. `shape` is that of an array with one number per group. */
export type Grouping =
  | { readonly _tag: "entries"; readonly shape: Shape }
  | { readonly _tag: "axis"; readonly shape: Shape; readonly axis: number }
  | {
      readonly _tag: "lists"
      readonly shape: Shape
      /** Takes the squares of the entries to the squared norms of the groups. */
      readonly members: SparseMatrix
      readonly overlap: Overlap
      readonly disjoint: boolean
    }

const fromLists = (lists: ReadonlyArray<ArrayLike<number>>, size: number, overlap: Overlap): Grouping => {
  check.integer("The number of groups", lists.length, 1)
  const starts = new Int32Array(lists.length + 1)
  const checked = lists.map((list, g) => check.indices(`groups[${g}]`, list, size))
  checked.forEach((list, g) => (starts[g + 1] = starts[g] + list.length))
  const [indices, counts, lastGroup] = [
    new Int32Array(starts[lists.length]),
    new Int32Array(size),
    new Int32Array(size).fill(-1),
  ]
  checked.forEach((list, g) => {
    if (list.length === 0)
      throw new InputError({
        message: `groups[${g}] is empty. Every group needs at least one index.`,
        argument: `groups[${g}]`,
        expected: "at least one index",
        found: lists[g],
      })
    indices.set(list, starts[g])
    for (const index of list) {
      if (lastGroup[index] === g)
        throw new InputError({
          message: `groups[${g}] names the index ${index} twice.`,
          argument: `groups[${g}]`,
          expected: "distinct indices",
          found: lists[g],
        })
      lastGroup[index] = g
      counts[index]++
    }
  })
  const re = new Float64Array(indices.length).map((_, k) => (overlap === "share" ? counts[indices[k]] ** -2 : 1))
  const members = { rows: lists.length, columns: size, starts, indices, re }
  return { _tag: "lists", shape: [lists.length], members, overlap, disjoint: counts.every((count) => count <= 1) }
}

export const groupingOf = (shape: Shape, groups: Groups | undefined, overlap: Overlap = "repeat"): Grouping => {
  check.oneOf("overlap", overlap, ["repeat", "share"])
  if (groups === undefined) return { _tag: "entries", shape }
  if (Array.isArray(groups)) return fromLists(groups, sizeOf(shape), overlap)
  const axis = checkAxis("groups", shape, check.knownKeys("groups", groups as { axis: number }, ["axis"]).axis)
  return { _tag: "axis", shape: shape.toSpliced(axis, 1), axis }
}

/** The groups as a user would give them. */
export const groupsOf = (grouping: Grouping): Groups | undefined => {
  if (grouping._tag !== "lists") return grouping._tag === "axis" ? { axis: grouping.axis } : undefined
  const { rows, starts, indices } = grouping.members
  return Array.from({ length: rows }, (_, g) => [...indices.subarray(starts[g], starts[g + 1])])
}
