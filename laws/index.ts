export * as Arbitrary from "./arbitrary/index.ts"
export * as Laws from "./laws.ts"
/** The fast-check that the laws run on, so that writing an arbitrary needs no second copy of it. */
export { default as fc } from "fast-check"
