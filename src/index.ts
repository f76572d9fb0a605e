export * as Vec from "./vector/index.ts"
export { InputError, MemoryError, ShapeError } from "./vector/errors.ts"
