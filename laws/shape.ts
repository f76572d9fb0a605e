import type { Vec } from "../src/index.ts"

export const sizeOf = (shape: Vec.Shape): number => shape.reduce((size, n) => size * n, 1)

export const sameShape = (a: Vec.Shape, b: Vec.Shape): boolean => a.join() === b.join()

export const range = (count: number): Array<number> => Array.from({ length: count }, (_, k) => k)

/** Every index of a shape, in row-major order. */
export const indicesOf = (shape: Vec.Shape): Array<Array<number>> =>
  shape.reduce<Array<Array<number>>>((heads, n) => heads.flatMap((head) => range(n).map((k) => [...head, k])), [[]])

export const modulo = (value: number, period: number): number => ((value % period) + period) % period
