import { Queue } from "bullmq"
import { Redis } from "ioredis"
import { expect, onTestFinished } from "vitest"
import { folderWith } from "../cli/batch-files.ts"
import { start } from "../cli/run.ts"
import { startRedis } from "./redis.ts"

export const until = (read) => expect.poll(read, { timeout: 60_000, interval: 20 })

export const setUp = async (files) => {
  const folder = folderWith(files)
  const redis = await startRedis()
  onTestFinished(redis.stop)
  const env = { SCHUR_QUEUE: redis.url }
  const openClient = () => {
    const connection = new Redis(redis.url)
    onTestFinished(() => connection.disconnect())
    return connection
  }
  return {
    ...folder,
    redis,
    worker: (root = folder.folder, nodeArgs = []) => start(["worker", root, "--jobs", "1"], { env, nodeArgs }),
    batch: (inputs, ...flags) =>
      start(["batch", ...inputs.map(folder.at), "--out", folder.at("out"), ...flags], { env }),
    openClient,
    openQueue: () => new Queue("schur", { connection: openClient() }),
  }
}

/** For `--require`: a job waits before its claim for as long as a file named "hold" lies beside this one. */
export const HOLD = `
  const fs = require("node:fs")
  const { mkdirSync } = fs
  fs.mkdirSync = (path, ...rest) => {
    if (process.send && String(path).endsWith(".tmp") && fs.existsSync(__dirname + "/hold")) {
      fs.writeFileSync(__dirname + "/held", "")
      while (fs.existsSync(__dirname + "/hold")) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20)
    }
    return mkdirSync(path, ...rest)
  }
  require("node:module").syncBuiltinESMExports()`
