import { bart, report, schur, threadCounts } from "./harness.ts"
import { compareErrors, simulate } from "./large-scans.ts"

/** Each side runs once, since BART takes a minute. Each of its two programs counts at its own best thread count. */
export default async () => {
  for (const scan of process.env.ONLY?.split(",") ?? ["volume80", "volume96"]) {
    simulate(scan)
    const ours = schur(`recon ${scan}.cfl -o ours.cfl`)
    const steps = [`ecalib -m1 ${scan} maps`, `pics -l1 -i 50 -r 0.005 -S ${scan} maps theirs`].map((line) =>
      threadCounts.map((threads) => bart(line, threads)).reduce((a, b) => (a.milliseconds <= b.milliseconds ? a : b)),
    )
    const [time, memory] = [
      steps[0].milliseconds + steps[1].milliseconds,
      Math.max(...steps.map(({ megabytes }) => megabytes)),
    ]
    const seconds = [ours.milliseconds, time].map((each) => (each / 1000).toFixed(1)).join(" against ")
    report(
      `The ${scan} of 8 coils, all defaults, against bart ecalib and pics`,
      `${(time / ours.milliseconds).toFixed(2)}× (target 2×); ${seconds} s`,
      time >= 2 * ours.milliseconds,
    )
    report(
      "  Its peak memory",
      `${ours.megabytes} against ${memory} MB (limit 1.5 times)`,
      ours.megabytes <= 1.5 * memory,
    )
    await compareErrors(scan)
  }
}
