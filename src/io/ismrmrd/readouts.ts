/** The acquisitions of an ISMRMRD file: one record for each readout of all the coils. */
import type { Metadata } from "h5wasm"
import type { Point } from "../affine.ts"
import { refuse } from "../error.ts"
import type { Limits } from "../format.ts"
import { precisionOf } from "../hdf5/arrays.ts"
import type { Hdf5 } from "../hdf5/file.ts"
import { viewOf } from "../numbers.ts"
import { checkLimit } from "../sizes.ts"

/** The counters that tell one image from another, in the order of their axes. */
const NAMED_COUNTERS = ["slice", "contrast", "phase", "repetition", "set"]
const USER_COUNTERS = 8
export const COUNTERS = [...NAMED_COUNTERS, ...Array.from({ length: USER_COUNTERS }, (_, k) => `user ${k}`)]

const bit = (flag: number): number => 2 ** (flag - 1)
const [NOISE, CALIBRATION, CALIBRATION_AND_IMAGING, REVERSE] = [19, 20, 21, 22].map(bit)
/** Navigators, phase correction, feedback, dummy scans, coil correction and phase stabilization. */
const AUXILIARY = [23, 24, 26, 27, 28, 29, 30, 31].map(bit).reduce((a, b) => a | b)

const BATCH = 256
/** What the heap of an HDF5 file spends on a list, however short. */
const LEAST_BYTES = 16
/** About what one readout's object takes, beside its numbers. */
const OVERHEAD = 1024

export interface Readout {
  readonly role: "imaging" | "calibration" | "noise" | "auxiliary"
  readonly reversed: boolean
  readonly coils: number
  /** How many are stored. Those from `first` to before `end` are kept. */
  readonly samples: number
  readonly first: number
  readonly end: number
  readonly center: number
  /** 0 if unknown. */
  readonly dwellSeconds: number
  readonly space: number
  readonly steps: ReadonlyArray<number>
  readonly counters: ReadonlyArray<number>
  readonly average?: number
  /** The center of the slice or slab, and the directions of the readout, the phase encoding and the slices, all in LPS. */
  readonly position?: Point | undefined
  readonly directions?: ReadonlyArray<Point> | undefined
  readonly dimensions: number
  /** [samples, dimensions] */
  readonly trajectory: Float32Array
  /** [coils, samples, 2] */
  readonly data: Float32Array
}

type Member = Metadata & { readonly offset: number }

/** Writers pad their records differently, so members are found by name. */
const memberOf = (record: Metadata, path: string): Member =>
  path.split(".").reduce<Member>(
    (outer, key) => {
      const member = outer.compound_type?.members.find(({ name }) => name === key)
      if (!member || member.offset + member.size > outer.size) return refuse(`The readouts have no ${path}.`)
      return { ...member, offset: outer.offset + member.offset }
    },
    { ...record, offset: 0 },
  )

/** A member that holds several numbers. Writers of their own may leave it out, and then it is all zeros. */
const numbersOf = (
  record: Metadata,
  group: string,
  name: string,
  count: number,
  precision: "uint16" | "float32",
): ((view: DataView) => Array<number>) => {
  const [get, width] = precision === "uint16" ? (["getUint16", 2] as const) : (["getFloat32", 4] as const)
  const present = memberOf(record, group).compound_type?.members.some((member) => member.name === name)
  const member = present ? memberOf(record, `${group}.${name}`) : undefined
  const usable = member?.size === count * width && precisionOf(member.array_type ?? member) === precision
  return (view) => Array.from({ length: count }, (_, k) => (usable ? view[get](member.offset + k * width, true) : 0))
}

const parserOf = (record: Metadata): ((view: DataView, heap: Uint8Array) => Readout) => {
  const field = (path: string, precision: "uint16" | "uint64" | "float32" = "uint16"): ((view: DataView) => number) => {
    const member = memberOf(record, `head.${path}`)
    if (precisionOf(member) !== precision) refuse(`The ${path} of the readouts is not a ${precision}.`)
    // Of the flags, only the lower half has a meaning here.
    const get = ({ uint16: "getUint16", uint64: "getUint32", float32: "getFloat32" } as const)[precision]
    return (view) => view[get](member.offset, true)
  }
  const list = (path: string): ((view: DataView, heap: Uint8Array, length: number) => Float32Array) => {
    const { offset, vlen_type: type } = memberOf(record, path)
    if (!type || precisionOf(type) !== "float32") refuse(`The ${path} of the readouts is not a list of float32.`)
    return (view, heap, length) => {
      const [found, pointer] = [view.getUint32(offset, true), view.getUint32(offset + 4, true)]
      if (length > 0 && found !== length)
        refuse(`A readout is damaged: expected ${length} numbers in its ${path}, found ${found}.`)
      return new Float32Array(heap.slice(pointer, pointer + 4 * length).buffer)
    }
  }
  const sizes = [
    "active_channels",
    "number_of_samples",
    "discard_pre",
    "discard_post",
    "center_sample",
    "encoding_space_ref",
    "trajectory_dimensions",
  ].map((name) => field(name))
  const [flagsOf, dwellOf] = [field("flags", "uint64"), field("sample_time_us", "float32")]
  const steps = [1, 2].map((k) => field(`idx.kspace_encode_step_${k}`))
  const counters = NAMED_COUNTERS.map((name) => field(`idx.${name}`))
  const [averageOf, userCounters] = [
    numbersOf(record, "head.idx", "average", 1, "uint16"),
    numbersOf(record, "head.idx", "user", USER_COUNTERS, "uint16"),
  ]
  const [positionOf, ...directions] = ["position", "read_dir", "phase_dir", "slice_dir"].map((name) =>
    numbersOf(record, "head", name, 3, "float32"),
  )
  const [trajectoryOf, dataOf] = [list("traj"), list("data")]

  return (view, heap) => {
    const [coils, samples, first, discarded, center, space, dimensions] = sizes.map((get) => get(view))
    const [flags, dwell] = [flagsOf(view), dwellOf(view)]
    const calibrates = flags & CALIBRATION && !(flags & CALIBRATION_AND_IMAGING)
    const role =
      flags & NOISE
        ? "noise"
        : flags & AUXILIARY || coils * samples === 0
          ? "auxiliary"
          : calibrates
            ? "calibration"
            : "imaging"
    const used = role === "auxiliary" ? 0 : samples
    if (used > 0 && first + discarded >= samples)
      refuse(`A readout is damaged: it discards ${first + discarded} of its ${samples} samples.`)
    return {
      role,
      reversed: (flags & REVERSE) !== 0,
      coils,
      samples,
      first,
      end: Math.max(first, samples - discarded),
      center,
      dwellSeconds: dwell > 0 && dwell < Infinity ? Number((dwell / 1e6).toPrecision(7)) : 0,
      space,
      steps: steps.map((get) => get(view)),
      counters: [...counters.map((get) => get(view)), ...userCounters(view)],
      average: averageOf(view)[0],
      position: positionOf(view),
      directions: directions.map((get) => get(view)),
      dimensions,
      trajectory: trajectoryOf(view, heap, role === "noise" ? 0 : used * dimensions),
      data: dataOf(view, heap, 2 * coils * used),
    }
  }
}

export const readReadouts = (file: Hdf5, path: string, limits: Limits): ReadonlyArray<Readout> => {
  const record = file.metadata(path)
  const parse = parserOf(record)
  const [total] = record.shape?.length === 1 ? record.shape : refuse("The readouts do not form a list.")
  if (!(total >= 0 && total * LEAST_BYTES <= file.source.size))
    refuse(`The file is damaged: ${file.source.size} bytes cannot hold ${total} readouts.`)
  checkLimit("The headers of the readouts", Math.min(total, BATCH) * record.size, limits)
  const readouts: Array<Readout> = []
  let bytes = 0
  const take = (records: Uint8Array, heap: Uint8Array): void => {
    for (let at = 0; at < records.length; at += record.size) {
      const readout = parse(viewOf(records.subarray(at, at + record.size)), heap)
      bytes += OVERHEAD + readout.data.byteLength + readout.trajectory.byteLength
      checkLimit("The list of readouts", bytes, limits)
      readouts.push(readout)
    }
  }
  for (let first = 0; first < total; first += BATCH)
    file.withRecords(path, take, [{ start: first, count: Math.min(BATCH, total - first), step: 1 }])
  return readouts
}
