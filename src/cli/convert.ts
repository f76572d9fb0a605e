/** `schur convert` */
import * as Effect from "effect/Effect"
import { resized } from "../io/affine.ts"
import { isBart } from "../io/bart-layout.ts"
import { attempt } from "../io/error.ts"
import type { Entry, File, WriteOptions } from "../io/format.ts"
import { isNifti, isPng, planeOptions } from "../io/image-files.ts"
import { type FileInPieces, filesInPieces } from "../io/in-pieces.ts"
import { lift } from "../io/lift.ts"
import { twoLongest } from "../io/png/montage.ts"
import { inNiftiOrder } from "../io/role-layouts.ts"
import { loadEncoder, write } from "../io/write.ts"
import { InputError } from "../vector/errors.ts"
import { checkAxis, showShape } from "../vector/shape.ts"
import { checkTarget, save } from "./disk.ts"
import { openEntry, withAdvice } from "./input.ts"
import { isLarge } from "./opened.ts"
import { idleWhite, shadesOf, type White } from "./shades.ts"
import { print, type Terminal } from "./terminal.ts"
import { printWarnings } from "./warnings.ts"

const NIFTI_AXES = 7

export interface ConvertFlags extends Pick<WriteOptions, "coilAxis" | "voxelSizeMm" | "part"> {
  readonly variable?: string
  readonly maxBytes?: number
  readonly white?: White
}

/** A flag without effect is refused, since whoever gave it expects one. */
const idleFlag = (output: string, { coilAxis, voxelSizeMm, part, white }: ConvertFlags): string | undefined => {
  if (coilAxis !== undefined && !isBart(output)) return "--coil-axis has no effect unless the output is .cfl."
  if (voxelSizeMm && !isNifti(output) && !isPng(output))
    return "--voxel-size-mm has no effect unless the output is NIfTI or PNG."
  return part && !isNifti(output) ? "--part has no effect unless the output is NIfTI." : idleWhite(output, white)
}

/** Passes on what the input knows, as far as the output has a place for it. */
const optionsOf = (source: Entry, flags: ConvertFlags, fromBart: boolean): WriteOptions => ({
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

const filesOf = Effect.fnUntraced(function* (
  input: string,
  source: Entry,
  output: string,
  options: WriteOptions,
): Effect.fn.Return<ReadonlyArray<File | FileInPieces>, Error> {
  // BART has its slices and times on dimensions that NIfTI lacks.
  const spread = isNifti(output) && source.shape.length > NIFTI_AXES && source.roles
  const inPieces =
    isLarge(source) && !spread && (yield* lift(output, () => attempt(() => filesInPieces(output, source, options))))
  if (inPieces) return inPieces
  const values = yield* Effect.mapError(lift(input, source.load), withAdvice)
  return yield* write(output, spread ? inNiftiOrder(values, spread) : values, options)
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
  const { variable, maxBytes, coilAxis } = flags
  const { entry: source } = yield* openEntry(input, { variable, maxBytes })
  if (coilAxis !== undefined)
    yield* Effect.try({ try: () => checkAxis("--coil-axis", source.shape, coilAxis), catch: (error) => error as Error })
  const known = optionsOf(source, flags, isBart(input))
  const options = {
    ...known,
    ...shadesOf(flags.white),
    ...planeOptions(twoLongest(source.shape), known.voxelSizeMm ?? []),
  }
  const files = yield* filesOf(input, source, output, options)
  for (const file of files) yield* save(file)
  const moved = isBart(output) && options.coilAxis !== undefined ? ", with the coils on axis 3" : ""
  const names = files.map(({ name }) => name).join(" and ")
  const lost = isNifti(output)
    ? !source.affine && " Its orientation is unknown."
    : source.affine && " Only NIfTI keeps its orientation."
  printWarnings(terminal, source.warnings ?? [])
  print(terminal, [`Wrote ${names}, from an array of shape ${showShape(source.shape)}${moved}.${lost || ""}`])
})
