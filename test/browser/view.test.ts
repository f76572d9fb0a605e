// The viewer as a user has it: from the tarball, in Chromium. The screenshots go to out/browser.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { pathToFileURL } from "node:url"
import { Vec } from "schur"
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest"
import { emptyProject, install, manifest, root, sh } from "../package/consumer.ts"
import { headerOf, ismrmrdFile, readoutsOf, transformed } from "../shared/scan-files.ts"
import { dataPath } from "../support/atlas.ts"
import { head, tabulate, whiteNoise } from "../support/scans.ts"
import { launch, serve, visit } from "./harness.ts"

vi.setConfig({ testTimeout: 600_000 })

const [project, shots] = [emptyProject(), join(root, "out/browser")]
const bin = join(project, "node_modules/.bin")
let browser

beforeAll(async () => {
  mkdirSync(shots, { recursive: true })
  sh(root, "npm", "pack", "--pack-destination", project)
  install(project, `./schur-${manifest.version}.tgz`, "effect")
  browser = await launch()
}, 600_000)
afterAll(async () => {
  await browser?.close()
  rmSync(project, { recursive: true })
}, 120_000)

const open = async (...args) => {
  const server = await serve(project, join(bin, "schur"), "view", "--no-open", ...args)
  const { page, faults, close } = await visit(browser, server.url)
  onTestFinished(async () => {
    await close()
    await server.stop()
    expect(faults).toEqual([])
  })
  const shows = (side, name) => page.locator(`#${side}[data-shows=${name}]`).waitFor()
  const reaches = (text) => page.getByRole("status").filter({ hasText: text }).waitFor()
  return {
    page,
    shows,
    reaches,
    done: async (name = "image") => (await reaches("Done"), await shows("right", name)),
    shoot: (name) => page.screenshot({ path: join(shots, `${name}.png`) }),
    voxel: async () => (await page.locator("#place").textContent()).match(/\d+/g).map(Number),
    value: async (side) => Number(await page.locator(`#${side}-value`).textContent()),
    picture: (side) => page.locator(`#${side}`).screenshot(),
    /** Gives the copied command, once it has made the same file as the page saves. */
    saved: async () => {
      const [download] = await Promise.all([
        page.waitForEvent("download"),
        page.getByRole("button", { name: "Save NIfTI" }).press("Enter"),
      ])
      await page.getByRole("button", { name: "Copy command" }).press("Enter")
      await reaches("copied")
      const command = await page.evaluate("navigator.clipboard.readText()")
      sh(project, "bash", "-c", `PATH="${bin}:$PATH"; ${command}`)
      expect(
        readFileSync(await download.path()).equals(readFileSync(join(project, download.suggestedFilename()))),
      ).toBe(true)
      return command
    },
  }
}

test("the 55 mT brain: scroll, window, zoom, change τ and save, mostly by keyboard", async () => {
  const { page, done, shows, reaches, shoot, voxel, value, picture, saved } = await open(dataPath("hku-55mT/flair.mat"))
  await done()
  await shoot("brain-55mT")
  expect(await page.getByLabel("Axis 2 (4)").inputValue()).toBe("other")
  expect(await saved()).toMatch(/^schur recon \S+flair\.mat -o flair-image\.nii\.gz$/)

  const [start, changes] = [await voxel(), []]
  const expectBothToChange = async (act) => {
    const before = [await picture("left"), await picture("right")]
    await act()
    changes.push(await voxel())
    for (const [k, side] of ["left", "right"].entries()) expect((await picture(side)).equals(before[k])).toBe(false)
  }
  await page.locator("#left").focus()
  await expectBothToChange(() => page.keyboard.press("PageUp"))
  await expectBothToChange(() => page.keyboard.press("ArrowRight"))
  await expectBothToChange(() => page.keyboard.press("+"))
  await expectBothToChange(() => page.getByLabel("Window").fill("-1"))
  expect(changes.at(-1)).toEqual([start[0], start[1] + 1, start[2] + 1])
  await shoot("brain-55mT-zoomed")
  await page.locator("#right").hover()
  await expectBothToChange(() =>
    page.mouse.wheel(0, -100).then(() => expect.poll(async () => (await voxel())[2]).toBe(start[2])),
  )
  await page.getByRole("button", { name: "Reset" }).click()

  const [plain, image] = [await value("left"), await value("right")]
  await page.getByLabel("Right view").selectOption("removed")
  await shows("right", "removed")
  expect(await value("right")).toBeCloseTo(plain - image, 2)
  await page.getByLabel("Left view").selectOption("kspace")
  await shows("left", "kspace")
  await shoot("brain-55mT-removed")

  await page.getByLabel("τ").fill("0.3")
  await page.getByLabel("τ").press("Enter")
  await page.getByText("wavelet, τ = 0.3").waitFor()
  await reaches("Done")
  expect(await saved()).toMatch(/--penalty wavelet --tau 0\.3 /)
})

test("the 8-coil brain shows its plain image first, can be canceled, and goes on with another role", async () => {
  const { page, done, shows, reaches, shoot, saved } = await open(dataPath("brain-8-coil/cartesian_ksp.npy"))
  await done()
  await shoot("brain-8-coil")
  expect(await page.getByLabel("Axis 0 (8)").inputValue()).toBe("coil")

  await page.getByLabel("Penalty").selectOption("tgv")
  await page.getByRole("button", { name: "Reconstruct" }).click()
  await reaches(/step \d/)
  await shows("left", "plain")
  await shoot("brain-8-coil-solving")
  await page.keyboard.press("Escape")
  await reaches("Canceled")
  expect(await page.getByRole("button", { name: "Save NIfTI" }).getAttribute("aria-disabled")).toBe("true")

  await page.getByLabel("Axis 0 (8)").selectOption("other")
  await page.getByLabel("Penalty").selectOption("none")
  await page.getByRole("button", { name: "Reconstruct" }).click()
  await done()
  expect(await page.getByLabel("Slice").getAttribute("max")).toBe("7")
  expect(await saved()).toMatch(/--penalty none --axes 1,2 /)
})

test("an ISMRMRD file has three planes with their orientation, and the values of its voxels", async () => {
  const n = 48
  const readouts = Array.from({ length: 16 }, (_, slice) => {
    const zoom = 1 + ((slice - 8) / 9) ** 2
    // The mark lies toward the patient's right and front.
    const image = Vec.add(
      head([n, n], [zoom, zoom]),
      tabulate([n, n], (i, j) => 2 * Number(Math.hypot(i - 10, j - 14) < 3)),
    )
    const place = {
      slice,
      position: [0, 0, 8 * slice],
      read_dir: [1, 0, 0],
      phase_dir: [0, 1, 0],
      slice_dir: [0, 0, 1],
    }
    return readoutsOf(Vec.add(transformed(image), whiteNoise([n, n], 0.08, slice)), place)
  })
  const { page, done, shoot, value, voxel, saved } = await open(
    ismrmrdFile(
      headerOf([
        [n, n],
        [192, 192, 8],
      ]),
      readouts.flat(),
    ),
  )
  await done()
  await shoot("ismrmrd")
  expect([await page.getByLabel("Three planes").isChecked(), await page.locator("#place").textContent()]).toEqual([
    true,
    expect.not.stringMatching(/unknown/),
  ])
  await page.locator("#right").focus()
  while ((await voxel())[0] > 10) await page.keyboard.press("ArrowRight")
  while ((await voxel())[1] > 14) await page.keyboard.press("ArrowUp")
  expect(await value("right")).toBeGreaterThan(1.8)
  await shoot("ismrmrd-mark")
  await saved()
})

test("without a file it shows GCGLS beside GCGME", async () => {
  const { page, done, shows, shoot } = await open()
  await done("gcgme")
  await shows("left", "gcgls")
  expect(await page.locator("#facts").textContent()).toMatch(/GCGLSobjective 3\.\d+.*GCGMEobjective 2\.7\d/)
  await shoot("halbach")
})

const HOSTILE = `<img src=x onerror=alert(1)> it's $HOME`

test("a bad file shows its message, and its name as text", async () => {
  writeFileSync(join(project, `${HOSTILE}.npy`), "no array")
  const { page, reaches, shoot } = await open(`${HOSTILE}.npy`)
  await reaches("Failed")
  expect(await page.getByRole("alert").textContent()).toBe(
    `${HOSTILE}.npy: This is not a .npy file: it lacks the NUMPY mark.`,
  )
  expect(await page.locator("img").count()).toBe(0)
  await shoot("bad-file")
})

test("a report and a batch's index open by themselves", async () => {
  writeFileSync(join(project, `${HOSTILE}.mat`), readFileSync(dataPath("lumc-50mT/scan1.mat")))
  sh(
    project,
    join(bin, "schur"),
    "recon",
    `${HOSTILE}.mat`,
    "-o",
    "x.nii",
    "--penalty",
    "haar",
    "--report",
    "report.html",
  )
  sh(project, join(bin, "schur"), "batch", dataPath("hku-55mT"), "-o", "images", "--penalty", "none")
  for (const [name, path, pictures] of [
    ["report", "report.html", 5],
    ["index", "images/index.html", 3],
  ]) {
    const { page, faults, close } = await visit(browser, pathToFileURL(join(project, path)).href)
    expect(await page.evaluate("[...document.images].filter((image) => image.naturalWidth > 32).length")).toBe(pictures)
    await page.screenshot({ path: join(shots, `${name}.png`), fullPage: true })
    expect(faults).toEqual([])
    await close()
  }
})

test("the example solves in a worker", async () => {
  const target = ["examples/worker", "--outDir", join(project, "site")]
  sh(root, "npx", "vite", "build", ...target)
  const server = await serve(root, "npx", "vite", "preview", ...target, "--host", "127.0.0.1")
  onTestFinished(server.stop)
  const { page, faults, close } = await visit(browser, server.url)
  await page.getByText(/converged/).waitFor()
  await page.screenshot({ path: join(shots, "worker.png") })
  expect(faults).toEqual([])
  await close()
})

test("importing schur and asking for help load nothing of the viewer", () => {
  const hooks =
    'export const load = (url, context, next) => (appendFileSync("loaded.txt", url + "\\n"), next(url, context))'
  writeFileSync(join(project, "hooks.mjs"), `import { appendFileSync } from "node:fs"\n${hooks}`)
  writeFileSync(
    join(project, "watch.mjs"),
    'import { register } from "node:module"; register("./hooks.mjs", import.meta.url)',
  )
  sh(
    project,
    process.execPath,
    "--import",
    "./watch.mjs",
    "--input-type=module",
    "-e",
    'await Promise.all(["", "/mri", "/io"].map((part) => import("schur" + part)))',
  )
  sh(project, process.execPath, "--import", "./watch.mjs", "node_modules/schur/dist/cli/schur.js", "--help")
  const loaded = readFileSync(join(project, "loaded.txt"), "utf8").split("\n")
  const own = loaded.filter((url) => url.includes("/node_modules/schur/"))
  expect(own.length).toBeGreaterThan(5)
  expect([
    loaded.includes("node:http"),
    own.filter((url) => /niivue|text\/event-stream/i.test(readFileSync(new URL(url), "utf8"))),
  ]).toEqual([false, []])
  // One value imported by the flags brings in the command's whole copy of the library.
  expect(own.filter((url) => url.includes("/dist/cli/core-"))).toEqual([])
})
