import { defineConfig } from "vitest/config"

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
          include: ["test/**/*.test.ts"],
          exclude: ["test/shared/**", "test/browser/**", "test/queue/**"],
        },
      },
      { extends: true, test: { name: "shared", include: ["test/shared/**/*.test.ts"] } },
      { extends: true, test: { name: "queue", include: ["test/queue/**/*.test.ts"] } },
      { extends: true, test: { name: "browser", include: ["test/browser/**/*.test.ts"] } },
    ],
  },
})
