import assert from "node:assert"
import { inspect, isDeepStrictEqual } from "node:util"
import { Equal } from "effect"
import { InputError, Op, Vec } from "schur"
import { expect, test } from "vitest"
import { overwriteReachable } from "../support/reachable.ts"

const v = Vec.real([1, 2, 3, 4], [2, 2])
const z = Vec.complex([1, 2], [3, -4])

test("a vector prints as a summary, also inside an object", () => {
  expect(inspect({ v })).toBe("{ v: Vec[2×2] real (1, 2, 3, 4) }")
  expect(`${z}`).toBe("Vec[2] complex (1 + 3i, 2 - 4i)")
  expect(inspect(Vec.fromFunction([1000], ([i]) => 1 / i))).toBe(
    "Vec[1000] real (Infinity, 1, 0.5, 0.333333, 0.25, 0.2, …)",
  )
})

test("nothing that a vector shows can change it", () => {
  const target = Vec.complex([1, 2], [3, -4])
  overwriteReachable(target)
  expect(Vec.toArrays(target)).toEqual({ shape: [2], re: Float64Array.of(1, 2), im: Float64Array.of(3, -4) })
})

test.each([
  ["a real part", Vec.complex([1, 5], [3, -4])],
  ["an imaginary part", Vec.complex([1, 2], [3, 5])],
  ["being real", Vec.real([1, 2])],
  ["the shape", Vec.reshape(z, [1, 2])],
])("deep comparisons tell vectors apart by %s", (_, other) => {
  const twin = Vec.complex([1, 2], [3, -4])
  expect(twin).toStrictEqual(z)
  expect(other).not.toEqual(z)
  assert.notDeepEqual(other, z)
  for (const same of [isDeepStrictEqual, Equal.equals]) expect([same(twin, z), same(other, z)]).toEqual([true, false])
})

test("a clone and JSON keep the entries", () => {
  expect(Vec.norm(structuredClone(v))).toBe(Vec.norm(v))
  expect(Vec.reshape(structuredClone(z), z.shape)).toStrictEqual(z)
  expect(JSON.parse(JSON.stringify(z))).toEqual({ _tag: "Vec", shape: [2], re: [1, 2], im: [3, -4] })
})

test.each([
  ["add", z],
  ["subtract", z],
  ["multiply", z],
  ["dot", Vec.stack([z, z])],
  ["scale", 2],
  ["scale", { re: 0, im: 1 }],
  ["reshape", [4]],
  ["slice", 1, 0],
  ["transpose", [1, 0]],
  ["map", Math.sqrt],
  ["mapComplex", ({ re }) => -re],
])("%s gives the same in a pipe", (name, ...rest) => {
  expect(v.pipe(Vec[name](...rest))).toEqual(Vec[name](v, ...rest))
})

test("functions of vectors still serve as callbacks", () => {
  expect([z, z, z].reduce(Vec.add)).toEqual(Vec.complex([3, 6], [9, -12]))
})

test("map and fromFunction give complex vectors exactly when an entry is complex", () => {
  expect(Vec.map(v, (x, i) => x * i)).toEqual(Vec.real([0, 2, 6, 12], [2, 2]))
  expect(Vec.map(Vec.complex([2], [0]), (x) => x * x)).toEqual(Vec.real([4]))
  expect(Vec.map(Vec.real([4, -9]), (x) => (x < 0 ? { re: 0, im: 3 } : 2))).toEqual(Vec.complex([2, 0], [0, 3]))
  expect(Vec.mapComplex(z, ({ re, im }) => ({ re: im, im: re }))).toEqual(Vec.complex([3, -4], [1, 2]))
  expect(Vec.mapComplex(Vec.real([5]), ({ re, im }) => re + im)).toEqual(Vec.real([5]))
  expect(Vec.fromFunction([2, 1, 2], ([i, j, k]) => 10 * i + j + k)).toEqual(Vec.real([0, 1, 10, 11], [2, 1, 2]))
  expect(Vec.fromFunction([], () => 7)).toEqual(Vec.real([7], []))
})

test.each([
  ["Vec.mapComplex gives f each entry", () => Vec.map(z, (x) => x)],
  ["at flat index 2 must be a number or { re, im }, but is undefined", () => Vec.map(v, (x) => [0, 1, 2][x])],
  ["but is true", () => Vec.fromFunction([2], () => true)],
  ["must be a number or { re, im }", () => Vec.mapComplex(z, ({ re }) => ({ re }))],
  ["Vec.map: f must be a function", () => Vec.map(v)],
  ["Vec.scale: the factor", () => Vec.scale(v)],
  ["Vec.slice: the index", () => Vec.slice(v, 0)],
  ["Vec.add: the second vector", () => Vec.add(v, [1, 2])],
  ["Vec.norm: the argument", () => Vec.norm([1, 2])],
])("refuses: %s", (text, act) => {
  expect(act).toThrow(InputError)
  expect(act).toThrow(text)
})

test.each([
  [{ _tag: "ShapeError", expected: [2, 2], found: [2] }, () => Vec.dot(v, z)],
  [{ _tag: "InputError", argument: "Vec.slice: the index", found: 5 }, () => Vec.slice(v, 0, 5)],
  [{ _tag: "InputError", found: [1, 2] }, () => Vec.norm([1, 2])],
  [{ _tag: "InputError", found: 42 }, () => Op.adjoint(42)],
  [{ _tag: "MemoryError", bytes: 2 ** 43 }, () => Vec.zeros([2 ** 20, 2 ** 20])],
])("an error carries %j", (fields, act) => {
  expect(act).toThrow(expect.objectContaining(fields))
})
