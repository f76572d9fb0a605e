import { spawn } from "node:child_process"
import { once } from "node:events"
import { createServer } from "node:net"
import { tmpdir } from "node:os"

export const PASSWORD = "open/sesame"

export const urlOf = (port, password = PASSWORD) => `redis://:${encodeURIComponent(password)}@127.0.0.1:${port}`

export const listen = async (onConnection?) => {
  const server = createServer(onConnection).listen(0, "127.0.0.1")
  await once(server, "listening")
  return { port: server.address().port, close: () => new Promise((resolve) => server.close(resolve)) }
}

export const freePort = async () => {
  const { port, close } = await listen()
  await close()
  return port
}

/** Debian's redis-server, with a password and without persistence. */
export const startRedis = async (givenPort?) => {
  const port = givenPort ?? (await freePort())
  const settings = { bind: "127.0.0.1", port, requirepass: PASSWORD, save: "", dir: tmpdir() }
  const server = spawn(
    "redis-server",
    Object.entries(settings).flatMap(([key, value]) => [`--${key}`, String(value)]),
  )
  const closed = new Promise((resolve) => server.on("close", resolve))
  await new Promise((resolve, reject) => {
    let log = ""
    server.stdout.on("data", (text) => (log += text).includes("Ready to accept connections") && resolve(undefined))
    server.on("error", () => reject(new Error("This needs Debian's redis-server.")))
    void closed.then(() => reject(new Error(`redis-server stopped.\n${log}`)))
  })
  const stop = async () => {
    server.kill("SIGKILL")
    await closed
  }
  return { port, url: urlOf(port), stop }
}
