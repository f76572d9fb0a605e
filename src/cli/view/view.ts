/** `schur view` */
import { spawn } from "node:child_process"
import { existsSync } from "node:fs"
import { join } from "node:path"
import * as Effect from "effect/Effect"
import { InputError } from "../../vector/errors.ts"
import { readFile } from "../disk.ts"
import { conflictIn } from "../recon/choices.ts"
import { flagName, type ReconFlags } from "../recon/flags.ts"
import { print, type Terminal } from "../terminal.ts"
import { halbachSubject } from "./halbach.ts"
import { scanSubject } from "./scan.ts"
import { type Asset, listen } from "./server.ts"
import { openSession } from "./session.ts"

export interface ViewFlags extends Omit<ReconFlags, "output"> {
  readonly port?: number
  readonly open: boolean
}

const ASSETS = { "index.html": "text/html", "page.js": "text/javascript", "style.css": "text/css" }

/** Beside the bundle, or from the source in the last build. */
const loadAssets: Effect.Effect<ReadonlyMap<string, Asset>, Error> = Effect.suspend(() => {
  const beside = join(import.meta.dirname, "viewer")
  const folder = existsSync(beside) ? beside : join(import.meta.dirname, "../../../dist/cli/viewer")
  return Effect.forEach(Object.entries(ASSETS), ([name, type]) =>
    Effect.map(
      readFile(join(folder, name)),
      ({ bytes }) => [name === "index.html" ? "/" : `/${name}`, { type: `${type}; charset=utf-8`, bytes }] as const,
    ),
  ).pipe(Effect.map((entries) => new Map(entries)))
})

const OPENERS: Partial<Record<NodeJS.Platform, string>> = { darwin: "open", win32: "explorer" }

/** Where there is no browser, the printed address serves. */
const openInBrowser = (address: string): void =>
  void spawn(OPENERS[process.platform] ?? "xdg-open", [address], { stdio: "ignore", detached: true })
    .on("error", () => {})
    .unref()

/** Runs until it is interrupted. */
export const view = Effect.fnUntraced(function* (
  input: string | undefined,
  { port, open, ...flags }: ViewFlags,
  terminal: Terminal,
) {
  const [idle] = input ? [] : (Object.keys(flags) as Array<keyof ReconFlags>)
  const conflict = idle
    ? `${flagName(idle)} has no effect without a scan.`
    : conflictIn({ ...flags, output: "image.nii" })
  if (conflict) return yield* new InputError({ message: conflict })
  const session = yield* openSession(input ? scanSubject(input, flags) : halbachSubject())
  const address = yield* listen(session, yield* loadAssets, port)
  print(terminal, [address, "Open this address in a browser. Ctrl-C stops the viewer."])
  if (open) openInBrowser(address)
  return yield* session.serve()
}, Effect.scoped)
