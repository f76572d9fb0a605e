import { readFileSync } from "node:fs"
import { Loss, Op, Penalty, Vec } from "schur"
import { Io } from "schur/io"
import { expect, test } from "vitest"
import { failure, run } from "../../support/values.ts"

const [A, b] = [Op.identity([2, 2]), Vec.real([4, 0, 1, 9], [2, 2])]

test("the stored form of losses, bounds and kinds of terms keeps its meaning", async () => {
  const text = readFileSync(new URL("../fixtures/version-1-terms.json", import.meta.url), "utf8")
  const penalty = Penalty.sum(
    Penalty.nuclear(A, { tau: 0.1, axis: 0, block: 2 }),
    Penalty.tgv([2, 2], { tau: 0.2, ratio: 3, axes: [1] }),
    Penalty.lp(A, { tau: 0.3, p: 1, parts: "separate" }),
  )
  const constraint = { lower: 0, upper: Vec.real([5, Infinity]) }
  const problem = { A, b, loss: Loss.poisson({ background: 0.5 }), penalty, constraint }
  const plain = ({ penalty, ...rest }) => [
    rest,
    Penalty.terms(penalty).map(({ potential, ...keys }) => [keys, potential?.p]),
  ]
  for (const source of [text, await run(Io.encodeProblem(problem, { method: "pdhg" }))]) {
    const decoded = await run(Io.decodeProblem(source))
    expect([plain(decoded.problem), decoded.options]).toEqual([plain(problem), { method: "pdhg" }])
  }
})

test.each([Loss.l1, Loss.huber(2), Loss.within(0), Loss.poisson(), Loss.poisson({ background: b })])(
  "%s comes back",
  async (loss) => {
    const problem = { A, b, loss, constraint: { lower: -Infinity } }
    const { problem: back } = await run(Io.decodeProblem(await run(Io.encodeProblem(problem))))
    expect(back).toEqual(problem)
    expect(back.loss).not.toEqual(Loss.huber(3))
  },
)

test("a user's own step has no stored form", async () => {
  const penalty = Penalty.proximal(A, { tau: 1, prox: (v) => v })
  expect((await failure(Io.encodeProblem({ A, b, penalty }))).message).toMatch(/penalties\[0\].*given by functions/)
})

test.each([
  [{ loss: { name: "l3" } }, /loss\.name: expected one of l1/],
  [{ loss: { name: "huber" } }, /loss\.delta/],
  [{ constraint: { lower: 2, upper: 1 } }, /constraint: No x meets/],
  [{ penalties: [{ kind: "tv" }] }, /penalties\[0\]\.kind: expected one of nuclear, tgv/],
])("%j is refused at its place", async (part, message) => {
  const text = JSON.stringify({ version: 1, A: { op: "identity", shape: [1] }, b: [1], ...part })
  expect((await failure(Io.decodeProblem(text))).message).toMatch(message)
})
