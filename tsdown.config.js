import { defineConfig } from "tsdown"

export default defineConfig([
  {
    entry: { index: "src/index.ts", mri: "src/mri/index.ts", io: "src/io/index.ts", laws: "laws/index.ts" },
    platform: "neutral",
    dts: true,
    logLevel: "warn",
  },
  {
    // The command carries its libraries: resolving them file by file would triple its start-up time.
    entry: { schur: "src/cli/main.ts", runner: "src/cli/batch/runner.ts" },
    outDir: "dist/cli",
    platform: "node",
    fixedExtension: false,
    dts: false,
    minify: { compress: true, mangle: false },
    // The optional peers of the queue stay outside, and are found where the package is installed.
    deps: { alwaysBundle: [/^(?!(bullmq|ioredis)$)/], neverBundle: ["bullmq", "ioredis"], onlyBundle: false },
    logLevel: "warn",
  },
])
