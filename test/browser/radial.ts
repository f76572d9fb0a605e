import { Op, Vec } from "schur"
import { Mri } from "schur/mri"
import { python } from "../support/python.ts"
import { radial } from "../support/scans.ts"

const [SIZE, SPOKES] = [32, 40]

const space = (name: string): string =>
  `<${name}><matrixSize><x>${SIZE}</x><y>${SIZE}</y><z>1</z></matrixSize>
   <fieldOfView_mm><x>200</x><y>200</y><z>5</z></fieldOfView_mm></${name}>`

/** Writes a radial scan of the phantom as ISMRMRD. All coils see the same. */
export const writeRadialScan = (path: string, coils: number): string => {
  const trajectory = radial(SIZE, SPOKES)
  const signal = Op.apply(Op.nufft([SIZE, SIZE], { trajectory }), Mri.sheppLogan(SIZE))
  const kspace = Mri.addNoise(signal, { amplitudeSnr: 50, seed: 1 })
  const readouts = Array.from({ length: SPOKES }, (_, spoke) => {
    const { re, im } = Vec.toArrays(Vec.slice(kspace, 0, spoke))
    return {
      number_of_samples: re.length,
      active_channels: coils,
      trajectory_dimensions: 2,
      kspace_encode_step_1: spoke,
      traj: [...Vec.toArrays(Vec.slice(trajectory, 0, spoke)).re],
      data: Array.from({ length: coils }, () => [...re].flatMap((value, k) => [value, im[k]])).flat(),
    }
  })
  const xml = `<?xml version="1.0"?><ismrmrdHeader><encoding>${space("encodedSpace")}${space("reconSpace")}
    <encodingLimits/><trajectory>radial</trajectory></encoding></ismrmrdHeader>`
  python(new URL("../shared/formats-ismrmrd.py", import.meta.url), { path, xml, readouts })
  return path
}
