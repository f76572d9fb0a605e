/** `schur convert` */
import * as Effect from "effect/Effect"
import { resized } from "../io/affine.ts"
import { isBart } from "../io/bart-layout.ts"
import type { WriteOptions } from "../io/format.ts"
import { isNifti } from "../io/image-files.ts"
import type { Variable } from "../io/read.ts"
import { inNiftiOrder } from "../io/role-layouts.ts"
import { loadEncoder, write } from "../io/write.ts"
import { InputError } from "../vector/errors.ts"
import { checkAxis, showShape } from "../vector/shape.ts"
import { checkTarget, save } from "./disk.ts"
import { readVariable } from "./input.ts"
import { print, type Terminal } from "./terminal.ts"
import { printWarnings } from "./warnings.ts"

const NIFTI_AXES = 7

export interface ConvertFlags extends Pick<WriteOptions, "coilAxis" | "voxelSizeMm" | "part"> {
  readonly variable?: string
}

/** A flag without effect is refused, since whoever gave it expects one. */
const idleFlag = (output: string, { coilAxis, voxelSizeMm, part }: ConvertFlags): string | undefined => {
  if (coilAxis !== undefined && !isBart(output)) return "--coil-axis has no effect unless the output is .cfl."
  const flag = voxelSizeMm ? "--voxel-size-mm" : part && "--part"
  return flag && !isNifti(output) ? `${flag} has no effect unless the output is NIfTI.` : undefined
}

/** Passes on what the input knows, as far as the output has a place for it. */
const optionsOf = (source: Variable, flags: ConvertFlags, fromBart: boolean): WriteOptions => ({
  // The last name in `scan.kspace` or `dataset/csm`.
  variable: /(?<!\w)[a-z]\w{0,62}$/i.exec(source.name)?.[0],
  // With an `imageShape`, the sizes are those of an image that is yet to be made.
  voxelSizeMm: flags.voxelSizeMm ?? (source.imageShape ? undefined : source.voxelSizeMm),
  ...(flags.voxelSizeMm
    ? { affine: source.affine && resized(source.affine, flags.voxelSizeMm) }
    : { niftiForms: source.niftiForms }),
  timeStepSeconds: source.timeStepSeconds,
  roles: fromBart || flags.coilAxis !== undefined ? undefined : source.roles,
  part: flags.part ?? "complex",
  coilAxis: flags.coilAxis ?? source.coilAxis,
  kspaceAxes: flags.coilAxis === undefined ? source.kspaceAxes : undefined,
})

export const convert = Effect.fnUntraced(function* (
  input: string,
  output: string,
  flags: ConvertFlags,
  terminal: Terminal,
) {
  const idle = idleFlag(output, flags)
  if (idle) return yield* new InputError({ message: idle })
  yield* checkTarget(output, [input])
  yield* loadEncoder(output)
  const source = yield* readVariable(input, flags.variable)
  const { coilAxis } = flags
  if (coilAxis !== undefined)
    yield* Effect.try({ try: () => checkAxis("--coil-axis", source.shape, coilAxis), catch: (error) => error as Error })
  const options = optionsOf(source, flags, isBart(input))
  // BART has its slices and times on dimensions that NIfTI lacks.
  const spread = isNifti(output) && source.shape.length > NIFTI_AXES && source.roles
  const files = yield* write(output, spread ? inNiftiOrder(source.values, spread) : source.values, options)
  for (const file of files) yield* save(file)
  const moved = isBart(output) && options.coilAxis !== undefined ? ", with the coils on axis 3" : ""
  const names = files.map(({ name }) => name).join(" and ")
  const lost = isNifti(output)
    ? !source.affine && " Its orientation is unknown."
    : source.affine && " Only NIfTI keeps its orientation."
  printWarnings(terminal, source.warnings ?? [])
  print(terminal, [`Wrote ${names}, from an array of shape ${showShape(source.shape)}${moved}.${lost || ""}`])
})
