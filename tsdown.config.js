import { readdirSync, readFileSync } from "node:fs"
import { defineConfig } from "tsdown"

/** The licenses of bundled libraries ask that their notices go with them. */
const notices = {
  name: "notices",
  generateBundle(_, bundle) {
    const ids = Object.values(bundle).flatMap((chunk) => chunk.moduleIds ?? [])
    const folders = new Set(
      ids.flatMap((id) => id.replaceAll("\\", "/").match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []),
    )
    const texts = [...folders].sort().map((folder) => {
      const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"))
      const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry))
      return `${name} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, "utf8") : ""}`
    })
    this.emitFile({ type: "asset", fileName: "THIRD-PARTY-NOTICES.txt", source: texts.join("\n\n") })
  },
}

/** The queue's optional peers and the large HDF5 library are found where the package is installed. */
const external = /^(bullmq|ioredis|h5wasm)($|\/)/

/** What every solve needs goes into one file, since each further file takes a millisecond or two to load. */
const core =
  /src[\\/]((vector|runtime|operator|penalty|solver|mri)[\\/]|io[\\/](?!problems|io|index|gzip|inflate)[^\\/]+$)/

export default defineConfig([
  {
    entry: { index: "src/index.ts", mri: "src/mri/index.ts", io: "src/io/index.ts", laws: "laws/index.ts" },
    platform: "neutral",
    dts: true,
  },
  {
    // The command carries its libraries: resolving them file by file would triple its start-up time.
    entry: { schur: "src/cli/main.ts", runner: "src/cli/batch/runner.ts" },
    outDir: "dist/cli",
    platform: "node",
    fixedExtension: false,
    dts: false,
    minify: { compress: true, mangle: false },
    deps: { alwaysBundle: (id) => !external.test(id), neverBundle: [external], onlyBundle: false },
    // Only the ES modules of fp-ts shed what is not used.
    alias: { "fp-ts/lib": `${import.meta.dirname}/node_modules/fp-ts/es6` },
    outputOptions: { codeSplitting: { groups: [{ name: "core", test: core }] } },
    plugins: [notices],
  },
])
