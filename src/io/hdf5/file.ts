/** An open HDF5 file, through h5wasm's low-level calls: its `value` is 300 times slower for complex numbers. */
import { Group, type Metadata, Module, ready } from "h5wasm"
import { FormatError, printable, refuse } from "../error.ts"
import type { Window } from "../format.ts"
import { MAX_ARRAYS } from "../sizes.ts"
import type { Source } from "../source.ts"

export { ready }

const [STRING, REFERENCE] = [3, 7]
const MAX_TEXT_BYTES = 2 ** 24
const ATTRIBUTE_BYTES = 4096

export class Hdf5 {
  private readonly addresses = new Map<string, Map<string, string>>()

  constructor(
    readonly source: Source,
    private readonly id: bigint,
  ) {}

  names(group: string): ReadonlyArray<string> {
    return Module.get_names(this.id, group, false)
  }

  /** Undefined for a link to another file, a broken link or a named type. */
  typeOf(path: string): "group" | "dataset" | undefined {
    const type = Module.get_type(this.id, path)
    return type === Module.H5G_GROUP ? "group" : type === Module.H5G_DATASET ? "dataset" : undefined
  }

  metadata(path: string): Metadata {
    return Module.get_dataset_metadata(this.id, path)
  }

  /** A short attribute, with 64-bit integers as numbers. */
  attribute(path: string, name: string): unknown {
    if (!Module.get_attribute_names(this.id, path).includes(name)) return undefined
    const { size, total_size: count } = Module.get_attribute_metadata(this.id, path, name)
    if (count !== 1 || size > ATTRIBUTE_BYTES) return undefined
    return [new Group(this.id, path).get_attribute(name, true)].flat()[0]
  }

  /** The content of a dataset that is one text. */
  text(path: string): string | undefined {
    if (this.typeOf(path) !== "dataset") return undefined
    const { type, vlen, size, total_size: strings } = this.metadata(path)
    if (type !== STRING || strings !== 1 || size > MAX_TEXT_BYTES) return undefined
    return this.withRecords(path, (record, heap) => {
      const text = vlen ? heap.subarray(new DataView(record.slice().buffer).getUint32(0, true)) : record
      const start = text.subarray(0, MAX_TEXT_BYTES)
      return new TextDecoder().decode(start.slice(0, start.includes(0) ? start.indexOf(0) : undefined))
    })
  }

  /**
   * Lends `use` the little-endian records of a dataset, or of a window of it.
   * Members of varying length are pointers into `heap`. Neither array outlives the call.
   */
  withRecords<A>(path: string, use: (records: Uint8Array, heap: Uint8Array) => A, window?: Window): A {
    const { size, shape, vlen, type, virtual_sources: sources } = this.metadata(path)
    // HDF5 gives zeros for a source that it cannot open.
    if (sources?.some(({ file_name: name }) => name !== "."))
      refuse(
        `${printable(path)} is a virtual dataset, whose values are in other files. Copy it into one file, as h5repack -l CONTI does.`,
      )
    const length = size * (window?.map(({ count }) => count) ?? shape ?? [0]).reduce((count, n) => count * n, 1)
    const pointer =
      (length < Module.MAXIMUM_MEMORY && Module._malloc(length + 1) >>> 0) ||
      refuse(`A dataset of ${length} bytes does not fit in memory.`)
    try {
      // HDF5 leaves the buffer as it is where a dataset was never written.
      Module.HEAPU8.fill(0, pointer, pointer + length)
      const [count, first, step] = (["count", "start", "step"] as const).map(
        (key) => window?.map((span) => BigInt(span[key])) ?? null,
      )
      Module.get_dataset_data(this.id, path, count, first, step, BigInt(pointer))
      try {
        return use(Module.HEAPU8.subarray(pointer, pointer + length), Module.HEAPU8)
      } finally {
        if (count) Module.reclaim_vlen_memory_count(this.id, path, "", BigInt(pointer), count)
        else if (vlen || type === Module.H5T_class_t.H5T_VLEN.value)
          Module.reclaim_vlen_memory(this.id, path, "", BigInt(pointer))
      }
    } finally {
      Module._free(pointer)
    }
  }

  /** The paths, within `group`, that a dataset of references points to. Undefined for any other dataset. */
  targets(path: string, group: string): ReadonlyArray<string> | undefined {
    const { type, size, ref_type: kind, shape } = this.metadata(path)
    if (type !== REFERENCE || kind !== "object") return undefined
    if ((shape ?? []).reduce((count, n) => count * n, 1) > MAX_ARRAYS)
      refuse(`The file holds more than ${MAX_ARRAYS} arrays.`)
    // HDF5 would search the whole file for each reference.
    const paths =
      this.addresses.get(group) ??
      new Map(
        this.names(group).map((name) => [
          Module.create_object_reference(this.id, `${group}/${name}`).join(),
          `${group}/${name}`,
        ]),
      )
    this.addresses.set(group, paths)
    return this.withRecords(path, (records) =>
      Array.from(
        { length: records.length / size },
        (_, i) =>
          paths.get(records.subarray(i * size, (i + 1) * size).join()) ??
          refuse("The file is damaged: a reference leads nowhere."),
      ),
    )
  }
}

/** HDF5 reports a stack of causes, of which the last says most. */
const explain = (error: unknown, length: number): string => {
  const report = error instanceof Error ? error.message : String(error)
  const [, expected] = /truncated file.*stored_eof = (\d+)/.exec(report) ?? []
  if (expected) return `The file is cut short: expected ${expected} bytes, found ${length}.`
  if (report.includes("file signature not found")) return "This is not an HDF5 file: it lacks the HDF mark."
  if (/required filter.*not registered/.test(report))
    return "The data has a compression that cannot be read. Save it with gzip or none."
  return `The HDF5 file is damaged: ${printable([...report.matchAll(/\(\): (.*)/g)].at(-1)?.[1] ?? report)}.`
}

let opened = 0

/** A node of Emscripten's file system, as far as reading goes. */
interface Node {
  usedBytes: number
  stream_ops: { read(stream: unknown, heap: Int8Array, offset: number, length: number, position: number): number }
}

/** Opens a file in h5wasm's own file system that reads from the source, for the length of one call. */
export const withHdf5 = <A>(source: Source, use: (file: Hdf5) => A): A => {
  const name = `/schur-${opened++}.h5`
  Module.FS.createDataFile("/", name.slice(1), new Uint8Array(), true, false, true)
  const node = Module.FS.lookupPath(name, {}).node as unknown as Node
  node.usedBytes = source.size
  node.stream_ops = {
    ...node.stream_ops,
    read(_, heap, offset, wanted, position) {
      const length = Math.max(0, Math.min(wanted, source.size - position))
      source.copy(new Uint8Array(heap.buffer, offset >>> 0, length), position)
      return length
    },
  }
  // Otherwise HDF5 prints its errors and carries on.
  Module.activate_throwing_error_handler()
  try {
    const id = Module.open(name, Module.H5F_ACC_RDONLY, false, -1, -1)
    try {
      return use(new Hdf5(source, id))
    } finally {
      Module.close_file(id)
    }
  } catch (error) {
    if (error instanceof FormatError) throw error
    return refuse(explain(error, source.size))
  } finally {
    Module.deactivate_throwing_error_handler()
    Module.FS.unlink(name)
  }
}
