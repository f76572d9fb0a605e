// The viewer's server, without a browser.
import { execFileSync } from "node:child_process"
import { request } from "node:http"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import { Op, Vec } from "schur"
import { Io } from "schur/io"
import { expect, onTestFinished, test } from "vitest"
import { commandLine } from "../../src/cli/recon/command-line.ts"
import { scanSubject } from "../../src/cli/view/scan.ts"
import { listen } from "../../src/cli/view/server.ts"
import { openSession } from "../../src/cli/view/session.ts"
import { plainOf } from "../../src/mri/recon/plain.ts"
import { coilMaps, head, radial, snr, throughCoils, whiteNoise } from "../support/scans.ts"
import { failure, run } from "../support/values.ts"
import { folderWith } from "./batch-files.ts"
import { schur } from "./run.ts"

const shape = [32, 32]
const clean = throughCoils(Op.fourier(shape), coilMaps(4, shape), head(shape))
const [file] = await run(Io.write("k.npy", Vec.add(clean, whiteNoise(clean.shape, 0.02, 1))))

const serving = async (flags = {}) => {
  const { at } = folderWith({ "k.npy": file.bytes, "secret.npy": file.bytes })
  const session = await run(openSession(scanSubject(at("k.npy"), flags)))
  const states = []
  session.listeners.add(() => states.push(session.state))
  const assets = new Map([["/", { type: "text/html", bytes: Buffer.from("page") }]])
  const url = await new Promise((resolve) => {
    const fiber = Effect.runFork(
      Effect.scoped(Effect.flatMap(listen(session, assets), (address) => (resolve(new URL(address)), session.serve()))),
    )
    onTestFinished(() => run(Fiber.interrupt(fiber)))
  })
  const ask = (path, { body, ...options } = {}) =>
    new Promise((resolve, reject) =>
      request({ host: url.hostname, port: url.port, path, ...options }, (response) =>
        resolve(response.resume().statusCode),
      )
        .on("error", reject)
        .end(body),
    )
  const ended = async (count) => {
    await expect
      .poll(() => session.state.run === count && session.state.status !== "running", { timeout: 60_000 })
      .toBe(true)
    return session.state
  }
  const rerun = async (settings) => {
    const next = session.state.run + 1
    await ask("/run", { method: "POST", body: JSON.stringify(settings) })
    return ended(next)
  }
  return { at, url, session, states, ask, ended, rerun }
}

test("the plain image is there before any calibration or solve", async () => {
  const { states, ended } = await serving()
  expect((await ended(1)).volumes.map(({ name }) => name)).toEqual(["plain", "kspace", "image", "removed", "phase"])
  const first = states.findIndex(({ volumes }) => volumes.length > 0)
  expect(new Set(states.slice(0, first + 1).map(({ progress }) => progress.label))).toEqual(new Set(["reading"]))
  expect(states.slice(first).some(({ progress }) => /coil maps/.test(progress.label))).toBe(true)
})

test("it answers only its own host and origin, with its own assets", async () => {
  const { at, url, ask, session, ended } = await serving({ penalty: "none" })
  await ended(1)
  expect([url.hostname, await ask("/"), await ask("/image", { headers: { origin: url.origin } })]).toEqual([
    "127.0.0.1",
    200,
    200,
  ])
  const strangers = [
    { host: `example.test:${url.port}` },
    { host: "127.0.0.1:1" },
    { origin: "http://example.test" },
    { origin: "null" },
    { "sec-fetch-site": "same-site" },
  ]
  for (const headers of strangers)
    for (const [method, path] of [
      ["GET", "/image"],
      ["GET", "/events"],
      ["POST", "/cancel"],
    ])
      expect(await ask(path, { method, headers })).toBe(403)
  for (const path of ["/../package.json", "/%2e%2e/k.npy", "/k.npy", encodeURI(at("secret.npy")), "/constructor"])
    expect(await ask(path)).toBe(404)
  const posts = await Promise.all(
    ["{", '{ "penalty": 1 }', " ".repeat(5000)].map((body) => ask("/run", { method: "POST", body })),
  )
  expect([...posts, await ask("/", { method: "PUT" }), session.state.run]).toEqual([400, 400, 413, 405, 1])
  expect((await run(Effect.flip(Effect.scoped(listen(session, new Map(), Number(url.port)))))).message).toMatch(
    /is in use/,
  )
})

test("settings become flags, and bad ones a message", async () => {
  const { ended, rerun } = await serving({ penalty: "wavelet", tau: 0.1, levels: 1, iterations: 3 })
  expect((await ended(1)).command).toMatch(/--penalty wavelet --tau 0.1 --levels 1 --iterations 3 -o k-image.nii.gz$/)
  // A page can name no file.
  expect((await rerun({ penalty: "tv", tau: "2", mask: "secret.npy" })).command).toMatch(
    /npy' --penalty tv --tau 2 --iterations 3 -o/,
  )
  const separate = await rerun({ penalty: "none", tau: "", roles: ["other", "kspace", "kspace"] })
  expect([separate.command, separate.facts[0]]).toEqual([
    expect.stringMatching(/none --axes 1,2 -o/),
    ["image", "[4, 32, 32]"],
  ])
  for (const [settings, message] of [
    [{ penalty: "tv", tau: "-1" }, /τ: It must be auto or/],
    [{ penalty: "ridge", tau: "1" }, /must be one of/],
    [{ penalty: "none", tau: "", roles: ["coil", "coil", "kspace"] }, /Only one axis/],
    [{ penalty: "none", tau: "", roles: ["other", "other", "other"] }, /k-space axes/],
  ])
    expect(await rerun(settings)).toMatchObject({
      status: "failed",
      error: expect.stringMatching(message),
      volumes: [],
    })
})

test("a command's words reach the program as they are", () => {
  const name = '-it\'s $HOME `id` "a"\n*.npy'
  const line = commandLine(name, { output: "x y.nii", coilAxis: -1, axes: [0, 1], strict: true, mask: "m;.npy" })
  const words = execFileSync("sh", ["-c", `schur() { printf '%s\\0' "$@"; }; ${line}`], { encoding: "utf8" }).split(
    "\0",
  )
  expect(words).toEqual([
    "recon",
    `./${name}`,
    "--coil-axis=-1",
    "--axes",
    "0,1",
    "--strict",
    "--mask",
    "m;.npy",
    "-o",
    "x y.nii",
    "",
  ])
})

test("off the grid the plain image is gridded, in the image's units", async () => {
  const trajectory = radial(32, 52)
  const kspace = throughCoils(Op.nufft(shape, { trajectory }), coilMaps(4, shape), head(shape))
  const { image } = await run(plainOf(kspace, { coilAxis: 0, trajectory }))
  expect(snr(image, Vec.abs(head(shape)))).toBeGreaterThan(15)
  expect((await failure(plainOf(kspace, { coilAxis: 5 })))._tag).toBe("InputError")
})

test.each([
  ["--tau 1", /--tau has no effect without a scan/],
  ["k.npy --port 70000", /--port/],
  ["k.npy --penalty none --tau 1", /--tau has no effect/],
])("view %s is refused", async (line, message) =>
  expect(await schur(["view", ...line.split(" ")])).toMatchObject({
    code: 2,
    stdout: "",
    stderr: expect.stringMatching(message),
  }),
)
