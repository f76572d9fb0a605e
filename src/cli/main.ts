#!/usr/bin/env node
import { run } from "./program.ts"

// A reader that stops early, as `head` does, is no reason to abandon the output files.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error
})

process.exitCode = await run(process.argv.slice(2), process)
