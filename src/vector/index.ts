/**
 * Immutable N-dimensional arrays, real or complex, in row-major order.
 *
 * @module
 */
export {
  abs,
  add,
  conjugate,
  dot,
  isReal,
  map,
  mapComplex,
  multiply,
  norm,
  reshape,
  scale,
  slice,
  stack,
  subtract,
  toArrays,
  transpose,
} from "./call-forms.ts"
export { fromFunction } from "./map.ts"
export { random } from "./random.ts"
export { complex, real, zeros } from "./vec.ts"
export type { Complex, Vec } from "./vec.ts"
export type { Shape } from "./shape.ts"
