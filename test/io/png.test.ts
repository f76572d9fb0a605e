import * as Effect from "effect/Effect"
import { decode } from "fast-png"
import { Io } from "schur/io"
import { expect, test } from "vitest"
import { complex, real, zeros } from "../../src/vector/vec.ts"

const picture = async (values, options?) => {
  const { width, height, data } = decode((await Effect.runPromise(Io.write("a.PNG", values, options)))[0].bytes)
  return Array.from({ length: height }, (_, row) => [...data.slice(row * width, (row + 1) * width)])
}

test("shows magnitudes, with the largest as white and axis 0 running down", async () => {
  expect(await picture(complex([3, 0, -1, 0, 0, 0], [4, 2, 0, 0, -3, 0], [2, 3]))).toEqual([
    [255, 102, 51],
    [0, 153, 0],
  ])
})

test("a volume becomes a montage on one gray scale", async () => {
  const volume = real([1, 2, 3, 4, 5, 6], [1, 2, 3])
  expect(await picture(volume, { axes: [0, 1], white: 255 })).toEqual([
    [1, 4, 2, 5],
    [3, 6, 0, 0],
  ])
  expect(await picture(volume, { white: 255 })).toEqual([
    [1, 2, 3],
    [4, 5, 6],
  ])
})

test("zeros, NaN and infinity do not spoil the scale", async () => {
  expect(await picture(zeros([2]))).toEqual([[0, 0]])
  expect(await picture(real([NaN, Infinity, 5, 1]))).toEqual([[0, 255, 255, 51]])
})

test.each([
  ["a.png", zeros([0, 3]), {}, /empty array/],
  ["a.png", zeros([2, 2]), { axes: [0] }, /two axes/],
  ["a.png", zeros([2, 2]), { white: 0 }, /white must be/],
  ["a.jpg", zeros([2, 2]), {}, /\.npy or \.png/],
])("refusal %#", async (name, values, options, message) => {
  expect((await Effect.runPromise(Effect.flip(Io.write(name, values, options)))).message).toMatch(message)
})
