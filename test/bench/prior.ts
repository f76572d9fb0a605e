import { atlasSlice, dataPath, simulateScan } from "../support/atlas.ts"
import { median, report, save, schur } from "./harness.ts"

export default async () => {
  const image = await atlasSlice("spgr", 2, 88)
  const slice = (name, fraction) => save(name, simulateScan(image, { fraction, noise: 0.05, seed: 1 }).b)
  const scans = {
    "a full slice": await slice("full.npy", 1),
    "a third of a slice": await slice("third.npy", 1 / 3),
    "the Leiden volume": dataPath("lumc-50mT/scan1.mat"),
  }
  for (const [name, path] of Object.entries(scans)) {
    const rounds = Array.from({ length: 5 }, () =>
      ["adaptive", "haar"].map((penalty) => schur(`recon ${path} --penalty ${penalty} -o x.npy`)),
    )
    const [time, memory] = ["milliseconds", "megabytes"].map((key) =>
      median(rounds.map(([ours, haar]) => ours[key] / haar[key])),
    )
    report(
      `The default against haar on ${name}`,
      `${time.toFixed(2)} times the time (limit 2) and ${memory.toFixed(2)} times the memory (limit 1.5)`,
      time <= 2 && memory <= 1.5,
    )
  }
}
