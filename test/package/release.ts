import { cpSync, readdirSync } from "node:fs"
import { join } from "node:path"
import { describe, expect, test } from "vitest"
import { compile, root, sh } from "./consumer.ts"

/**
 * These stand for what users wrote against version 0.1.0: its manual's programs, its examples, and programs that use
 * each of its exports. If one fails, mend the package and leave the program as it is.
 */
const fixtures = join(import.meta.dirname, "release")
const programs = readdirSync(fixtures, { recursive: true }).filter((file) => /(?<!support)\.ts$/.test(file))

export const describeRelease = (project) =>
  describe("what was written for the first release", () => {
    const folder = join(project, "release")

    test("type-checks", () => {
      cpSync(fixtures, folder, { recursive: true })
      expect(compile(folder)).toBe("")
    })

    test.each(programs)("%s runs", (file) =>
      expect(() => sh(folder, process.execPath, file.replace(/ts$/, "js"))).not.toThrow(),
    )

    test("a stored problem is solved by the installed command", () => {
      const stored = join(root, "test/cli/fixtures/batch-v1/problem.json")
      const printed = sh(project, "npx", "--no", "--", "schur", "solve", stored, "-o", "stored.npy", "--json")
      // Half of b = (4, 8) minimizes ½‖x − b‖² + ½‖x‖².
      expect(JSON.parse(printed).objective).toBeCloseTo(20, 9)
    })
  })
