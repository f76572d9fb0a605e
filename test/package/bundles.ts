import { writeFileSync } from "node:fs"
import { join } from "node:path"
import * as esbuild from "esbuild"
import * as vite from "vite"
import { describe, expect, test } from "vitest"
import { sh } from "./consumer.ts"

/** Each gives the minified code of a program for a browser, with all its libraries. */
const bundlers = {
  esbuild: async (entry) => {
    const options = { entryPoints: [entry], bundle: true, minify: true, format: "esm", write: false }
    return (await esbuild.build(options)).outputFiles[0].text
  },
  Vite: async (entry) => {
    const build = { write: false, rolldownOptions: { input: entry } }
    const { output } = await vite.build({ root: join(entry, ".."), configFile: false, logLevel: "error", build })
    return output.map(({ code }) => code).join("\n")
  },
}

/** Text that survives minifying, and that only one part of the library holds. "AGFzbQ" begins WebAssembly in base64. */
const marks = { kernels: "AGFzbQ", penalties: "Penalty.lp", solvers: "iterationLimit" }

const programs = [
  {
    name: "norm",
    code: `import { Vec } from "schur"
      console.log(Vec.norm(Vec.real([3, 4])))`,
    carries: [],
    kilobytes: 40,
  },
  {
    name: "fourier",
    code: `import { Op, Vec } from "schur"
      console.log(Vec.norm(Op.apply(Op.fourier([2]), Vec.real([3, 4]))))`,
    carries: ["kernels"],
  },
  {
    name: "solve",
    code: `import * as Effect from "effect/Effect"
      import { Op, Penalty, Solver, Vec } from "schur"
      const A = Op.identity([2])
      const solving = Solver.solve({ A, b: Vec.real([6, 8]), penalty: Penalty.lp(A, { p: 2, tau: 1 }) })
      console.log(Vec.norm((await Effect.runPromise(solving)).x))`,
    carries: ["kernels", "penalties", "solvers"],
  },
]

export const describeBundles = (project) =>
  describe.each(Object.keys(bundlers))("bundled by %s", (bundler) => {
    test.each(programs)("the program $name runs, and carries only $carries", async (program) => {
      const [entry, output] = [`${program.name}.js`, `${program.name}-${bundler}.js`].map((name) => join(project, name))
      writeFileSync(entry, program.code)
      const bundle = await bundlers[bundler](entry)
      writeFileSync(output, bundle)
      expect(Number(sh(project, process.execPath, output))).toBeCloseTo(5, 9)
      expect(Object.keys(marks).filter((part) => bundle.includes(marks[part]))).toEqual(program.carries)
      if (program.kilobytes) expect(Buffer.byteLength(bundle)).toBeLessThan(1000 * program.kilobytes)
    })
  })
