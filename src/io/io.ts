/**
 * File formats, as bytes in and bytes out. The extension of a name picks the format, in any letter case.
 * Problems and operators are read and written as JSON.
 *
 * @module
 */
export { decodeOperator, decodeProblem, encodeOperator, encodeProblem } from "./problems.ts"
export { list, read, readSparse } from "./read.ts"
export { readScan, scanOptions } from "./scan.ts"
export { write } from "./write.ts"
export type { Description, File, Limits, Precision, SparseMatrix, WriteOptions } from "./format.ts"
export type { DecodeOptions, Loader, ProblemFile } from "./problem/types.ts"
export type { ReadOptions, Variable } from "./read.ts"
export type { ScanFile } from "./scan.ts"
