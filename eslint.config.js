import js from "@eslint/js"
import { defineConfig } from "eslint/config"
import ts from "typescript-eslint"

/** A folder of src/ may import only from the folders before it. */
const layers = ["vector", "kernels", "runtime", "operator", "penalty", "solver", "mri", "io", "cli"]

/** The same holds inside these folders. The files beside the subfolders come last. */
const subfolders = {
  runtime: ["machine", "transform", "matrix"],
  operator: ["core", "algebra", "kinds"],
  solver: [
    "problem",
    "estimate",
    "precondition",
    "krylov",
    "proximal",
    "reweighted",
    "dense",
    "optimality",
    "run",
    "tau",
  ],
  mri: ["scan", "models", "coils", "noise", "repair", "evidence", "recon", "simulate"],
}

const fpTs = {
  regex: "^fp-ts(/(?!lib/.*\\.js$).*)?$",
  message: "Write fp-ts/lib/Name.js: other spellings crash in Node.",
}
const barrel = { regex: "^effect$", message: "Import effect/Name: the barrel triples the start-up time." }
const fastCheck = { regex: "^fast-check", message: "Only schur/laws may load fast-check." }
const nodeOnly = { regex: "^node:", message: "Only the command may need Node." }
const internals = { regex: "/src/(?!(mri/)?index\\.ts$)", message: "The laws may use only public entry points." }
const restrict = (...patterns) => ({ "no-restricted-imports": ["error", { patterns }] })

const layerRules = layers.flatMap((layer, index) => {
  const later = [...layers.slice(index + 1), "laws"]
  const upward = { regex: `^(\\.\\./)+(${later.join("|")})/`, message: `src/${layer} may use only earlier folders.` }
  const patterns = [fpTs, barrel, fastCheck, upward, ...(layer === "cli" ? [] : [nodeOnly])]
  const inner = (subfolders[layer] ?? []).map((name, at, names) => {
    const earlier = names.slice(0, at)
    const sideways = {
      regex: `^\\.\\./(?!(${["\\.\\.", ...earlier].join("|")})/)`,
      message: `Of src/${layer}, ${name} may use only ${["itself", ...earlier].join(", ")}.`,
    }
    return { files: [`src/${layer}/${name}/*.ts`], rules: restrict(...patterns, sideways) }
  })
  return [{ files: [`src/${layer}/**/*.ts`], rules: restrict(...patterns) }, ...inner]
})

const unorderedRules = Object.entries(subfolders).map(([layer, names]) => ({
  files: [`src/${layer}/*/**/*.ts`],
  ignores: names.map((name) => `src/${layer}/${name}/*.ts`),
  rules: {
    "no-restricted-syntax": [
      "error",
      { selector: "Program", message: "Give this folder a place in eslint.config.js." },
    ],
  },
}))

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
  // These programs stay as they were published.
  { files: ["test/package/release/**"], rules: { "@typescript-eslint/no-unused-vars": "off" } },
  layerRules,
  unorderedRules,
  { files: ["laws/**/*.ts"], rules: restrict(fpTs, barrel, nodeOnly, internals) },
)
