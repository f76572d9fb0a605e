#!/usr/bin/env node
import { underCap } from "./address-space.ts"
import { run } from "./program.ts"

// A reader that stops early, as `head` does, is no reason to abandon the output files.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE" && error.code !== "EIO") throw error
})
// After SIGHUP there may be no terminal left.
process.stderr.on("error", () => {})

// Node would print the line of source, which in a bundle is all of it.
process.on("uncaughtException", (error) => {
  process.stderr.write(`schur: ${error?.stack ?? error}\n`)
  process.exit(1)
})

process.exitCode = await (underCap() ?? run(process.argv.slice(2), process))
