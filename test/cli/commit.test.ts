// The rule by which outputs land, and what else keeps files from being lost.
import { spawnSync } from "node:child_process"
import { randomUUID } from "node:crypto"
import { readdirSync, utimesSync, writeFileSync } from "node:fs"
import { basename, dirname, join } from "node:path"
import * as Effect from "effect/Effect"
import { Op, Vec } from "schur"
import { Io } from "schur/io"
import { Mri } from "schur/mri"
import { afterEach, beforeEach, expect, test, vi } from "vitest"
import { draftsOf, tidy, withClaim } from "../../src/cli/batch/claim.ts"
import { performJob } from "../../src/cli/batch/perform.ts"
import { run } from "../support/values.ts"
import { folderWith, FROM_SOURCE, problem, scan, vector, withRecords } from "./batch-files.ts"
import { bundled, schur } from "./run.ts"

beforeEach(() => void vi.stubEnv("NODE_OPTIONS", FROM_SOURCE).stubEnv("SCHUR_QUEUE", ""))
afterEach(() => void vi.unstubAllEnvs())

const age = (folder) =>
  [...readdirSync(folder).map((name) => join(folder, name)), folder].forEach((path) => utimesSync(path, 1, 1))

test("of two batches at once with one name for their outputs, one is refused", async () => {
  const { at, get, list } = folderWith({ "a/data.npy": scan(1), "b/data.npy": scan(2) })
  const runs = await Promise.all(["a", "b"].map((each) => schur(["batch", at(`${each}/data.npy`), "--out", at("m")])))
  expect(runs.map(({ code }) => code).sort()).toEqual([0, 3])
  const winner = at(`${runs[0].code ? "b" : "a"}/data.npy`)
  expect(runs.find(({ code }) => code).stdout).toContain(`holds the result of ${winner}`)
  expect([list("m"), JSON.parse(get("m/data.npy.schur.json")).input]).toEqual([withRecords(["data.npy"]), winner])
})

test("an earlier request gives way, unless it asked for the same, or the clock was wrong", async () => {
  const { at, get } = folderWith({ "p.json": problem([2, 4]) })
  const perform = (tau, requested) =>
    run(
      performJob(
        { version: 1, kind: "problem", input: at("p.json"), output: at("x.npy"), flags: { tau } },
        undefined,
        requested,
      ),
    )
  const tauOnDisk = () => JSON.parse(get("x.npy.schur.json")).flags.tau
  await perform(1, 2000)
  await expect(perform(3, 1999)).rejects.toThrow(/later request/)
  await perform(1, 1999)
  expect(tauOnDisk()).toBe(1)
  await perform(3, Date.now() + 1e6)
  await perform(5, 2001)
  expect(tauOnDisk()).toBe(5)
})

test("a claim of another machine is waited for until it expires, and a landing that it began is finished", async () => {
  const { at, put, get, list } = folderWith({ "x.cfl": "new data", "x.hdr": "old", "x.cfl.schur.json": "old" })
  const foreign = join(basename(draftsOf(at("x.cfl"))), `00000000-1-${randomUUID()}`)
  for (const name of ["x.hdr", "x.cfl.schur.json"]) put(join(foreign, name), "new")
  const waiting = await run(
    Effect.timeoutOption(
      withClaim(at("x.cfl"), () => 1),
      "300 millis",
    ),
  )
  expect([waiting._tag, String(get("x.hdr"))]).toEqual(["None", "old"])
  age(at(foreign))
  await run(tidy(at("x.cfl")))
  expect([list("."), String(get("x.hdr")), String(get("x.cfl.schur.json"))]).toEqual([
    ["x.cfl", "x.cfl.schur.json", "x.hdr"],
    "new",
    "new",
  ])
})

test("a process that wakes after its claim has expired lands nothing of that try", async () => {
  const { at, get, list } = folderWith({})
  const [output, seen] = [at("x.npy"), []]
  const draft = (claim, text) => withRecords([output]).forEach((name) => writeFileSync(claim.draftOf(name), text))
  await run(
    withClaim(output, (claim) => {
      if (list(".").includes("x.npy")) return void seen.push(String(get("x.npy")))
      draft(claim, "late")
      age(dirname(claim.draftOf(output)))
      Effect.runSync(withClaim(output, (other) => (draft(other, "other"), other.land())))
      claim.land()
    }),
  )
  expect([seen, String(get("x.npy")), list(".")]).toEqual([["other"], "other", withRecords(["x.npy"])])
})

test("a folder gives its scans and problems, without their parts and without outputs", async () => {
  const { at, list, put } = folderWith({
    "in/day 1/k.npy": scan(1),
    "in/day 1/notes.json": '{ "version": 3 }',
    "in/day 1/p.json": problem({ file: "b.npy" }),
    "in/day 1/b.npy": vector(1, 2),
    "in/day 1/.hidden.npy": "",
    "in/day 1/picture.png": "",
    "empty/readme.txt": "",
  })
  const batch = async () => (await schur(["batch", at("in"), "-o", at("in/out"), "--penalty", "none"])).stdout
  expect(await batch()).toMatch(/^2 done, 0 skipped, 0 failed/)
  put("in/day 2/k.npy", scan(2))
  expect(await batch()).toMatch(/^1 done, 2 skipped, 0 failed/)
  expect(list("in/out")).toEqual(withRecords(["day 1/k.npy", "day 1/p.npy", "day 2/k.npy"]))
  expect(await schur(["batch", at("empty"), "-o", at("o")])).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/holds no scan/),
  })
})

test.each(["-o", "--out", "--output"])("%s works in every command that writes", async (flag) => {
  const { at, list } = folderWith({ "k.npy": scan(1), "p.json": problem([1, 2]) })
  for (const [command, input] of Object.entries({ recon: "k.npy", solve: "p.json", convert: "k.npy", batch: "p.json" }))
    expect((await schur([command, at(input), flag, at(`${command}.npy`)])).code).toBe(0)
  expect(list(".")).toEqual([
    ...withRecords(["batch.npy/p.npy"]),
    "convert.npy",
    "k.npy",
    "p.json",
    "recon.npy",
    "solve.npy",
  ])
  expect((await schur(["demo", flag, at("k.npy/below")])).stderr).toMatch(/k\.npy\/below: /)
})

test.each(["mat", "npy", "cfl"])(
  "recon warns before it replaces a raw scan in a .%s, and not an image",
  async (format) => {
    const { at, get, put } = folderWith({ "a.npy": scan(1) })
    const image = Mri.addNoise(Mri.sheppLogan(48), { deviation: 0.3, seed: 1 })
    const over = async (values, ...flags) => {
      for (const { name, bytes } of await run(Io.write(`b.${format}`, values))) put(name, bytes)
      const before = get(`b.${format}`)
      const { code, stderr } = await schur([
        "recon",
        at("a.npy"),
        "-o",
        at(`b.${format}`),
        "--penalty",
        "none",
        ...flags,
      ])
      return [code, /looks like a raw scan/.test(stderr), before.equals(get(`b.${format}`))]
    }
    const kspace = Op.apply(Op.fourier([48, 48]), image)
    expect(await over(kspace)).toEqual([0, true, false])
    expect(await over(Vec.stack([kspace, kspace]), "--strict")).toEqual([2, true, true])
    expect(await over(image)).toEqual([0, false, false])
  },
)

const capped = (kilobytes, ...args) =>
  spawnSync("bash", ["-c", `ulimit -v ${kilobytes}; exec "$@"`, "bash", process.execPath, ...args], {
    encoding: "utf8",
    env: { ...process.env, NODE_OPTIONS: "" },
  })

test.runIf(process.platform === "linux")(
  "under a cap on address space the command works, and the library says what to do",
  () => {
    const { at, list } = folderWith({ "k.npy": scan(1, 32) })
    const program = bundled()
    const library = join(dirname(program), "library.js")
    for (const kilobytes of [8_000_000, 2_500_000]) {
      expect(capped(kilobytes, program, "recon", at("k.npy"), "-o", at(`${kilobytes}.npy`))).toMatchObject({
        status: 0,
      })
      expect(capped(kilobytes, program, "batch", at("k.npy"), "-o", at(String(kilobytes)))).toMatchObject({ status: 0 })
    }
    expect(list(".")).toHaveLength(7)
    const script = `import(${JSON.stringify(library)}).then(({ Op, Vec }) => Op.apply(Op.fourier([4]), Vec.zeros([4]))).catch((error) => console.log(error._tag, error.message))`
    expect(capped(8_000_000, "-e", script).stdout).toMatch(/^MemoryError .*--disable-wasm-trap-handler/)
    expect(capped(3_000_000, "--disable-wasm-trap-handler", "-e", script)).toMatchObject({ status: 0, stdout: "" })
  },
)
