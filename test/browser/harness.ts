/** Servers for the playground, and a Chromium that records what a page must not do. */
import { execFileSync, spawn } from "node:child_process"
import { once } from "node:events"
import { existsSync } from "node:fs"
import { delimiter, join } from "node:path"
import { stripVTControlCharacters } from "node:util"
import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core"

export const root = join(import.meta.dirname, "../..")
const vite = join(root, "node_modules/vite/bin/vite.js")
// Vitest sets NODE_ENV, which would turn a production build into a development one.
const env = { ...process.env, NODE_ENV: undefined }

export interface Server {
  readonly url: string
  readonly stop: () => Promise<void>
}

const serve = (command: string, args: ReadonlyArray<string>): Promise<Server> =>
  new Promise((resolve, reject) => {
    // A group of its own, since npm leaves its child running when it is killed.
    const child = spawn(command, args, { cwd: root, env, detached: true, stdio: ["ignore", "pipe", "pipe"] })
    const stop = async (): Promise<void> => {
      process.kill(-child.pid!)
      await once(child, "exit")
    }
    let output = ""
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (chunk) => {
        output += chunk
        const url = /http:\/\/127\.0\.0\.1:\d+\//.exec(stripVTControlCharacters(output))?.[0]
        if (url) resolve({ url, stop })
      })
    }
    child.on("error", reject).on("exit", () => reject(new Error(`The server ended:\n${output}`)))
  })

/** With `--force`, Vite starts without its cache, as it does for a new user. */
export const devServer = (): Promise<Server> => serve("npm", ["run", "playground", "--", "--force"])

export const productionServer = (folder: string): Promise<Server> => {
  const target = ["examples/playground", "--outDir", join(folder, "site")]
  execFileSync(process.execPath, [vite, "build", ...target], { cwd: root, env, stdio: "pipe" })
  return serve(process.execPath, [vite, "preview", ...target, "--host", "127.0.0.1"])
}

export const launch = (): Promise<Browser> => {
  const executablePath = (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, "chromium"))
    .find(existsSync)
  if (!executablePath) throw new Error("The browser tests need chromium on the PATH.")
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] })
}

export interface Visit {
  readonly page: Page
  /** Console errors, uncaught exceptions, requests to another origin, and any request once the page is ready. */
  readonly faults: ReadonlyArray<string>
}

export const visit = async (browser: Browser, url: string, options: BrowserContextOptions = {}): Promise<Visit> => {
  const context = await browser.newContext({ viewport: { width: 1360, height: 960 }, ...options })
  const faults: Array<string> = []
  let ready = false
  const check = (address: string): void => {
    if (/^(blob|data):/.test(address)) return
    if (ready || new URL(address).host !== new URL(url).host) faults.push(`A request for ${address}`)
  }
  context.on("request", (request) => check(request.url()))
  context.on("console", (message) => message.type() === "error" && faults.push(message.text()))
  context.on("weberror", (error) => faults.push(error.error().message))
  const page = await context.newPage()
  page.on("websocket", (socket) => check(socket.url()))
  await page.goto(url)
  await page
    .getByRole("status")
    .filter({ hasText: "Ready" })
    .waitFor()
    .catch((cause) => {
      throw new Error(`The page did not get ready. ${faults.join("\n")}`, { cause })
    })
  ready = true
  return { page, faults }
}
