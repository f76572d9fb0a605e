export * as Mri from "./mri.ts"
