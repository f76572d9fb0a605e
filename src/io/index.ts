export * as Io from "./io.ts"
export { FormatError } from "./error.ts"
