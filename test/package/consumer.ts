import { execFileSync } from "node:child_process"
import { mkdtempSync, readFileSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"

export const root = join(import.meta.dirname, "../..")
export const textOf = (path) => readFileSync(join(root, path), "utf8")
export const manifest = JSON.parse(textOf("package.json"))

/** A command's output. It runs as in a user's shell, without the settings that `npm run` and vitest pass down. */
export const sh = (cwd, command, ...args) => {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(package|lifecycle|config_(local_)?prefix)|VITEST|NODE_ENV)/.test(name),
    ),
  )
  try {
    return execFileSync(command, args, {
      cwd,
      env,
      encoding: "utf8",
      stdio: ["ignore", "pipe", "pipe"],
      timeout: 600_000,
    })
  } catch (error) {
    throw new Error(`${command} ${args.join(" ")} failed:\n${error.stdout}\n${error.stderr}`, { cause: error })
  }
}

export const tool = (name) => join(root, "node_modules/.bin", name)

/** An empty project outside the checkout. */
export const emptyProject = () => {
  const folder = mkdtempSync(join(tmpdir(), "schur-consumer-"))
  writeFileSync(join(folder, "package.json"), JSON.stringify({ private: true, type: "module" }))
  return folder
}

export const install = (folder, ...packages) => sh(folder, "npm", "install", "--no-audit", "--no-fund", ...packages)

/** Type-checks the programs in a folder of a project as a user would, and writes their JavaScript beside them. */
export const compile = (folder) => {
  const compilerOptions = { strict: true, module: "NodeNext", target: "ES2023", types: ["node"], skipLibCheck: true }
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions }))
  return sh(folder, tool("tsc"))
}
