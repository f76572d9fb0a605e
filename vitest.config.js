import { defineConfig } from "vitest/config"

/** These need more than Node, so `npm test` leaves them out. */
const suites = ["shared", "package", "browser", "queue"]

export default defineConfig({
  resolve: {
    alias: [
      { find: /^schur$/, replacement: `${import.meta.dirname}/src/index.ts` },
      { find: /^schur\/laws$/, replacement: `${import.meta.dirname}/laws/index.ts` },
      { find: /^schur\/(mri|io)$/, replacement: `${import.meta.dirname}/src/$1/index.ts` },
    ],
  },
  test: {
    testTimeout: 120_000,
    isolate: false,
    projects: [
      {
        extends: true,
        test: {
          name: "unit",
          maxWorkers: "100%",
          include: ["test/**/*.test.ts"],
          exclude: suites.map((name) => `test/${name}/**`),
        },
      },
      ...suites.map((name) => ({
        extends: true,
        test: { name, include: [`test/${name}/**/*.test.ts`], ...(name === "shared" && { maxWorkers: "100%" }) },
      })),
    ],
  },
})
