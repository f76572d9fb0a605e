/** A large scan of many slices, a few at a time, so that memory follows the part and not the file. */
import * as Effect from "effect/Effect"
import { keptAxes } from "../../io/image-files.ts"
import { type CheckedReconstruction, reconstructOn, type ReconstructOptions } from "../../mri/recon/reconstruct.ts"
import { together } from "../../mri/recon/slabs.ts"
import type { Course } from "../../mri/scan/course.ts"
import type { Role } from "../../mri/scan/roles.ts"
import { range } from "../../vector/axes.ts"
import { allAxes, axisView, type Shape, sizeOf } from "../../vector/shape.ts"
import { median } from "../../vector/statistics.ts"
import { allocate, Vec } from "../../vector/vec.ts"

/** A part has about this many samples, and a scan is parted if it has twice as many. */
const PART = 2 ** 20

export interface Parts {
  readonly axis: number
  readonly count: number
}

/** The longest axis along which nothing ties the images together. */
export const partsOf = (shape: Shape, roles: ReadonlyArray<Role>, options: ReconstructOptions): Parts | undefined => {
  const { trajectory, offResonance, detectors, detectorCoils, penalty } = options
  const tied = trajectory ?? offResonance ?? detectors ?? detectorCoils ?? (penalty?.kind === "nuclear" || undefined)
  const [axis] = allAxes(shape)
    .filter((each) => shape[each] > 1 && ["slice", "other"].includes(roles[each]))
    .sort((a, b) => shape[b] - shape[a])
  if (tied || axis === undefined || sizeOf(shape) <= 2 * PART) return undefined
  return { axis, count: Math.min(shape[axis], Math.ceil(sizeOf(shape) / PART)) }
}

export const boundsOf = ({ count }: Parts, length: number, part: number): ReadonlyArray<number> =>
  [part, part + 1].map((k) => Math.floor((k * length) / count))

/** The axis of the parts among those of the image. */
export const placeOf = ({ axis }: Parts, roles: ReadonlyArray<Role>, options: ReconstructOptions): number =>
  keptAxes(roles, options).indexOf(axis)

export const optionsFor = (
  options: ReconstructOptions,
  roles: ReadonlyArray<Role>,
  { axis }: Parts,
  length: number,
  [start, end]: ReadonlyArray<number>,
): ReconstructOptions => {
  const along = (v: Vec | undefined, at: number): Vec | undefined =>
    v?.shape[at] === length ? range(v, at, start, end) : v
  const besideCoils = allAxes(roles.map(() => 1)).filter((each) => roles[each] !== "coil")
  // An array for each sample may have the k-space axes alone, or all but that of the coils.
  const perSample = (v: Vec | undefined): Vec | undefined =>
    v?.shape.length === options.axes?.length
      ? v
      : along(v, v?.shape.length === besideCoils.length ? besideCoils.indexOf(axis) : axis)
  const { mask, averages, maps, calibration } = options
  return {
    ...options,
    mask: perSample(mask),
    averages: perSample(averages),
    maps: along(maps, axis),
    calibration: along(calibration, axis),
  }
}

interface Note {
  readonly code: string
  readonly message: string
}

/** One note for each code. Unless all parts have the same, it says where it comes from. */
const merged = (lists: ReadonlyArray<ReadonlyArray<Note>>, whereIs: (part: number) => string): Array<Note> =>
  [...new Set(lists.flat().map(({ code }) => code))].map((code) => {
    const having = lists.flatMap((list, part) =>
      list
        .filter((note) => note.code === code)
        .slice(0, 1)
        .map(({ message }) => ({ part, message })),
    )
    const [{ part, message }, more] = [having[0], having.length - 1]
    if (having.length === lists.length && having.every((note) => note.message === message)) return { code, message }
    return {
      code,
      message: `${whereIs(part)}${more ? `, and likewise in ${more} more of ${lists.length} parts` : ""}: ${message}`,
    }
  })

export interface Parted {
  readonly parts: Parts
  readonly length: number
  readonly roles: ReadonlyArray<Role>
  load(start: number, end: number): Effect.Effect<Vec, Error>
  onPart?(done: number, count: number): void
}

/** The figures are sums over the parts, but τ is their median, and the noise that of the middle one. */
export const reconstructInParts = Effect.fnUntraced(function* (
  { parts, length, roles, load, onPart }: Parted,
  options: ReconstructOptions,
  course: Course,
): Effect.fn.Return<CheckedReconstruction, Error> {
  const { axis, count } = parts
  const place = placeOf(parts, roles, options)
  const whereIs = (part: number): string => {
    const [start, end] = boundsOf(parts, length, part)
    return `At ${end - start > 1 ? `${start} to ${end - 1}` : start} of axis ${axis}`
  }
  const results: Array<Omit<CheckedReconstruction, "x">> = []
  let image: Vec | undefined
  // The middle comes first, since the phase of all maps follows its signal.
  for (let done = 0; done < count; done++) {
    onPart?.(done, count)
    const part = (done + (count >> 1)) % count
    const [start, end] = boundsOf(parts, length, part)
    const own = optionsFor(options, roles, parts, length, [start, end])
    const { x, ...rest } = yield* Effect.flatMap(load(start, end), (kspace) =>
      Effect.mapError(
        reconstructOn(course, kspace, own),
        ({ message }) => new Error(done ? `${whereIs(part)}: ${message}` : message),
      ),
    )
    results[part] = rest
    const shape = x.shape.with(place, length)
    image ??= new Vec(shape, allocate(sizeOf(shape)), allocate(sizeOf(shape)))
    const { outer, inner } = axisView(shape, place)
    for (let block = 0, size = (end - start) * inner; block < outer; block++)
      for (const plane of ["re", "im"] as const)
        image[plane]!.set(x[plane]?.subarray(block * size, (block + 1) * size) ?? [], (block * length + start) * inner)
  }
  return {
    ...results[count >> 1],
    ...together(results),
    x: image!,
    tau: median(results.map(({ tau }) => tau)),
    warnings: merged(
      results.map(({ warnings }) => warnings),
      whereIs,
    ),
    corrections: merged(
      results.map(({ corrections }) => corrections),
      whereIs,
    ),
  }
})
