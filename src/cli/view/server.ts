/** The viewer's server. It maps no address to a path, so it can serve nothing but its assets and its session. */
import { createServer, type IncomingMessage, type ServerResponse } from "node:http"
import type { AddressInfo } from "node:net"
import { text as textOf } from "node:stream/consumers"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import * as t from "io-ts"
import { InputError } from "../../vector/errors.ts"
import { CHOICES } from "./protocol.ts"
import type { Session } from "./session.ts"

export interface Asset {
  readonly type: string
  readonly bytes: Uint8Array
}

const HOST = "127.0.0.1"
const MOST_BODY_BYTES = 4096
const PROGRESS_MS = 200

const HEADERS = {
  "Content-Security-Policy":
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  "Cross-Origin-Resource-Policy": "same-origin",
  "X-Content-Type-Options": "nosniff",
  "Cache-Control": "no-store",
}

const Settings = t.intersection([
  t.type({ penalty: t.string, tau: t.string }),
  t.partial({ roles: t.array(t.keyof(CHOICES)) }),
])

const answer = (response: ServerResponse, status: number, type: string, body: string | Uint8Array): void =>
  void response.writeHead(status, { ...HEADERS, "Content-Type": type }).end(body)

const refuse = (response: ServerResponse, status: number, reason: string): void =>
  answer(response, status, "text/plain; charset=utf-8", reason)

/** Another site can make a browser call this port, under its own name or under one that it has pointed here. */
const isOwn = ({ headers: { host, origin, "sec-fetch-site": site = "none" }, socket, url }: IncomingMessage): boolean =>
  [HOST, "localhost"].some(
    (name) => host === `${name}:${socket.localPort}` || (host === name && socket.localPort === 80),
  ) &&
  (origin === undefined || origin === `http://${host}`) &&
  // A link to the page may come from anywhere.
  (site === "none" || site === "same-origin" || url === "/")

const streamStates = (session: Session, response: ServerResponse): void => {
  let timer: NodeJS.Timeout | undefined
  const send = (): void => {
    clearTimeout(timer)
    timer = undefined
    response.write(`data: ${JSON.stringify(session.state)}\n\n`)
  }
  const listener = (urgent: boolean): void => void (urgent ? send() : (timer ??= setTimeout(send, PROGRESS_MS)))
  response.writeHead(200, { ...HEADERS, "Content-Type": "text/event-stream" })
  session.listeners.add(listener)
  response.on("close", () => (clearTimeout(timer), session.listeners.delete(listener)))
  send()
}

const takeRequest = async (session: Session, request: IncomingMessage, response: ServerResponse): Promise<void> => {
  if (
    !(Number(request.headers["content-length"] ?? (request.headers["transfer-encoding"] ? NaN : 0)) <= MOST_BODY_BYTES)
  )
    return refuse(response, 413, "The request is too long.")
  const asked: unknown =
    request.url === "/cancel"
      ? "cancel"
      : await textOf(request)
          .then(JSON.parse)
          .catch(() => undefined)
  if (asked !== "cancel" && !Settings.is(asked)) return refuse(response, 400, "The settings are not valid.")
  session.ask(asked === "cancel" ? asked : { penalty: asked.penalty, tau: asked.tau, roles: asked.roles })
  answer(response, 200, "text/plain", "")
}

const route = async (
  session: Session,
  assets: ReadonlyMap<string, Asset>,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> => {
  const { method, url = "" } = request
  if (!isOwn(request)) return refuse(response, 403, "The viewer answers only its own page.")
  if (method === "POST" && (url === "/run" || url === "/cancel")) return takeRequest(session, request, response)
  if (method !== "GET") return refuse(response, 405, "This method is not allowed.")
  if (url === "/events") return streamStates(session, response)
  const [asset, file] = [assets.get(url), session.files.get(url)]
  if (asset) return answer(response, 200, asset.type, asset.bytes)
  // The page may ask for a volume just as a new run drops it, and that is no error.
  if (!file)
    return url.startsWith("/volumes/")
      ? answer(response, 204, "text/plain", "")
      : refuse(response, 404, "There is no such thing.")
  answer(response, 200, "application/octet-stream", (await Effect.runPromise(file)).bytes)
}

/** Gives the address of the page. Without a port, the system picks one. */
export const listen = (
  session: Session,
  assets: ReadonlyMap<string, Asset>,
  port = 0,
): Effect.Effect<string, InputError, Scope.Scope> =>
  Effect.acquireRelease(
    Effect.callback<ReturnType<typeof createServer>, InputError>((resume) => {
      const server = createServer((request, response) =>
        route(session, assets, request, response).catch(({ message }: Error) => refuse(response, 500, message)),
      )
      server.on("error", ({ code, message }: NodeJS.ErrnoException) => {
        const cause = code === "EADDRINUSE" ? "is in use" : `cannot be used (${code ?? message})`
        resume(
          Effect.fail(
            new InputError({ message: `Port ${port} ${cause}. Choose another with --port, or leave that out.` }),
          ),
        )
      })
      server.listen(port, HOST, () => resume(Effect.succeed(server)))
    }),
    (server) => Effect.sync(() => server.close().closeAllConnections()),
  ).pipe(Effect.map((server) => `http://${HOST}:${(server.address() as AddressInfo).port}/`))
