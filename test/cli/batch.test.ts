import { execFileSync } from "node:child_process"
import { cpSync, existsSync, readFileSync, rmSync, symlinkSync, utimesSync } from "node:fs"
import { join } from "node:path"
import { afterEach, beforeEach, expect, test, vi } from "vitest"
import { draftsOf } from "../../src/cli/batch/claim.ts"
import { jobsOf } from "../../src/cli/batch/plan.ts"
import { kea, pack, read } from "../io/files.ts"
import { ENDLESS, folderWith, FROM_SOURCE, problem, scan, vector, withRecords } from "./batch-files.ts"
import { schur, start } from "./run.ts"

beforeEach(() => void vi.stubEnv("NODE_OPTIONS", FROM_SOURCE).stubEnv("SCHUR_QUEUE", ""))
afterEach(() => void vi.unstubAllEnvs())

const setUp = (files) => {
  const folder = folderWith(files)
  const words = (line) =>
    line.split(" ").map((word) => (/^out$|^[\w/]+\.\d?[a-z]+$/.test(word) ? folder.at(word) : word))
  const batch = async (line) => {
    const { code, stdout, stderr } = await schur(["batch", ...words(`${line} --out out --json`)])
    expect(stderr).toBe("")
    const summary = JSON.parse(stdout)
    return { code, ...summary, statuses: summary.jobs.map(({ status }) => status).join(" ") }
  }
  return { ...folder, batch, run: (line) => schur(words(line)) }
}

test("scans and problems give what recon and solve give, and a bad scan fails alone", async () => {
  const { run, batch, get, list, at } = setUp({
    "a/k.npy": scan(1),
    "b/k.npy": scan(2),
    "cut.npy": scan(3).subarray(0, -1),
    "p.json": problem([2, 4]),
  })
  const line = "a/k.npy cut.npy b/k.npy p.json --penalty tv --tau 0.1"
  const first = await batch(line)
  expect(first).toMatchObject({ code: 3, done: 3, failed: 1, statuses: "done failed done done" })
  expect(first.jobs[1]).toMatchObject({ input: at("cut.npy"), message: expect.stringMatching(/expected \d+ bytes/) })
  expect(list("out")).toEqual(withRecords(["a/k.npy", "b/k.npy", "p.npy"]))

  const { history, ...alone } = JSON.parse((await run("recon b/k.npy -o x.npy --penalty tv --tau 0.1 --json")).stdout)
  expect(first.jobs[2].solution).toEqual(alone)
  expect(get("out/b/k.npy")).toEqual(get("x.npy"))
  await run("solve p.json -o x.npy")
  expect(get("out/p.npy")).toEqual(get("x.npy"))

  expect(await run(`batch ${line} --out out`)).toMatchObject({
    code: 3,
    stdout: expect.stringMatching(/^0 done, 3 skipped, 1 failed\.\n {2}.*cut\.npy: .*bytes.*\n$/),
  })
})

test("a sweep sets τ for scans, and for problems with one penalty", async () => {
  const { batch, get } = setUp({ "k.npy": scan(1), "p.json": problem([4, 8]), "none.json": problem([1, 1], []) })
  const { jobs, statuses } = await batch("k.npy p.json none.json --tau-sweep 1,3,1")
  expect(statuses).toBe("done done done done failed failed")
  expect(jobs.slice(0, 4).map(({ solution }) => solution.tau)).toEqual([1, 3, 1, 3])
  expect(jobs[4].message).toMatch(/one penalty, but this has 0/)
  expect((await read("x.npy", get("out/p_tau3.npy"))).re).toEqual([expect.closeTo(1), expect.closeTo(2)])
})

test("a rerun redoes exactly what changed", async () => {
  const { batch, put, at, get, list } = setUp({
    ...Object.fromEntries(["same", "edited", "lost", "damaged", "unrecorded"].map((name) => [`${name}.npy`, scan(1)])),
    "data.2d": kea(501, [2, 2, 1, 1], [1, 2, 3, 4, 5, 6, 7, 8]),
    "p.json": problem({ file: "b.cfl" }),
    "b.cfl": pack("f4", [5, 0, 6, 0]),
    "b.hdr": "# Dimensions\n2\n",
  })
  const line = "same.npy edited.npy lost.npy damaged.npy unrecorded.npy data.2d p.json --format cfl --penalty none"
  expect(await batch(line)).toMatchObject({ code: 0, done: 7 })
  const names = list("out")
  expect(await batch(line)).toMatchObject({ code: 0, skipped: 7 })

  utimesSync(at("same.npy"), 0, 0)
  put("edited.npy", scan(2))
  rmSync(at("out/lost.hdr"))
  put("out/damaged.cfl", get("out/damaged.cfl").reverse())
  put("out/unrecorded.cfl.schur.json", "{")
  put("acqu.par", "nrPnts = 2\nnPhase1 = 2")
  put("b.hdr", "# Dimensions\n2\n# Creator\nsomeone\n")
  for (const name of ["same", "lost"]) put(join(draftsOf(`out/${name}.cfl`), "half"), "left by a killed process")
  expect((await batch(line)).statuses).toBe("skipped done done done done done done")
  expect(list("out")).toEqual(names)
  expect(get("out/damaged.cfl")).toEqual(get("out/same.cfl"))
  expect((await batch("same.npy p.json --format cfl --penalty tv --tau 1")).statuses).toBe("done skipped")
})

test("a record of version 1 stays readable, and a later one is left alone", async () => {
  const { batch, folder, put, get } = setUp({})
  const fixture = join(import.meta.dirname, "fixtures/batch-v1")
  cpSync(join(fixture, "problem.json"), join(folder, "problem.json"))
  cpSync(join(fixture, "solved"), join(folder, "out"), { recursive: true })
  const record = "out/problem_tau3.npy.schur.json"
  put(record, get(record).toString().replaceAll("/data", folder))
  expect((await batch("problem.json --tau-sweep 3")).jobs).toMatchObject([{ status: "skipped", solution: { tau: 3 } }])
  put(record, '{ "version": 2 }')
  expect((await batch("problem.json --tau-sweep 3")).jobs[0].message).toMatch(/version 2, from a later release/)
})

test("a later batch does not replace the result of another input", async () => {
  const { batch, at } = setUp({ "a/k.npy": scan(1), "b/k.npy": scan(2) })
  await batch("a/k.npy")
  expect((await batch("b/k.npy")).jobs[0].message).toContain(`holds the result of ${at("a/k.npy")}`)
})

test.each([
  ["/s/a.h5 /s/b.nii.gz /s/a.h5", "a b"],
  ["/s/1/data.3d /s/2/data.3d /s/x.y.mat", "1/data 2/data x.y"],
  ["/s/a.h5 /s/a.mat", "a.h5 a.mat"],
  ["/s/a.cfl /s/a.hdr /s/b.hdr", "a b"],
  ["/s/a.h5 /s/A.h5", "a.h5-# A.h5-#"],
  ["/s/a.h5 /s/a.mat /s/a.h5.npz", "a.h5-# a.mat a.h5-#"],
])("%s are written as %s", (inputs, names) => {
  const outputs = jobsOf({ inputs: inputs.split(" "), out: "/o", format: "npy", flags: {} }).map(({ output }) => output)
  expect(outputs.map((output) => output.slice(3, -4).replace(/-\w{8}$/, "-#")).join(" ")).toBe(names)
  expect(new Set(outputs.map((output) => output.toLowerCase())).size).toBe(outputs.length)
})

test('".." after a link names the file that the system would open', () => {
  const { at } = folderWith({ "far/deep/x": "" })
  symlinkSync(at("far/deep"), at("link"))
  const [job] = jobsOf({ inputs: [`${at("link")}/../k.npy`], out: "/o", format: "npy", flags: {} })
  expect(job.input).toBe(at("far/k.npy"))
})

test.each([
  ["out/k.npy", /out\/k\.npy: The output would overwrite an input/],
  ["k.npy --mask out/k.npy", /would overwrite an input/],
  ["k.npy p.json", /out\/k\.npy: The output would overwrite an input/],
  ["k.npy --tau 1 --tau-sweep 1,2", /--tau-sweep.*--tau/],
  ["k.npy --tau-sweep 1,,2", /--tau-sweep/],
  ["k.npy --tau-sweep 1 --penalty none", /--tau-sweep does not go with/],
  ["k.npy --voxel-size-mm 1", /NIfTI/],
  ["k.npy --format jpg", /--format/],
  ["k.npy --jobs 0", /--jobs/],
  ["p.json --penalty tv", /--penalty has no effect on problem files/],
])("batch %s exits with 2 and one line, and writes nothing", async (line, message) => {
  const { run, list, get } = setUp({
    "k.npy": scan(1),
    "out/k.npy": vector(1, 2),
    "p.json": problem({ file: "out/k.npy" }),
  })
  const { code, stdout, stderr } = await run(`batch ${line} --out out`)
  expect({ code, stdout, names: list("out") }).toEqual({ code: 2, stdout: "", names: ["k.npy"] })
  expect(stderr).toMatch(/^schur: [^\n]+\n$/)
  expect(stderr).toMatch(message)
  expect(get("out/k.npy")).toEqual(vector(1, 2))
})

test.each([
  ["is killed", 'process.kill(process.pid, "SIGKILL")', /was killed/],
  ["fills its heap", "for (const all = []; ; ) all.push(Array(1e6).fill(0.5))", /ran out of memory/],
  ["throws", 'throw new TypeError("broken")', /crashed with TypeError: broken/],
])("a job whose process %s fails alone", async (_, fault, message) => {
  const { batch, at } = setUp({
    "doomed.npy": scan(1),
    "k.npy": scan(2),
    "fault.cjs": `if (process.send) process.on("newListener", function arm(event) {
      if (event !== "message") return
      process.off("newListener", arm).on("message", ({ job }) => { if (job.input.endsWith("doomed.npy")) { ${fault} } })
    })`,
  })
  vi.stubEnv("NODE_OPTIONS", `${FROM_SOURCE} --max-old-space-size=128 --require "${at("fault.cjs")}"`)
  const { code, statuses, jobs } = await batch("doomed.npy k.npy --jobs 1")
  expect({ code, statuses }).toEqual({ code: 3, statuses: "failed done" })
  expect(jobs[0].message).toMatch(message)
})

test.runIf(process.platform === "linux")(
  "Ctrl-C that meets a job's process as it starts does not fail the job",
  async () => {
    const { batch, at } = setUp({
      "k.npy": scan(2),
      "fault.cjs": `const [fs, mark] = [require("node:fs"), __dirname + "/met"]
      if (process.send && !fs.existsSync(mark)) fs.writeFileSync(mark, ""), process.kill(process.pid, "SIGINT")`,
    })
    vi.stubEnv("NODE_OPTIONS", `${FROM_SOURCE} --require "${at("fault.cjs")}"`)
    expect([(await batch("k.npy")).statuses, existsSync(at("met"))]).toEqual(["done", true])
  },
)

test("the next batch removes the draft of an index that a killed one left", async () => {
  const { batch, at, put, list } = setUp({ "k.npy": scan(2) })
  put(join(draftsOf("out/index.html"), "half"), "left by a killed process")
  await batch("k.npy")
  expect([list("out"), existsSync(at("out/index.html"))]).toEqual([withRecords(["k.npy"]), true])
})

test.runIf(process.platform === "linux")("a pipe fails, instead of blocking the batch", async () => {
  const { batch, at } = setUp({})
  execFileSync("mkfifo", [at("pipe.json")])
  expect((await batch("pipe.json")).jobs[0].message).toMatch(/not a regular file/)
})

test.runIf(process.platform === "linux")("Ctrl-C keeps what is finished, and leaves no process or draft", async () => {
  const { at, list } = setUp({ "p.json": problem([1, 2]), "k.npy": scan(1, 128) })
  const batch = start(["batch", at("p.json"), at("k.npy"), "--out", at("out"), "--jobs", "2", ...ENDLESS])
  await expect.poll(() => existsSync(at("out/p.npy.schur.json")), { timeout: 60_000 }).toBe(true)
  const children = readFileSync(`/proc/${batch.pid}/task/${batch.pid}/children`, "utf8").trim().split(" ")
  batch.signal("SIGINT")
  expect(await batch.ended).toMatchObject({
    code: 130,
    stdout: expect.stringMatching(/0 failed, \d unfinished/),
    stderr: "",
  })
  expect(list("out")).toEqual(withRecords(["p.npy"]))
  const runners = children.filter(
    (pid) => existsSync(`/proc/${pid}/cmdline`) && readFileSync(`/proc/${pid}/cmdline`).includes("runner"),
  )
  expect(runners).toEqual([])
})
