import * as Effect from "effect/Effect"
import { type FormatError, Io } from "schur/io"
import type { Download } from "../protocol.ts"
import type { Result } from "./solve.ts"

export const save = ({ x, white, problem, options }: Result, download: Download): Effect.Effect<Blob, FormatError> =>
  download === "json"
    ? Effect.map(Io.encodeProblem(problem, options), (text) => new Blob([text], { type: "application/json" }))
    : Effect.map(Io.write(`image.${download}`, x, { white, axes: [0, 1] }), ([{ bytes }]) => new Blob([bytes.slice()]))
