/**
 * File formats, as bytes in and bytes out. The extension of a name picks the format, in any letter case.
 *
 * @module
 */
export { list, read } from "./read.ts"
export { write } from "./write.ts"
export type { Description, File, Limits, Precision, WriteOptions } from "./format.ts"
export type { ReadOptions, Variable } from "./read.ts"
