// Two submitters and two workers, under kills, cancels and reruns. ROUNDS and SEED change the run.
import { createHash } from "node:crypto"
import { existsSync } from "node:fs"
import { setTimeout as sleep } from "node:timers/promises"
import { expect, test } from "vitest"
import { uniformSource } from "../../src/vector/random.ts"
import { scan, withRecords } from "../cli/batch-files.ts"
import { bundled, start } from "../cli/run.ts"
import { setUp } from "./set-up.ts"

const [ROUNDS, SEED] = [Number(process.env.ROUNDS ?? 200), Number(process.env.SEED ?? 1)]

test(
  `after ${ROUNDS} rounds, every output matches its record and its latest request`,
  { timeout: 1_800_000 },
  async () => {
    const stems = ["a", "b", "c", "d"]
    const { at, get, list, folder, redis, openQueue } = await setUp(
      Object.fromEntries(stems.map((stem, k) => [`in/${stem}.npy`, scan(k, 16)])),
    )
    const [uniform, program] = [uniformSource(SEED), bundled()]
    const pick = (options) => options[Math.floor(uniform() * options.length)]
    const launch = (...args) => start(args, { env: { SCHUR_QUEUE: redis.url }, program })
    const stop = (process, signal) =>
      Promise.resolve()
        .then(() => process.signal(signal))
        .catch(() => {})
        .then(() => process.ended)
    const workers = [0, 1].map(() => launch("worker", folder, "--jobs", "1"))

    const requests = []
    const submit = (some, tau) => {
      const flags = ["--penalty", "tv", "--tau", String(tau), "--json"]
      const process = launch("batch", ...some.map((stem) => at(`in/${stem}.npy`)), "-o", at("out"), ...flags)
      const request = { some, tau, process, from: performance.now(), until: Infinity, finished: [] }
      request.over = process.ended.then(({ stdout }) => {
        request.until = performance.now()
        const jobs = stdout.endsWith("}\n") ? JSON.parse(stdout).jobs : []
        request.finished = some.filter((_, k) => ["done", "skipped"].includes(jobs[k]?.status))
        request.failures = jobs.flatMap(({ message }) => message ?? [])
      })
      requests.push(request)
      return request
    }

    /** A result may be that of a request that finished, or of one that overlapped or followed it. */
    const check = (stem) => {
      const own = requests.filter(({ some }) => some.includes(stem))
      const latest = own.findLast(({ finished }) => finished.includes(stem))
      if (!latest) return
      expect(existsSync(at(`out/${stem}.npy`))).toBe(true)
      const allowed = own.filter(({ until }) => until > latest.from).map(({ tau }) => tau)
      expect(allowed).toContain(JSON.parse(get(`out/${stem}.npy.schur.json`)).flags.tau)
    }

    const submitters = []
    for (let round = 0; round < ROUNDS; round++) {
      const [k, chance, previous] = [pick([0, 1]), uniform(), submitters[round % 2]]
      if (chance < 0.05) {
        await stop(workers[k], pick(["SIGKILL", "SIGINT"]))
        workers[k] = launch("worker", folder, "--jobs", "1")
      }
      const signal = pick(["SIGINT", "SIGHUP", "SIGKILL", undefined, undefined, undefined])
      await (previous && signal ? stop(previous.process, signal) : Promise.race([previous?.over, sleep(3000)]))
      if (previous) await stop(previous.process, "SIGINT")
      await previous?.over
      stems.forEach(check)
      const [again, some, tau] = [uniform() < 0.3, stems.filter(() => uniform() < 0.6), pick([0.1, 0.2, 0.3])]
      submitters[round % 2] =
        again && previous ? submit(previous.some, previous.tau) : submit(some.length ? some : ["a"], tau)
      await sleep(900 * uniform())
    }
    await Promise.all(requests.map(({ over }) => over))

    // Whatever killed batches have left still runs after this last request.
    const last = submit(stems, 0.2)
    await last.over
    expect(last.finished).toEqual(stems)
    const queue = openQueue()
    await expect.poll(() => queue.getJobCountByTypes("waiting", "active", "delayed"), { timeout: 90_000 }).toBe(0)
    expect(list("out").filter((name) => !/^\.schur-\w{6}$/.test(name))).toEqual(
      withRecords(stems.map((stem) => `${stem}.npy`)),
    )
    for (const stem of stems) {
      const { flags, written } = JSON.parse(get(`out/${stem}.npy.schur.json`))
      expect([flags.tau, written[0].sha256]).toEqual([
        0.2,
        createHash("sha256")
          .update(get(`out/${stem}.npy`))
          .digest("hex"),
      ])
    }
    const failures = requests.flatMap((request) => request.failures)
    expect(failures.filter((message) => !/later request/.test(message))).toEqual([])
    const finished = requests.flatMap((request) => request.finished).length
    console.log(
      `${requests.length} requests: ${finished} jobs done or skipped, ${failures.length} gave way to a later request`,
    )
    expect(finished).toBeGreaterThan(ROUNDS / 4)
  },
)
