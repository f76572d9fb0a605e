import { existsSync, rmSync } from "node:fs"
import { expect, onTestFinished, test } from "vitest"
import { ENDLESS, folderWith, problem, scan, withRecords } from "../cli/batch-files.ts"
import { start } from "../cli/run.ts"
import { startRedis } from "./redis.ts"
import { setUp, until } from "./set-up.ts"

/** Stops a job for good once its second output is written, but not yet renamed. */
const FREEZE = `
  const fs = require("node:fs")
  const { renameSync } = fs
  let outputs = 0
  fs.renameSync = (from, to) => {
    if (to.endsWith(".npy") && ++outputs === 2) {
      fs.writeFileSync(__dirname + "/frozen", to)
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)
    }
    renameSync(from, to)
  }
  require("node:module").syncBuiltinESMExports()`

test("two workers finish 40 jobs while one is killed mid-job, and every output equals the local one", async () => {
  const names = Array.from({ length: 40 }, (_, k) => `scan${k}.npy`)
  const inputs = names.map((name) => `in/${name}`)
  const { at, get, list, folder, worker, batch, openQueue } = await setUp({
    ...Object.fromEntries(inputs.map((input, k) => [input, scan(k, 64)])),
    "freeze.cjs": FREEZE,
  })
  const flags = ["--penalty", "tv", "--tau", "0.2", "--json"]
  const [doomed, survivor] = [worker(folder, ["--require", at("freeze.cjs")]), worker()]
  for (const { printed } of [doomed, survivor]) await until(() => printed.stdout).toMatch(/Taking jobs/)
  const queued = batch(inputs, ...flags)
  await until(() => existsSync(at("frozen"))).toBe(true)
  doomed.signal("SIGKILL")
  await doomed.ended
  expect(list("out").filter((name) => name.startsWith(".schur-")).length).toBeGreaterThan(1)

  const { code, stdout, stderr } = await queued.ended
  expect({ code, ...JSON.parse(stdout) }).toMatchObject({ code: 0, done: 40, failed: 0 })
  expect(survivor.printed.stdout).toContain(`Wrote ${get("frozen")}\n`)
  expect((doomed.printed.stdout + survivor.printed.stdout).match(/^Wrote/gm)).toHaveLength(40)
  expect(list("out")).toEqual(withRecords(names))
  expect(Object.values(await openQueue().getJobCounts()).filter(Boolean)).toEqual([])

  expect((await start(["batch", ...inputs.map(at), "--out", at("local"), ...flags]).ended).code).toBe(0)
  for (const name of withRecords(names)) expect(get(`out/${name}`).equals(get(`local/${name}`)), name).toBe(true)

  survivor.signal("SIGTERM")
  expect(await survivor.ended).toMatchObject({ code: 143, stderr: "" })
  expect(JSON.parse((await batch(inputs, ...flags).ended).stdout).skipped).toBe(40)
  const records = names.map((name) => get(`out/${name}.schur.json`))
  expect([stdout, stderr, survivor.printed.stdout, ...records].join()).not.toContain("sesame")
})

test("a bad scan, a path outside and an invalid job each fail alone", async () => {
  const { at, put, worker, batch, openQueue } = await setUp({ "k.npy": scan(1), "bad.npy": "no array" })
  put("p.json", problem({ file: folderWith({ "b.npy": scan(1) }).at("b.npy") }))
  const queue = openQueue()
  const invalid = await queue.add("scan", { version: 1, kind: "module", input: at("k.npy") })
  worker()
  const { code, stdout } = await batch(["bad.npy", "p.json", "k.npy"]).ended
  expect(code).toBe(3)
  expect(stdout).toMatch(/^1 done, 0 skipped, 2 failed\.\n.*bad\.npy: .*\n.*p\.json: .*leads outside/)
  expect((await queue.getJob(invalid.id)).returnvalue.message).toMatch(/not valid: kind/)
})

test("a batch without workers says that it waits, and Ctrl-C takes its jobs back", async () => {
  const { batch, openQueue, list } = await setUp({ "a.npy": scan(1), "b.npy": scan(2) })
  const [waiting, queue] = [batch(["a.npy", "b.npy"]), openQueue()]
  await until(() => waiting.printed.stderr).toMatch(/Waiting for a worker/)
  expect(await queue.getWaitingCount()).toBe(2)
  waiting.signal("SIGINT")
  expect(await waiting.ended).toMatchObject({ code: 130, stdout: "0 done, 0 skipped, 0 failed, 2 unfinished.\n" })
  expect([await queue.getWaitingCount(), list("out")]).toEqual([0, []])
})

test("Ctrl-C on a worker hands its job back", async () => {
  const { batch, worker, openQueue } = await setUp({ "k.npy": scan(1, 128) })
  const [busy] = [worker(), batch(["k.npy"], ...ENDLESS)]
  await until(() => busy.printed.stdout).toMatch(/Started/)
  busy.signal("SIGINT")
  expect(await busy.ended).toMatchObject({ code: 130, stderr: "" })
  expect(await openQueue().getJobCounts()).toMatchObject({ waiting: 1, active: 0, failed: 0, completed: 0 })
})

test("a batch says that it waits when its only worker is killed", async () => {
  const { batch, worker } = await setUp({ "k.npy": scan(1, 128) })
  const only = worker()
  await until(() => only.printed.stdout).toMatch(/Taking jobs/)
  const waiting = batch(["k.npy"], ...ENDLESS)
  await until(() => only.printed.stdout).toMatch(/Started/)
  only.signal("SIGKILL")
  await until(() => waiting.printed.stderr).toMatch(/Waiting for a worker/)
})

test("batch and worker outlast a Redis that restarts and forgets, and can be stopped while it is away", async () => {
  const { at, batch, worker, redis } = await setUp({ "k.npy": scan(1) })
  const waiting = batch(["k.npy"])
  await until(() => waiting.printed.stderr).toMatch(/Waiting for a worker/)
  await redis.stop()
  const second = await startRedis(redis.port)
  onTestFinished(second.stop)
  const lasting = worker()
  expect((await waiting.ended).code).toBe(0)

  await second.stop()
  await until(() => lasting.printed.stderr).toMatch(/Trying again/)
  const third = await startRedis(redis.port)
  onTestFinished(third.stop)
  rmSync(at("out/k.npy"))
  expect((await batch(["k.npy"]).ended).stdout).toMatch(/^1 done/)

  await third.stop()
  await until(() => lasting.printed.stderr).toMatch(/is back.*Trying again/s)
  lasting.signal("SIGINT")
  expect((await lasting.ended).code).toBe(130)
})
