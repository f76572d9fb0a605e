import { barts, race, schur } from "./harness.ts"
import { compareErrors, simulate } from "./large-scans.ts"

const WAVELETS = "--maps radial-maps.cfl --penalty wavelet --tau 0.005 --solver fista --iterations 100 --tolerance 0"

export default async () => {
  simulate("radial")
  const peers = barts("pics -l1 -n -e -i 100 -w 1 -r 0.005 -t radial-path radial radial-maps theirs")
  for (const [name, flags, target] of [
    ["100 wavelet steps with given maps", ` ${WAVELETS}`, 4],
    ["all defaults", "", 1.5],
  ]) {
    const ours = () => schur(`recon radial.cfl --trajectory radial-path.cfl -o ours.cfl${flags}`).milliseconds
    await race(`A radial scan of 8 coils, ${name}, against bart pics`, { ours, peers, target, rounds: 3 })
    await compareErrors("radial")
  }
}
