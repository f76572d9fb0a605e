/** The worker: it holds the data, and answers the page's calls. */
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import type { Io } from "schur/io"
import type { Calls, Input, Method, Outcome, Output, Preview, Progress, Reply, Request } from "../protocol.ts"
import { cartesian } from "./cartesian.ts"
import { halbach } from "./halbach.ts"
import { type Model, previewOf } from "./model.ts"
import { offGrid } from "./off-grid.ts"
import { open } from "./open.ts"
import { preload } from "./preload.ts"
import { Refusal } from "./refusal.ts"
import { save } from "./save.ts"
import { type Result, solve } from "./solve.ts"

type Handlers = {
  readonly [Name in keyof Calls]: (
    input: Input<Name>,
    onProgress: (progress: Progress) => void,
  ) => Effect.Effect<Output<Name>, Error>
}

const loaded = Effect.runPromise(preload)
const results = new Map<Method, Result>()
let scan: Io.ScanFile | undefined
let model: Model | undefined
let current = new AbortController()

const adopt = (next: Model): Preview => previewOf((model = next))
const missing = (what: string): Effect.Effect<never, Refusal> =>
  Effect.fail(new Refusal({ message: `There is no ${what} yet.` }))

const handlers: Handlers = {
  simulate: () => Effect.sync(() => adopt(halbach())),
  open: (source) =>
    Effect.map(open(source), (opened) => {
      scan = opened.scan
      return opened.contents
    }),
  arrange: (axes) => {
    if (!scan) return missing("file")
    const trajectory = scan.companions?.trajectory
    return Effect.map(trajectory ? offGrid(scan, trajectory) : cartesian(scan.kspace.values, axes), adopt)
  },
  solve: (settings, onProgress) => {
    if (!model) return missing("scan")
    results.clear()
    return Effect.as(
      solve(model, settings, { onProgress, onResult: (method, result) => results.set(method, result) }),
      null,
    )
  },
  cancel: () => Effect.succeed(null),
  save: ({ method, download }) => {
    const result = results.get(method)
    return result ? save(result, download) : missing("image")
  },
}

const outcomeOf = <Value>(exit: Exit.Exit<Value, Error>): Outcome<Value> => {
  if (Exit.isSuccess(exit)) return { kind: "done", value: exit.value }
  if (Cause.hasInterruptsOnly(exit.cause)) return { kind: "canceled" }
  const error = Cause.squash(exit.cause)
  return { kind: "failed", message: error instanceof Error ? error.message : String(error) }
}

const answer = async <Name extends keyof Calls>({ id, name, input }: Request<Name>): Promise<void> => {
  const reply = (message: Reply): void => postMessage(message)
  if (name !== "save") {
    current.abort()
    current = new AbortController()
  }
  const work = Effect.andThen(
    Effect.promise(() => loaded),
    () => handlers[name](input, (progress) => reply({ id, kind: "progress", progress })),
  )
  reply({ id, ...outcomeOf(await Effect.runPromiseExit(work, name === "save" ? {} : { signal: current.signal })) })
}

addEventListener("message", ({ data }: MessageEvent<Request>) => void answer(data))
