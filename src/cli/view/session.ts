/** One run at a time of whatever is being viewed, and what the page gets to see of it. */
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import * as Queue from "effect/Queue"
import type { File } from "../../io/format.ts"
import type { View } from "../recon/views.ts"
import type { Findings, Settings, State, Volume } from "./protocol.ts"

/** How a run tells of itself. */
export interface Stage {
  tell(findings: Partial<Findings>): void
  /** Each view is encoded only when the page asks for it. */
  show(views: ReadonlyArray<View>, encode: (view: View) => Effect.Effect<File, Error>): void
}

export interface Subject extends Pick<State, "title" | "penalties" | "untuned" | "settings" | "pair" | "saveAs"> {
  /** Gives the way to save its image. */
  run(settings: Settings, stage: Stage): Effect.Effect<Effect.Effect<File, Error>, Error>
}

export type Request = Settings | "cancel"

const NOTHING: Findings = {
  axes: [],
  oriented: false,
  warnings: [],
  facts: [],
  command: "",
  curves: [],
  progress: { label: "reading", fraction: 0 },
}

export class Session {
  state: State
  /** By address: the volumes, and the image to save. */
  readonly files = new Map<string, Effect.Effect<File, Error>>()
  /** Called after each change. It is `urgent` unless only the progress has moved. */
  readonly listeners = new Set<(urgent: boolean) => void>()

  constructor(
    private readonly subject: Subject,
    private readonly requests: Queue.Queue<Request>,
  ) {
    const { run, ...known } = subject
    this.state = { ...known, ...NOTHING, run: 0, status: "running", error: "", volumes: [] }
  }

  ask(request: Request): void {
    Queue.offerUnsafe(this.requests, request)
  }

  /** Takes requests for ever. Each ends the run before it. */
  serve(): Effect.Effect<never> {
    return Effect.gen({ self: this }, function* () {
      let running = yield* Effect.forkChild(this.perform(this.subject.settings))
      for (;;) {
        const request = yield* Queue.take(this.requests)
        yield* Fiber.interrupt(running)
        if (request !== "cancel") running = yield* Effect.forkChild(this.perform(request))
        else if (this.state.status === "running") this.change({ status: "canceled" })
      }
    })
  }

  private change(changes: Partial<State>): void {
    this.state = { ...this.state, ...changes }
    const urgent = Object.keys(changes).some((key) => key !== "progress" && key !== "curves")
    for (const listener of this.listeners) listener(urgent)
  }

  private show(...[views, encode]: Parameters<Stage["show"]>): void {
    const volumes = views.map((view): Volume => {
      const { name, title, kind, range } = view
      const address = `/volumes/${this.state.run}/${name}.nii`
      this.files.set(
        address,
        Effect.suspend(() => encode(view)),
      )
      return { name, title, kind, range, address }
    })
    this.change({ volumes: [...this.state.volumes, ...volumes] })
  }

  /** The image of an earlier run goes at once, so that what is shown and saved always matches the command. */
  private perform(settings: Settings): Effect.Effect<void> {
    const stage: Stage = {
      tell: (findings) => this.change(findings),
      show: (views, encode) => this.show(views, encode),
    }
    const fail = (error: string): void => this.change({ status: "failed", error })
    return Effect.suspend(() => {
      this.files.clear()
      this.change({
        ...NOTHING,
        axes: this.state.axes,
        run: this.state.run + 1,
        status: "running",
        error: "",
        settings,
        volumes: [],
      })
      // The page hears of the change before any long step.
      return Effect.andThen(Effect.yieldNow, this.subject.run(settings, stage))
    }).pipe(
      Effect.match({
        onSuccess: (saved) => {
          this.files.set("/image", saved)
          this.change({ status: "done" })
        },
        onFailure: ({ message }) => fail(message),
      }),
      Effect.catchDefect((defect) => Effect.sync(() => fail(`The run crashed: ${String(defect)}`))),
    )
  }
}

export const openSession = (subject: Subject): Effect.Effect<Session> =>
  Effect.map(Queue.unbounded<Request>(), (requests) => new Session(subject, requests))
