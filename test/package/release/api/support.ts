import assert from "node:assert/strict"
import { Vec } from "schur"

/** Checks the real parts of a vector, and the imaginary ones, which are 0 unless given. */
export const holds = (v: Vec.Vec, re: Array<number>, im = re.map(() => 0), tolerance = 1e-9): void => {
  const found: { shape: Array<number>; re: Float64Array; im: Float64Array } = Vec.toArrays(v)
  assert.equal(found.re.length, re.length)
  re.forEach((value, k) => near(found.re[k], value, tolerance))
  im.forEach((value, k) => near(found.im[k], value, tolerance))
}

export const near = (found: number, expected: number, tolerance = 1e-9): void =>
  assert.ok(Math.abs(found - expected) <= tolerance, `${found} is not ${expected}`)
