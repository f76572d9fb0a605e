import { join } from "node:path"
import { launch, serve, visit } from "../browser/harness.ts"
import { dataPath } from "../support/atlas.ts"
import { folder, race, schur } from "./harness.ts"

const program = join(import.meta.dirname, "../../dist/cli/schur.js")

/** From the start of the process until the server tells that the image is there. */
const untilDone = async (url) => {
  let text = ""
  for await (const chunk of (await fetch(`${url}events`)).body)
    if ((text = text.slice(-20) + Buffer.from(chunk)).includes('"status":"done"')) return performance.now()
}

export default async () => {
  const browser = await launch()
  for (const name of ["hku-55mT/fse.mat", "brain-8-coil/cartesian_ksp.npy"]) {
    const viewing = (watched) => async () => {
      const start = performance.now()
      const server = await serve(folder, process.execPath, program, "view", "--no-open", dataPath(name))
      const [end, visited] = await Promise.all([untilDone(server.url), watched && visit(browser, server.url)])
      await visited?.close?.()
      await server.stop()
      return end - start
    }
    const peers = [() => schur(`recon ${dataPath(name)} -o x.nii.gz`).milliseconds]
    await race(`schur view of ${name}, against recon`, { ours: viewing(false), peers, target: 0.77, rounds: 5 })
    await race("  The same while Chromium opens the page, drawing in software", {
      ours: viewing(true),
      peers,
      rounds: 3,
    })
  }
  await browser.close()
}
