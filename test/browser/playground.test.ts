import { execFileSync } from "node:child_process"
import { mkdtempSync, readFileSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { Effect } from "effect"
import type { Browser, Locator, Page } from "playwright-core"
import { Op, Quality, Vec } from "schur"
import { Io } from "schur/io"
import { Mri } from "schur/mri"
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test } from "vitest"
import { devServer, launch, productionServer, root, type Server, visit } from "./harness.ts"
import { writeRadialScan } from "./radial.ts"

const data = (path: string): string => join(root, "../shared/data", path)
const folder = mkdtempSync(join(tmpdir(), "schur-browser-"))
const PATIENT = { timeout: 30_000 }

let browser: Browser
let page: Page
let faults: ReadonlyArray<string>

const statusIs = (pattern: RegExp): Promise<void> =>
  expect.poll(() => page.getByRole("status").textContent(), PATIENT).toMatch(pattern)
const alertIs = (pattern: RegExp): Promise<void> =>
  expect.poll(async () => (await page.getByRole("alert").allTextContents()).join(""), PATIENT).toMatch(pattern)
const button = (name: string): Locator => page.getByRole("button", { name })
const caption = (method: string): Promise<string> => page.getByRole("group", { name: method }).innerText()
const pixels = (name: string): Promise<string> =>
  page.getByRole("img", { name: `${name} image` }).evaluate((canvas: HTMLCanvasElement) => canvas.toDataURL())
const objective = async (method: string): Promise<number> => Number(/J = (\S+)/.exec(await caption(method))?.[1])
const choose = (files: Parameters<Locator["setInputFiles"]>[0]): Promise<void> =>
  page.getByLabel("Choose or drop").setInputFiles(files)
const upload = ({ name, bytes }: Io.File) => ({
  name,
  mimeType: "application/octet-stream",
  buffer: Buffer.from(bytes),
})

const reconstruct = async (steps: number): Promise<void> => {
  await statusIs(/^Ready/)
  await page.getByLabel("Step limit").fill(String(steps))
  await button("Reconstruct").click()
  await statusIs(/^Finished.*GCGLS J = .*GCGME J = /)
}

const downloaded = async (action: () => Promise<void>): Promise<string> => {
  const [download] = await Promise.all([page.waitForEvent("download"), action()])
  const path = join(folder, download.suggestedFilename())
  await download.saveAs(path)
  return path
}

const read = async (name: string): Promise<Vec.Vec> =>
  (await Effect.runPromise(Io.read({ name, bytes: readFileSync(name) }))).values

/**
 * The command must get from the problem file to the objective and the image that the page has.
 * Chromium and Node round Math.sin differently, and an unconverged solve can amplify that.
 */
const expectReproducible = async (method: string, tolerance = 5e-6): Promise<void> => {
  const problem = await downloaded(() => button(`${method} problem file`).click())
  const image = await read(await downloaded(() => button(`${method} complex image`).click()))
  const output = join(folder, "solved.npy")
  const printed = execFileSync(process.execPath, [
    join(root, "dist/cli/schur.js"),
    "solve",
    problem,
    "-o",
    output,
    "--json",
  ])
  const solved = JSON.parse(String(printed))
  expect(Math.abs(solved.objective / (await objective(method)) - 1)).toBeLessThan(tolerance)
  const shown = await caption(method)
  if (!shown.includes("converged")) expect(shown).toContain(`Step ${solved.iterations},`)
  expect(Vec.norm(Vec.subtract(await read(output), image)) / Vec.norm(image)).toBeLessThan(Math.sqrt(tolerance))
}

beforeAll(async () => {
  browser = await launch()
}, 60_000)

afterAll(async () => {
  await browser?.close()
  rmSync(folder, { recursive: true })
})

describe.each([
  ["a production build", () => productionServer(folder)],
  ["npm run playground", devServer],
])("%s", (_, start) => {
  let server: Server
  beforeAll(async () => {
    server = await start()
  }, 120_000)
  afterAll(() => server?.stop())

  beforeEach(async () => {
    ;({ page, faults } = await visit(browser, server.url))
  }, 60_000)
  afterEach(async () => {
    await page.context().close()
    expect(faults).toEqual([])
  })

  test("a measured 3-D scan changes as it is solved, is canceled, and is downloaded", async () => {
    await choose(data("lumc-50mT/scan1.mat"))
    await statusIs(/^Ready/)
    expect(await page.getByLabel("Axis 2, length 12").inputValue()).toBe("depth")
    expect(await page.locator("#notes").textContent()).toMatch(/^70% of the samples/)
    const middle = await pixels("Inverse FFT")
    await page.getByLabel("Slice of axis 2").fill("5")
    await page.keyboard.press("Enter")
    await statusIs(/^Ready/)
    expect(await pixels("Inverse FFT")).not.toBe(middle)

    await page.getByLabel("Power p").fill("0.5")
    await page.getByLabel("Step limit").fill("10000")
    await button("Reconstruct").click()
    for (const method of ["GCGLS", "GCGME"]) await expect.poll(() => caption(method), PATIENT).toMatch(/running/)
    const early = await Promise.all([pixels("GCGLS"), pixels("GCGME")])
    await expect.poll(() => pixels("GCGLS"), PATIENT).not.toBe(early[0])
    await expect.poll(() => pixels("GCGME"), PATIENT).not.toBe(early[1])
    await button("Cancel").click()
    await statusIs(/^Canceled/)
    const stopped = await caption("GCGME")
    expect(stopped).toMatch(/canceled/)
    expect(await page.locator("#objective .curve").count()).toBe(2)

    const picture = await read(await downloaded(() => button("GCGME image as PNG").click()))
    expect(picture.shape).toEqual([128, 128])
    expect(Vec.norm(picture)).toBeGreaterThan(0)
    // The cancel comes at any step, and p < 1 amplifies rounding more with each.
    await expectReproducible("GCGME", 0.05)
    expect(await caption("GCGME")).toBe(stopped)
  })

  test("with p = 2 both methods reach one objective on a multi-slice scan", async () => {
    await choose(data("hku-55mT/fse.mat"))
    await page.getByLabel("Power p").fill("2")
    await reconstruct(500)
    expect(await page.getByLabel("Axis 2, length 4").inputValue()).toBe("slices")
    expect((await objective("GCGLS")) / (await objective("GCGME"))).toBeCloseTo(1, 5)
    await expectReproducible("GCGLS")
  })

  test.each([
    ["brain-8-coil/cartesian_ksp.npy", /maps of 8 coils/],
    ["formats/ismrmrd/acqDataBrainSim100.h5", /100% of the samples/],
  ])("%s is reconstructed", async (path, note) => {
    await choose(data(path))
    await page.getByLabel("Penalty").selectOption("wavelet")
    await reconstruct(2)
    expect(await page.locator("#notes").textContent()).toMatch(note)
    await expectReproducible("GCGLS")
  })

  test("a radial scan is reconstructed from one coil, and refused with advice from several", async () => {
    await choose(writeRadialScan(join(folder, "one.h5"), 1))
    await reconstruct(300)
    expect(await page.locator("#notes").textContent()).toMatch(/trajectory/)
    await expectReproducible("GCGME")
    const image = await read(await downloaded(() => button("GCGLS complex image").click()))
    expect(Quality.snr(image, Mri.sheppLogan(32))).toBeGreaterThan(5)
    await choose(writeRadialScan(join(folder, "two.h5"), 2))
    await alertIs(/Use schur recon/)
  })

  test("a method that cannot take the problem fails alone", async () => {
    await page.getByLabel("Power p").fill("0.5")
    await page.getByLabel("Compare with").selectOption("fista")
    await reconstruct(2)
    await statusIs(/FISTA failed/)
    await alertIs(/fista/i)
    await expectReproducible("GCGLS")
  })

  test("the worker is under the page's security policy", async () => {
    const [worker] = page.workers()
    // A data address needs no network, so only the policy can refuse it.
    expect(
      await worker.evaluate(() =>
        fetch("data:,").then(
          () => "fetched",
          () => "refused",
        ),
      ),
    ).toBe("refused")
    faults = faults.filter((fault) => !fault.includes("data:,"))
  })

  test("a dropped .cfl needs its .hdr, and a file's variables can be chosen", async () => {
    const files = await Effect.runPromise(
      Io.write("scan.cfl", Op.apply(Op.fourier([32, 24]), Vec.random([32, 24], { seed: 1 }))),
    )
    const drop = async (dropped: ReadonlyArray<Io.File>): Promise<void> => {
      const dataTransfer = await page.evaluateHandle(
        (list) => {
          const transfer = new DataTransfer()
          for (const { name, bytes } of list) transfer.items.add(new File([Uint8Array.from(bytes)], name))
          return transfer
        },
        dropped.map(({ name, bytes }) => ({ name, bytes: [...bytes] })),
      )
      await page.dispatchEvent("main", "drop", { dataTransfer })
    }
    await drop(files.slice(0, 1))
    await alertIs(/scan\.hdr/)
    await drop(files.toReversed())
    await reconstruct(2)
    expect(await page.locator(".reference").innerText()).toContain("32 × 24 pixels")

    await choose(data("formats/mat/v7.3/partial.mat"))
    await statusIs(/^Ready/)
    const first = await pixels("Inverse FFT")
    await page.getByLabel("Variable").selectOption({ index: 1 })
    await statusIs(/^Ready/)
    expect(await pixels("Inverse FFT")).not.toBe(first)
  })

  test("bad files and values get a message, as text, and the page recovers", async () => {
    await choose(
      upload({ name: "<img src=x>.mat", bytes: readFileSync(data("lumc-50mT/scan1.mat")).subarray(0, 5000) }),
    )
    await alertIs(/^<img src=x>\.mat: /)
    expect(await page.locator("img").count()).toBe(0)
    expect(await button("Reconstruct").isDisabled()).toBe(true)
    await choose(["data.1d", "acqu.par"].map((name) => data(`kea/dnplab/toluene_10mM_Tempone/1/${name}`)))
    await alertIs(/no array with two or more axes/)
    await choose((await Effect.runPromise(Io.write("zeros.npy", Vec.zeros([16, 16])))).map(upload))
    await alertIs(/only zeros/)
    await page.getByLabel("Axis 0, length").selectOption("coils")
    await alertIs(/exactly two axes/)

    await page.getByLabel("Source").selectOption({ index: 0 })
    await statusIs(/^Ready/)
    for (const [label, bad, good, message] of [
      ["Power p", "3", "1", /^p must/],
      ["Weight τ", "much", "0.02", /^τ must/],
      ["Step limit", "0.5", "2", /^The step limit must/],
    ] as const) {
      await page.getByLabel(label).fill(bad)
      await button("Reconstruct").click()
      await alertIs(message)
      expect(await page.getByLabel(label).getAttribute("aria-invalid")).toBe("true")
      await page.getByLabel(label).fill(good)
    }
    await reconstruct(2)
    await alertIs(/^$/)
  })

  test("the keyboard alone is enough, on a narrow screen", async () => {
    await page.setViewportSize({ width: 340, height: 700 })
    const tabTo = async (target: Locator): Promise<void> => {
      for (let k = 0; k < 40; k++) {
        await page.keyboard.press("Tab")
        if (await target.evaluate((node) => node === document.activeElement)) return
      }
      throw new Error(`Tab never reaches ${target}.`)
    }
    const chooser = page.waitForEvent("filechooser")
    await tabTo(page.getByLabel("Choose or drop"))
    await page.keyboard.press("Space")
    await (await chooser).setFiles(data("hku-55mT/flair.mat"))
    await statusIs(/^Ready/)
    await tabTo(page.getByLabel("Power p"))
    await page.keyboard.type("0.5")
    await page.keyboard.press("Enter")
    await statusIs(/^Reconstructing/)
    await page.keyboard.press("Escape")
    await statusIs(/^Canceled/)

    await tabTo(page.getByLabel("Method"))
    await page.keyboard.press("ArrowDown")
    await tabTo(page.getByLabel("Compare with"))
    await page.keyboard.press("End")
    await tabTo(button("Reconstruct"))
    await page.keyboard.press("Enter")
    await statusIs(/^Finished.*FIRLS J = /)
    expect(await caption("GCGLS")).toMatch(/Step 10,/)
    await tabTo(button("GCGLS image as PNG"))
    expect((await read(await downloaded(() => page.keyboard.press("Enter")))).shape).toEqual([128, 126])
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(340)
  })
})
