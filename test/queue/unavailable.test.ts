import { pathToFileURL } from "node:url"
import { expect, onTestFinished, test } from "vitest"
import { folderWith, scan } from "../cli/batch-files.ts"
import { start } from "../cli/run.ts"
import { freePort, listen, startRedis, urlOf } from "./redis.ts"

/** Both commands must end by themselves, with one line that has no password. */
const expectRefusal = async (url, message, options = {}) => {
  const { at, folder, list } = folderWith({ "k.npy": scan(1) })
  const commands = [
    ["batch", at("k.npy"), "--out", at("out")],
    ["worker", folder],
  ]
  for (const { ended } of commands.map((command) => start([...command, "--queue", url], options))) {
    const { code, stdout, stderr } = await ended
    expect(stderr).toMatch(/^schur: [^\n]+\n$/)
    expect(stderr).toMatch(message)
    expect(stderr).not.toContain("sesame")
    expect({ code, stdout }).toEqual({ code: 2, stdout: "" })
  }
  expect(list(".")).toEqual(["k.npy"])
}

test("a closed port", async () => {
  const port = await freePort()
  await expectRefusal(urlOf(port), `Redis at 127.0.0.1:${port} cannot be used: the connection was refused.`)
})

test("a server that never answers", async () => {
  const { port, close } = await listen((socket) => socket.on("error", () => {}).resume())
  onTestFinished(close)
  await expectRefusal(urlOf(port), /does not answer/)
})

test("a wrong password, none, and a wrong database, also with the client's debugging on", async () => {
  const { port, url, stop } = await startRedis()
  onTestFinished(stop)
  await expectRefusal(urlOf(port, "shut-sesame"), /password is wrong/, { env: { DEBUG: "ioredis:*" } })
  await expectRefusal(`redis://127.0.0.1:${port}`, /needs a password/)
  await expectRefusal(`${url}/99`, /no database of that number/)
})

test.each(["bullmq", "ioredis"])("without %s, a queue says what to install, and a local batch runs", async (peer) => {
  const { at } = folderWith({
    "k.npy": scan(1),
    "hooks.mjs": `export const resolve = (name, context, next) => next(name === "${peer}" ? "not-installed" : name, context)`,
    "hide.mjs": 'import { register } from "node:module"; register("./hooks.mjs", import.meta.url)',
  })
  const options = { nodeArgs: ["--import", pathToFileURL(at("hide.mjs")).href] }
  await expectRefusal(urlOf(await freePort()), /which are optional.*npm install bullmq@6 ioredis@6/, options)
  expect((await start(["batch", at("k.npy"), "--out", at("out")], options).ended).code).toBe(0)
})
