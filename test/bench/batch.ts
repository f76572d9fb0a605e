import { execFile, spawn } from "node:child_process"
import { once } from "node:events"
import { rmSync } from "node:fs"
import { join } from "node:path"
import { promisify } from "node:util"
import { Op } from "schur"
import { Mri } from "schur/mri"
import { startRedis } from "../queue/redis.ts"
import { cores, folder, race, report, save, schur } from "./harness.ts"

const [SCANS, SIZE] = [48, 256]

const command = join(import.meta.dirname, "../../dist/cli/schur.js")

/** Two commands that know nothing of each other: as much as this machine's two cores can give. */
const unrelatedHalves = async (names) => {
  rmSync(join(folder, "batch"), { recursive: true, force: true })
  const start = performance.now()
  await Promise.all(
    [0, 1].map((half) => {
      const own = names.filter((_, k) => k % 2 === half)
      const args = [command, "batch", ...own, "--out", `batch/${half}`, "--jobs", "1"]
      return promisify(execFile)(process.execPath, args, { cwd: folder })
    }),
  )
  return performance.now() - start
}

const startWorker = async (url) => {
  const child = spawn(process.execPath, [command, "worker", folder, "--jobs", "1", "--queue", url], {
    stdio: ["ignore", "pipe", "inherit"],
  })
  const closed = once(child, "close")
  await Promise.race([once(child.stdout, "data"), closed])
  if (child.exitCode !== null) throw new Error("The worker did not start.")
  return () => {
    child.kill()
    return closed
  }
}

export default async () => {
  if (cores < 2) return report("batch", "needs two cores")
  const kspace = Op.apply(Op.fourier([SIZE, SIZE]), Mri.sheppLogan(SIZE))
  const names = Array.from({ length: SCANS }, (_, seed) => `batch-${seed}.npy`)
  for (const [seed, name] of names.entries()) await save(name, Mri.addNoise(kspace, { deviation: 0.05, seed }))

  /** The whole command, from its start to its summary. */
  const batch = (flags) => {
    rmSync(join(folder, "batch"), { recursive: true, force: true })
    return schur(`batch ${names.join(" ")} --out batch ${flags}`).milliseconds
  }
  const redis = await startRedis()
  const queued = async (count) => {
    const stops = await Promise.all(Array.from({ length: count }, () => startWorker(redis.url)))
    try {
      return batch(`--queue ${redis.url}`)
    } finally {
      await Promise.all(stops.map((stop) => stop()))
    }
  }
  const common = { target: 1.7, rounds: 3, note: `${SCANS} scans of ${SIZE} × ${SIZE}` }
  try {
    await race("batch, two workers against one", { ours: () => queued(2), peers: [() => queued(1)], ...common })
  } finally {
    await redis.stop()
  }
  await race("batch, --jobs 2 against 1", {
    ours: () => batch("--jobs 2"),
    peers: [() => batch("--jobs 1")],
    ...common,
  })
  await race("For comparison, two unrelated commands with half the scans each, against one", {
    ours: () => unrelatedHalves(names),
    peers: [() => batch("--jobs 1")],
    rounds: 3,
  })
}
