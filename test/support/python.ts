import { execFileSync } from "node:child_process"

/** Runs a script with Debian's Python. JSON goes in and comes out. */
export const python = (script: URL, input) =>
  JSON.parse(
    execFileSync("/usr/bin/python3", [script.pathname], {
      input: JSON.stringify(input),
      env: { ...process.env, OPENBLAS_NUM_THREADS: "1", PYTHONDONTWRITEBYTECODE: "1" },
      maxBuffer: 2 ** 28,
    }).toString(),
  )
