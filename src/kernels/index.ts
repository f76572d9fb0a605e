/**
 * The hot loops, in AssemblyScript. A kernel does the work items from `from` to `to`, in any order and on any thread,
 * with that thread's `scratch`. It keeps no state and allocates nothing. A complex array is two planes of reals.
 */
export { choleskyFactor, choleskySolve, incompleteSolve } from "./cholesky"
export { addGram, coilFilter } from "./coils"
export { fanIn, fanOut, multiply } from "./diagonal"
export { fft, fourierFilter } from "./fft"
export { eliminate, rowCombinations, rowProducts, sparseProduct, transpose } from "./matrix"
export { groupSquares, powerShrinkage, powerSum, powerWeights, softThreshold } from "./penalty"
export { interpolate, packPairs, spread, unpackPairs } from "./spreading"
export { interpolateSingle, packSingle, spreadSingle, unpackSingle } from "./spreading-single"
export { haarStep, runningSum, stencil } from "./stencil"
export { clamp, combine, combine3, dot, fill, reciprocal, scale, squaredDistance, stepSums } from "./vector"
export { filterBank, filterBanks } from "./wavelet"
export { kernelWeights, sampleGrid, spreadOnGrid } from "./gridding"
export { matchPatches, shrinkPatches } from "./patches"
export { singularShrinkage } from "./singular"
export { dualUpdate, primalUpdate, splitUpdate } from "./splitting"
export { pivotedSteps, reflectColumn, rotateRows, trailingProducts } from "./householder"
export { backProject, project } from "./radon"
