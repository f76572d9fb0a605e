import * as Effect from "effect/Effect"
import { Op, Vec } from "schur"
import { Io } from "schur/io"
import { expect, test } from "vitest"
import { kinds } from "../../src/io/problem/operators.ts"
import { everyKind } from "./every-kind.ts"

const [F, L] = [Op.fourier([3]), Op.laplacian([3])]

test("the samples cover every kind", () => {
  expect(
    everyKind()
      .map((A) => A._tag)
      .sort(),
  ).toEqual([...Object.keys(kinds), "custom"].sort())
})

test.each(everyKind().filter((A) => A._tag !== "custom"))("a case gets the keys of the file: $_tag", async (A) => {
  const { op, ...written } = JSON.parse(await Effect.runPromise(Io.encodeOperator(A))).operator
  const keys = Op.match(A, { [op]: (fields) => Object.keys(fields), orElse: () => [] })
  expect(keys.sort()).toEqual(Object.keys(written).sort())
})

test("a kind without a case goes to orElse, which is required", () => {
  expect(F.pipe(Op.match({ scale: () => undefined, orElse: (node) => node }))).toBe(F)
  expect(() => Op.match(F, { fourier: () => 1 })).toThrow(/orElse must be a function/)
})

test("a fold visits the expression as written, from the leaves up", () => {
  const A = Op.add(Op.compose(Op.adjoint(F), F), Op.scale(L, 2))
  expect(Op.children(A).map(String)).toEqual(["fourier[3]ᴴ · fourier[3]", "2 · laplacian[3]"])
  expect(Op.fold(A, (node, results) => `${node._tag}(${results})`)).toBe(
    "add(compose(adjoint(fourier()),fourier()),scale(laplacian()))",
  )
})

test("pipes build what the direct calls do", () => {
  const x = Vec.real([1, 2, 4])
  expect(L.pipe(Op.scale(2), Op.andThen(F))).toEqual(Op.compose(F, Op.scale(L, 2)))
  expect([x.pipe(Op.apply(L)), L.pipe(Op.apply(x))]).toEqual([Vec.real([0, -1, 6]), Vec.real([0, -1, 6])])
  expect([F, L].map(Op.scale)).toEqual([Op.scale(F, 0), Op.scale(L, 1)])
  expect(() => Op.scale(F)).toThrow(/factor/)
})

test("a mismatch carries both shapes", () => {
  const Z = Op.zero([3], [5])
  for (const combine of [Op.compose, Op.add, Op.hstack])
    expect(Op.attempt(() => combine(F, Z)).left).toMatchObject({ expected: [3], found: [5] })
})
