/** From dropped files to k-space. */
import * as Effect from "effect/Effect"
import { Io } from "schur/io"
import type { Contents, Source } from "../protocol.ts"
import { guessAxes } from "./axes.ts"
import { Refusal } from "./refusal.ts"

const bytesOf = (file: File): Effect.Effect<Io.File, Refusal> =>
  Effect.tryPromise({
    try: async () => ({ name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) }),
    catch: () =>
      new Refusal({
        message: `${file.name}: The browser cannot read it. It may be a folder, too large, or changed since it was chosen.`,
      }),
  })

const sizeOf = ({ shape }: Io.Description): number => shape.reduce((a, b) => a * b, 1)

const likeliestFirst = (a: Io.Description, b: Io.Description): number =>
  Number(!a.kspaceAxes) - Number(!b.kspaceAxes) || Number(b.complex) - Number(a.complex) || sizeOf(b) - sizeOf(a)

export const open = Effect.fnUntraced(function* (
  source: Source,
): Effect.fn.Return<{ scan: Io.ScanFile; contents: Contents }, Error> {
  const file = { ...(yield* bytesOf(source.file)), beside: yield* Effect.forEach(source.beside, bytesOf) }
  const arrays = (yield* Io.list(file)).filter(
    (array) => sizeOf(array) > 0 && array.shape.filter((n) => n > 1).length >= 2,
  )
  if (arrays.length === 0)
    return yield* new Refusal({
      message: `${file.name}: The file holds no array with two or more axes, so there is no image to make.`,
    })
  const variable = source.variable ?? arrays.toSorted(likeliestFirst)[0].name
  const scan = yield* Io.readScan(file, variable ? { variable } : {})
  const variables = arrays.map(({ name, shape }) => ({ name, shape }))
  return {
    scan,
    contents: { variables, variable, axes: scan.companions?.trajectory ? [] : yield* guessAxes(scan.kspace) },
  }
})
