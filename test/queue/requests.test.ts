// Cancels, dead submitters, reruns and workers that lack a folder.
import { existsSync, rmSync } from "node:fs"
import { expect, test } from "vitest"
import { ENDLESS, problem, scan, withRecords } from "../cli/batch-files.ts"
import { start } from "../cli/run.ts"
import { HOLD, setUp, until } from "./set-up.ts"

const tv = (tau) => ["--penalty", "tv", "--tau", String(tau)]
const nothingIn = async (queue) => Object.values(await queue.getJobCounts()).filter(Boolean)

test.each([
  ["SIGINT", 130],
  ["SIGHUP", 129],
])("%s reaches a running job, and a rerun's result stays", async (signal, code) => {
  const { batch, worker, get, list, openQueue } = await setUp({ "k.npy": scan(1, 64) })
  const [only, slow] = [worker(), batch(["k.npy"], ...ENDLESS)]
  await until(() => only.printed.stdout).toMatch(/Started/)
  slow.signal(signal)
  expect(await slow.ended).toMatchObject({ code, stdout: "0 done, 0 skipped, 0 failed, 1 unfinished.\n" })
  await until(() => only.printed.stdout).toMatch(/Canceled/)
  expect((await batch(["k.npy"], ...tv(0.2)).ended).code).toBe(0)
  expect(JSON.parse(get("out/k.npy.schur.json")).flags.tau).toBe(0.2)
  expect([list("out"), await nothingIn(openQueue())]).toEqual([withRecords(["k.npy"]), []])
})

test.each(["done", "skipped"])(
  "the job of a killed batch does not land over a later request that was %s",
  async (status) => {
    const { at, put, get, batch, worker } = await setUp({ "k.npy": scan(1), "hold.cjs": HOLD })
    const later = async () =>
      JSON.parse((await start(["batch", at("k.npy"), "-o", at("out"), ...tv(0.2), "--json"]).ended).stdout)
    if (status === "skipped") await later()
    put("hold", "")
    const [only, doomed] = [worker(undefined, ["--require", at("hold.cjs")]), batch(["k.npy"], ...tv(0.1))]
    await until(() => existsSync(at("held"))).toBe(true)
    doomed.signal("SIGKILL")
    expect((await later())[status]).toBe(1)
    const image = get("out/k.npy")
    rmSync(at("hold"))
    await until(() => only.printed.stdout).toMatch(/Failed .*later request/)
    expect([get("out/k.npy"), JSON.parse(get("out/k.npy.schur.json")).flags.tau]).toEqual([image, 0.2])
  },
)

test("of 10,000 jobs few are in the queue, and Ctrl-C leaves none", async () => {
  const { batch, openQueue, openClient } = await setUp({ "p.json": problem([1, 2]) })
  const many = batch(["p.json"], "--tau-sweep", Array.from({ length: 10_000 }, (_, k) => k).join())
  const queue = openQueue()
  await until(() => many.printed.stderr).toMatch(/Waiting for a worker/)
  expect(await queue.getWaitingCount()).toBe(64)
  many.signal("SIGINT")
  expect((await many.ended).stdout).toMatch(/10000 unfinished/)
  expect([await nothingIn(queue), await openClient().keys("*job-*")]).toEqual([[], []])
})

test("all that a killed batch leaves expires, and a rerun joins its jobs, so that each runs once", async () => {
  const names = ["a.npy", "b.npy", "c.npy"]
  const files = { ...Object.fromEntries(names.map((name, k) => [name, scan(k)])), "hold.cjs": HOLD, hold: "" }
  const { at, batch, worker, openClient, openQueue } = await setUp(files)
  const [only, doomed, client] = [
    worker(undefined, ["--require", at("hold.cjs")]),
    batch(names, ...tv(0.1)),
    openClient(),
  ]
  await until(() => existsSync(at("held"))).toBe(true)
  doomed.signal("SIGKILL")
  const lasting = async () => {
    const keys = await client.keys("*")
    const lives = await Promise.all(keys.map((key) => client.pttl(key)))
    return keys.filter((_, k) => lives[k] === -1)
  }
  await until(lasting).toEqual(["bull:schur:meta"])

  const rerun = batch(names, ...tv(0.1))
  await until(async () => Promise.all((await client.keys("*wanted*")).map((key) => client.scard(key)))).toEqual([
    2, 2, 2,
  ])
  rmSync(at("hold"))
  expect(await rerun.ended).toMatchObject({ code: 0, stdout: "3 done, 0 skipped, 0 failed.\n" })
  expect([only.printed.stdout.match(/Started/g).length, await nothingIn(openQueue())]).toEqual([3, []])
})

test("a worker that lacks the folder hands its jobs to one that has it", async () => {
  const names = Array.from({ length: 8 }, (_, k) => `in/${k}.npy`)
  const { at, batch, worker } = await setUp({
    ...Object.fromEntries(names.map((name, k) => [name, scan(k)])),
    "other/x": "",
  })
  const [lacking, able] = [worker(at("other")), worker()]
  for (const { printed } of [lacking, able]) await until(() => printed.stdout).toMatch(/Taking jobs/)
  expect(await batch(["in"], ...tv(0.1)).ended).toMatchObject({ code: 0, stdout: "8 done, 0 skipped, 0 failed.\n" })
  expect(lacking.printed.stdout).toMatch(/Handed back .*leads outside/)
  expect(able.printed.stdout.match(/Wrote/g)).toHaveLength(8)
})

test("a job that no worker can reach fails in the end, and a failure names its worker", async () => {
  const { at, batch, worker } = await setUp({ "in/k.npy": scan(1), "out/x": "" })
  const lacking = worker(at("out"))
  const { code, stdout } = await batch(["in/k.npy", "in/absent.npy"]).ended
  expect(code).toBe(3)
  expect(stdout).toMatch(
    new RegExp(`k\\.npy: This leads outside .*\\(worker .+/${lacking.pid}\\)\\n.*absent\\.npy: There is no such file`),
  )
})
