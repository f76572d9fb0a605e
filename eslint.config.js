import js from "@eslint/js"
import { defineConfig } from "eslint/config"
import ts from "typescript-eslint"

/** A folder of src/ may import only from the folders before it. */
const layers = ["vector", "kernels", "runtime", "operator", "penalty", "solver", "mri", "io", "cli"]

const fpTs = {
  regex: "^fp-ts(/(?!lib/.*\\.js$).*)?$",
  message: "Write fp-ts/lib/Name.js: other spellings crash in Node.",
}
const barrel = { regex: "^effect$", message: "Import effect/Name: the barrel triples the start-up time." }
const fastCheck = { regex: "^fast-check", message: "Only schur/laws may load fast-check." }
const nodeOnly = { regex: "^node:", message: "Only the command may need Node." }
const internals = { regex: "/src/(?!(mri/)?index\\.ts$)", message: "The laws may use only public entry points." }
const restrict = (...patterns) => ({ "no-restricted-imports": ["error", { patterns }] })

const layerRules = layers.map((layer, index) => {
  const later = [...layers.slice(index + 1), "laws"]
  const upward = { regex: `^(\\.\\./)+(${later.join("|")})/`, message: `src/${layer} may use only earlier folders.` }
  return {
    files: [`src/${layer}/**/*.ts`],
    rules: restrict(fpTs, barrel, fastCheck, upward, ...(layer === "cli" ? [] : [nodeOnly])),
  }
})

export default defineConfig(
  { ignores: ["**/dist", "out", "**/*.generated.ts"] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: { globals: { URL: "readonly", console: "readonly", process: "readonly" } },
    rules: {
      ...restrict(fpTs),
      // Long computations share one generator signature, whether or not they have a place to pause.
      "require-yield": "off",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
    },
  },
  {
    files: ["src/**/*.ts", "laws/**/*.ts"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  layerRules,
  { files: ["laws/**/*.ts"], rules: restrict(fpTs, barrel, nodeOnly, internals) },
)
