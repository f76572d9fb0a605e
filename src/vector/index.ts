/**
 * Immutable N-dimensional arrays, real or complex, in row-major order.
 *
 * @module
 */
export { abs, add, conjugate, dot, multiply, norm, scale, subtract } from "./arithmetic.ts"
export { slice, stack, transpose } from "./axes.ts"
export { random } from "./random.ts"
export { complex, isReal, real, reshape, toArrays, zeros } from "./vec.ts"
export type { Complex, Vec } from "./vec.ts"
export type { Shape } from "./shape.ts"
