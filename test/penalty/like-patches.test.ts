import { Op, Penalty, Vec } from "schur"
import { expect, test } from "vitest"
import { groupsOf } from "../../src/penalty/patch-groups.ts"
import { expectClose } from "../support/values.ts"

const [rows, columns] = [41, 19]
const shape = [rows, columns]
const [guide, v] = [1, 2].map((seed) => Vec.scale(Vec.random(shape, { seed }), 2))
const entries = (x) => Vec.toArrays(x).re
const positionOf = (offset) => [Math.floor(offset / columns), offset % columns]
const groupsFor = (side, members) =>
  groupsOf(entries(guide), 1, { planes: 1, depth: 1, rows, columns }, side, members).offsets

test("each group has the nearest patches within reach, its own first", () => {
  const offsets = groupsFor(6, 4)
  const all = entries(Op.apply(Op.patches(shape, { size: 6 }), guide))
  const patchAt = ([i, j]) => all.subarray(36 * (i * (columns - 5) + j)).slice(0, 36)
  for (const first of [0, 4 * 17, offsets.length - 4]) {
    const own = positionOf(offsets[first])
    const distance = (place) => patchAt(place).reduce((sum, value, k) => sum + (value - patchAt(own)[k]) ** 2, 0)
    const near = Array.from({ length: rows * columns }, (_, at) => positionOf(at))
      .filter(
        ([i, j]) => i <= rows - 6 && j <= columns - 6 && Math.max(Math.abs(i - own[0]), Math.abs(j - own[1])) <= 10,
      )
      .map((place) => [distance(place), place])
    expect([...offsets.subarray(first, first + 4)].map(positionOf)).toEqual(
      near
        .sort((a, b) => a[0] - b[0])
        .slice(0, 4)
        .map(([, place]) => place),
    )
  }
})

test.each([
  [4, 16],
  [6, 8],
  [8, 2],
])("with a side of %d and %d members, the kernel is what the public operators give", (side, members) => {
  const offsets = groupsFor(side, members)
  const P = Op.patches(shape, { size: side, positions: [...offsets].map(positionOf) })
  const stacked = [offsets.length / members, members, side, side]
  const T = Op.compose(
    Op.wavelet(stacked, { family: "haar", axes: [1], levels: Math.log2(members) }),
    Op.dct(stacked, { axes: [2, 3] }),
  )
  const gather = Op.compose(Op.reshape(P.codomain, stacked), P)
  const [c, p] = [v, guide].map((x) => Op.apply(Op.compose(T, gather), x))
  const gains = Vec.map(p, (value) => value ** 2 / (value ** 2 + 0.5 * 1.5 ** 2))
  const passed = Array.from({ length: stacked[0] }, (_, g) => Vec.norm(Vec.slice(gains, 0, g)) ** 2)
  const taper = (i) => Math.sin((Math.PI * (i + 0.5)) / side) ** 0.7
  const weights = Vec.fromFunction(stacked, ([g, , i, j]) => (taper(i) * taper(j)) / (1 + passed[g]))
  const spread = (patches) => Op.apply(Op.adjoint(gather), patches)
  const top = spread(Vec.multiply(weights, Op.apply(Op.adjoint(T), Vec.multiply(gains, c))))
  const { prox } = Penalty.likePatches(guide, { deviation: 1.5, side, members })
  // The kernel works in float32.
  expectClose(
    prox(v, 0.5),
    Vec.multiply(
      top,
      Vec.map(spread(weights), (sum) => 1 / sum),
    ),
    1e-5,
  )
})

test("a step of 0 changes nothing, in any layout of a complex volume", () => {
  const volume = Vec.random([12, 3, 2, 9], { seed: 1, complex: true })
  for (const shrink of ["soft", "wiener"])
    expectClose(Penalty.likePatches(volume, { deviation: 1, axes: [0, 1, 3], shrink }).prox(volume, 0), volume, 1e-5)
})

test.each([
  [{ deviation: 0 }, /deviation/],
  [{ deviation: Vec.real([1, 2]) }, /deviation/],
  [{ deviation: 1, axes: [0] }, /axes of space/],
  [{ deviation: 1, side: 5 }, /side/],
  [{ deviation: 1, members: 3 }, /members/],
])("%j is refused", (options, message) => expect(() => Penalty.likePatches(guide, options)).toThrow(message))
