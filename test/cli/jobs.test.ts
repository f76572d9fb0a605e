// What stands between a queue and the files: validation, confinement, and the URL.
import { symlinkSync } from "node:fs"
import * as Effect from "effect/Effect"
import * as Either from "fp-ts/lib/Either.js"
import { describe, expect, test } from "vitest"
import { decodeJob } from "../../src/cli/batch/job.ts"
import { draftsOf } from "../../src/cli/batch/claim.ts"
import { performJob } from "../../src/cli/batch/perform.ts"
import { addressOf, showTrouble } from "../../src/cli/queue/address.ts"
import { kea, pack } from "../io/files.ts"
import { folderWith, problem, scan, vector } from "./batch-files.ts"
import { schur } from "./run.ts"

test("a job keeps a file that no batch wrote, but finishes one that was cut short", async () => {
  const { folder, at, put, get } = folderWith({ "p.json": problem([2, 4]), "out/p.npy": scan(1) })
  const job = { version: 1, kind: "problem", input: at("p.json"), output: at("out/p.npy"), flags: {} }
  await expect(Effect.runPromise(performJob(job, [folder]))).rejects.toThrow(/no record of a batch/)
  expect(get("out/p.npy")).toEqual(Buffer.from(scan(1)))

  await Effect.runPromise(performJob({ ...job, output: at("other/p.npy") }, [folder]))
  put("out/p.npy", get("other/p.npy"))
  await Effect.runPromise(performJob(job, [folder]))
  expect(JSON.parse(get("out/p.npy.schur.json")).version).toBe(1)
})

describe("a job", () => {
  const job = {
    version: 1,
    kind: "scan",
    input: "/s/k.npy",
    output: "/s/x.nii.gz",
    flags: { axes: [0, 1], tau: "auto" },
  }

  test("of version 1 is read", () => expect(decodeJob(job)).toEqual(Either.right(job)))

  test.each([
    ["process.exit()", /must be an object/],
    [{ ...job, version: 2 }, /version 2.*Update/],
    [{ ...job, kind: "shell" }, /kind must be one of scan, problem/],
    [{ ...job, script: "x" }, /unknown key "script"/],
    [{ ...job, input: "k.npy" }, /input must be an absolute path/],
    [{ ...job, output: "/s/none/../../x.npy" }, /output must be/],
    [{ ...job, output: "/s/.profile" }, /output must be/],
    [{ ...job, flags: { output: "/x.npy" } }, /unknown key "output"/],
    [{ ...job, flags: JSON.parse('{ "__proto__": {} }') }, /unknown key "__proto__"/],
    [{ ...job, flags: { mask: "../m.npy" } }, /flags\.mask must be an absolute path/],
    [{ ...job, flags: { tau: -1 } }, /flags\.tau must be a number, 0 or more/],
    [{ ...job, flags: { axes: [0.5] } }, /flags\.axes must be a whole number/],
    [{ ...job, kind: "problem", flags: { p: 1 } }, /unknown key "p"/],
  ])("%j is refused", (data, message) => expect(decodeJob(data)).toEqual(Either.left(expect.stringMatching(message))))
})

describe("a worker's job", () => {
  // The name of the forbidden folder starts with that of the allowed one.
  const setUp = () => {
    const files = folderWith({
      "in/k.npy": scan(1),
      "in/b.npy": vector(1, 2),
      "in/pair.cfl": pack("f4", [5, 0, 6, 0]),
      "in/data.2d": kea(501, [2, 2, 1, 1], [1, 2, 3, 4, 5, 6, 7, 8]),
      "in/up.json": problem({ file: "../in2/b.npy" }),
      "in/through.json": problem({ file: "door/../in2/b.npy" }),
      "in/sub/fine.json": problem({ file: "../alias.npy" }),
      "in2/k.npy": scan(1),
      "in2/b.npy": vector(1, 2),
      "in2/pair.hdr": "# Dimensions\n2\n",
      "in2/acqu.par": "nrPnts = 2\nnPhase1 = 2",
    })
    const { at, put, folder } = files
    put("in/absolute.json", problem({ file: at("in2/b.npy") }))
    const links = {
      door: "in2",
      "link.npy": "in2/k.npy",
      "pair.hdr": "in2/pair.hdr",
      "acqu.par": "in2/acqu.par",
      "alias.npy": "in/b.npy",
    }
    for (const [name, target] of Object.entries(links)) symlinkSync(at(target), at(`in/${name}`))
    const perform = (input, output, mask?) => {
      const kind = input.endsWith(".json") ? "problem" : "scan"
      const flags = mask ? { mask: at(mask) } : {}
      const job = { version: 1, kind, input: `${folder}/${input}`, output: at(output), flags }
      return Effect.runPromise(performJob(job, [at("in")]))
    }
    return { ...files, perform }
  }

  test.each([
    ["in2/k.npy", "in/x.npy"],
    ["in2/absent.npy", "in/x.npy"],
    ["in/../in2/k.npy", "in/x.npy"],
    ["in/link.npy", "in/x.npy"],
    ["in/door/k.npy", "in/x.npy"],
    ["in/pair.cfl", "in/x.npy"],
    ["in/data.2d", "in/x.npy"],
    ["in/up.json", "in/x.npy"],
    ["in/through.json", "in/x.npy"],
    ["in/absolute.json", "in/x.npy"],
    ["in/k.npy", "in/x.npy", "in2/k.npy"],
    ["in/k.npy", "in2/x.npy"],
    ["in/k.npy", "in/door/new/x.npy"],
    ["in/k.npy", "in/link.npy"],
    ["in/k.npy", "in/pair.cfl"],
  ])("from %s to %s is stopped at the edge of its folders", async (...paths) => {
    const { perform, list } = setUp()
    const before = list(".")
    await expect(perform(...paths)).rejects.toThrow(/leads outside the folders/)
    expect(list(".")).toEqual(before)
  })

  test('may use ".." and links that stay inside, and writes through no link', async () => {
    const { perform, list, at } = setUp()
    const before = list("in2")
    symlinkSync(at("in2"), draftsOf(at("in/x.npy")))
    expect(await perform("in/sub/fine.json", "in/x.npy")).toMatchObject({ status: "converged" })
    expect(list("in2")).toEqual(before)
  })

  test("does not overwrite what it read", () =>
    expect(setUp().perform("in/sub/fine.json", "in/b.npy")).rejects.toThrow(/would overwrite an input/))
})

describe("the queue's URL", () => {
  test("is taken apart, and a server's words are never repeated", () => {
    const address = Effect.runSync(addressOf("rediss://me:se%2Fsame@[::1]:7000/2"))
    expect(address).toEqual({ host: "::1", port: 7000, db: 2, username: "me", password: "se/same", secure: true })
    expect(showTrouble(address, new Error("ERR unknown command 'auth', with args beginning with: 'se/same'"))).toBe(
      "Redis at [::1]:7000 cannot be used: its answer was not expected.",
    )
  })

  test.each([
    "--queue redis://:sesame@",
    "--queue redis://:sesame@127.0.0.1:port",
    "--queue redis://sesame:12/34@127.0.0.1",
    "--queue redis://sesame:12#34@127.0.0.1",
    "--queue redis://:sesame%@127.0.0.1",
    "--queue redis:/:sesame@127.0.0.1",
    "--queue :sesame@127.0.0.1",
    "--queu=redis://:sesame@127.0.0.1",
    "--jobs redis://:sesame@127.0.0.1",
    "redis://:sesame@127.0.0.1",
  ])("in %s is refused without its password", async (line) => {
    const { at, folder } = folderWith({ "k.npy": scan(1) })
    for (const command of [
      ["batch", at("k.npy"), "--out", at("out")],
      ["worker", folder],
    ]) {
      const { code, stdout, stderr } = await schur([...command, ...line.split(" ")])
      expect({ code, stdout }).toEqual({ code: 2, stdout: "" })
      expect(stderr).toMatch(/^schur: .*URL.*\n$/)
      expect(stderr).not.toContain("sesame")
    }
  })
})
