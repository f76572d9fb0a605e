/** Scans as other programs write them, and images as nibabel reads them. */
import { join } from "node:path"
import { Op, Vec } from "schur"
import { expect } from "vitest"
import { schur, scratch } from "../cli/run.ts"
import { python } from "../support/python.ts"

export const perform = (...tasks) => python(new URL("scan-files.py", import.meta.url), tasks)

const space = (name, [matrix, view]) =>
  `<${name}><matrixSize><x>${matrix[0]}</x><y>${matrix[1]}</y><z>${matrix[2] ?? 1}</z></matrixSize>
   <fieldOfView_mm><x>${view[0]}</x><y>${view[1]}</y><z>${view[2] ?? 5}</z></fieldOfView_mm></${name}>`

/** A space is a matrix and a field of view. */
export const headerOf = (encoded, { recon = encoded, trajectory = "cartesian", center } = {}) =>
  `<ismrmrdHeader><encoding>${space("encodedSpace", encoded)}${space("reconSpace", recon)}<trajectory>${trajectory}</trajectory>
   ${center === undefined ? "" : `<encodingLimits><kspace_encoding_step_1><center>${center}</center></kspace_encoding_step_1></encodingLimits>`}
   </encoding></ismrmrdHeader>`

export const transformed = (image) => Op.apply(Op.fourier(image.shape), image)

/** One for each line of [samples, lines]. */
export const readoutsOf = (kspace, fields = {}) =>
  Array.from({ length: kspace.shape[1] }, (_, line) => {
    const { re, im } = Vec.slice(kspace, 1, line)
    return {
      number_of_samples: re.length,
      active_channels: 1,
      center_sample: re.length >> 1,
      kspace_encode_step_1: line,
      data: [...re].flatMap((value, k) => [value, im?.[k] ?? 0]),
      ...(typeof fields === "function" ? fields(line) : fields),
    }
  })

export const ismrmrdFile = (xml, readouts) => {
  const path = join(scratch(), "scan.h5")
  perform({ task: "ismrmrd", path, xml, readouts })
  return path
}

/** The plain image as nibabel reads it, with the command's summary. */
export const asNifti = async (input, ...flags) => {
  const path = join(scratch(), "image.nii")
  const { code, stdout, stderr } = await schur(["recon", input, "-o", path, "--penalty", "none", "--json", ...flags])
  expect(code, stderr).toBe(0)
  return { ...perform({ task: "load_nifti", path })[0], summary: JSON.parse(stdout) }
}
