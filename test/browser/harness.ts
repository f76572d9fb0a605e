/** Servers that print their address, and a Chromium that records what a page must not do. */
import { spawn } from "node:child_process"
import { once } from "node:events"
import { existsSync } from "node:fs"
import { delimiter, join } from "node:path"
import { stripVTControlCharacters } from "node:util"
import { chromium } from "playwright-core"

export const serve = (cwd, command, ...args) =>
  new Promise((resolve, reject) => {
    // Vitest sets NODE_ENV, which would turn a production build into a development one.
    const env = { ...process.env, NODE_ENV: undefined }
    // A group of its own, since npx leaves its child running when it is killed.
    const child = spawn(command, args, { cwd, env, detached: true, stdio: ["ignore", "pipe", "pipe"] })
    const stop = async () => {
      process.kill(-child.pid)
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

export const launch = () => {
  const executablePath = (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, "chromium"))
    .find(existsSync)
  if (!executablePath) throw new Error("The browser tests need chromium on the PATH.")
  return chromium.launch({
    executablePath,
    args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-quic"],
  })
}

/** `faults` are console errors, uncaught exceptions and requests to another origin. */
export const visit = async (browser, url) => {
  const permissions = ["clipboard-read", "clipboard-write"]
  const context = await browser.newContext({ viewport: { width: 1360, height: 800 }, permissions })
  const faults = []
  context.on("request", (request) => {
    if (!/^(blob|data|file):/.test(request.url()) && !request.url().startsWith(url))
      faults.push(`A request for ${request.url()}`)
  })
  context.on("console", (message) => message.type() === "error" && faults.push(message.text()))
  context.on("weberror", (error) => faults.push(error.error().message))
  context.setDefaultTimeout(90_000)
  const page = await context.newPage()
  await page.goto(url)
  return { page, faults, close: () => context.close() }
}
