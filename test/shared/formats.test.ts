import { execFileSync } from "node:child_process"
import { createHash } from "node:crypto"
import { mkdtempSync, readFileSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import * as Effect from "effect/Effect"
import { Io } from "schur/io"
import { expect, onTestFinished, test } from "vitest"
import { toArrays } from "../../src/vector/vec.ts"

const data = join(import.meta.dirname, "../../../shared/data")

const digestOf = (values) => {
  const { re, im } = toArrays(values)
  const plain = (part) => part.map((value) => (Number.isNaN(value) ? -1 : value + 0))
  return createHash("sha256").update(plain(re)).update(plain(im)).digest("hex")
}

test("every array reads to the values that NumPy and SciPy give", async () => {
  const out = mkdtempSync(join(tmpdir(), "schur-"))
  onTestFinished(() => rmSync(out, { recursive: true }))
  const script = join(import.meta.dirname, "formats.py")
  const expected = JSON.parse(execFileSync("/usr/bin/python3", [script, data, out], { encoding: "utf8" }))
  expect(Object.keys(expected)).toContain(join(data, "lumc-50mT/scan1.mat"))
  for (const [name, arrays] of Object.entries(expected)) {
    const file = { name, bytes: readFileSync(name) }
    const found = []
    for (const { name: variable } of await Effect.runPromise(Io.list(file))) {
      const { values } = await Effect.runPromise(Io.read(file, { variable }))
      found.push({ name: variable, shape: values.shape, digest: digestOf(values) })
    }
    expect(found, name).toEqual(arrays)
  }
})

test("MAT v7.3 is refused with advice", async () => {
  const name = join(data, "formats/mat/v7.3/simple.mat")
  const { message } = await Effect.runPromise(Effect.flip(Io.read({ name, bytes: readFileSync(name) })))
  expect(message).toMatch(/save it with -v7/)
})
