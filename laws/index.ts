export * as Arbitrary from "./arbitrary/index.ts"
export * as Laws from "./laws.ts"
