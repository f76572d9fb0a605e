/** The layout of fastMRI and M4Raw: an array [slices, coils if several, readout, phase] beside an ISMRMRD header. */
import type { Entry } from "../format.ts"
import type { Hdf5 } from "../hdf5/file.ts"
import { sizeOnGrid } from "./geometry.ts"
import { readHeader } from "./header.ts"
import { attempt } from "../error.ts"
import * as Either from "fp-ts/lib/Either.js"

export const FASTMRI_HEADER = "/ismrmrd_header"

export const asFastMri = (file: Hdf5, entry: Entry): Entry => {
  const { name, complex, shape } = entry
  if (name !== "kspace" || !complex || shape.length < 3 || shape.length > 4) return entry
  const roles = ["slice", ...(shape.length === 4 ? (["coil"] as const) : []), "readout", "phase"] as const
  const known: Entry = {
    ...entry,
    roles,
    axisNames: roles,
    ...(shape.length === 4 && { coilAxis: 1 }),
    kspaceAxes: [shape.length - 2, shape.length - 1],
    readoutAxis: shape.length - 2,
    primary: true,
  }
  const read = attempt(() => readHeader(file, FASTMRI_HEADER, 0))
  if (Either.isLeft(read))
    return {
      ...known,
      warnings: [
        { code: "left-out", message: `${read.left.message} So the image is not cropped, and has no voxel size.` },
      ],
    }
  const { header, encoding } = read.right
  return { ...known, ...(encoding && sizeOnGrid(encoding, shape.slice(-2))), header }
}
