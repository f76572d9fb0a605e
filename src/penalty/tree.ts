import { checkOperator, type Operator } from "../operator/core/operator.ts"
import { Wavelet } from "../operator/kinds/wavelet.ts"
import * as check from "../vector/check.ts"
import { sizeOf, stridesOf } from "../vector/shape.ts"
import { group, type GroupOptions, type Penalty } from "./penalty.ts"

/** Each coefficient with its parent, one level coarser in the same band. The coarsest stand alone. */
const treeGroups = (W: Wavelet): Array<Array<number>> => {
  const { levels, axes } = W.options
  const corners = Array.from({ length: levels + 1 }, (_, level) => W.corner(level))
  const strides = stridesOf(W.domain)
  return Array.from({ length: sizeOf(W.domain) }, (_, flat) => {
    const index = strides.map((stride, axis) => Math.floor(flat / stride) % W.domain[axis])
    const level = corners.findIndex((corner) => index.some((i, axis) => i >= corner[axis]))
    if (level < 0 || level === levels) return [flat]
    const parent = index.reduce((sum, i, axis) => {
      if (!axes.includes(axis)) return sum + i * strides[axis]
      const [own, next] = [corners[level][axis], corners[level + 1][axis]]
      return sum + strides[axis] * (i < own ? Math.min(i >> 1, next - 1) : Math.min(next + ((i - own) >> 1), own - 1))
    }, 0)
    return [flat, parent]
  })
}

export const tree = (W: Operator, options: Omit<GroupOptions, "groups"> & { readonly p?: number }): Penalty => {
  const { overlap = "share" } = check.knownKeys("Penalty.tree", options, [
    "tau",
    "p",
    "overlap",
    "weights",
    "prior",
    "parts",
  ])
  if (!(checkOperator("Penalty.tree: W", W) instanceof Wavelet))
    check.reject("Penalty.tree: W", "made by Op.wavelet", W, String(W))
  return group(W, { ...options, overlap, groups: treeGroups(W as Wavelet) })
}
