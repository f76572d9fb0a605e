import { MemoryError } from "../../vector/errors.ts"

const PAGE = 65536
const MAX_PAGES = 65536
const LEAST_PAGES = 1024
/** The kernels' static data lies below this address. */
const BASE = PAGE
/** One page at the top stays free, because vector loads run past the end of an array. */
const CEILING = (MAX_PAGES - 1) * PAGE
const ALIGNMENT = 64

const gigabytes = (bytes: number): string => `${(bytes / 2 ** 30).toPrecision(3)} GiB`

export const checkFits = (bytes: number, inUse = 0): void => {
  if (BASE + inUse + bytes <= CEILING) return
  throw new MemoryError({
    message: `The problem needs at least ${gigabytes(inUse + bytes)}, but WebAssembly addresses only 4 GiB. Solve it in parts, such as slice by slice.`,
  })
}

const REMEDY =
  "Under a cap on address space, such as ulimit -v, start Node with --disable-wasm-trap-handler, or raise the cap."

let mostPages = MAX_PAGES

/** For a process that knows how much address space it can spare. It holds for heaps that are made afterwards. */
export const reserveAtMost = (bytes: number): void => {
  mostPages = Math.max(LEAST_PAGES, Math.min(MAX_PAGES, Math.floor(bytes / PAGE)))
}

/** A memory reserves its largest size at once, and a smaller one serves most problems. */
const reserve = (shared: boolean, maximum = mostPages): readonly [WebAssembly.Memory, pages: number] => {
  try {
    return [new WebAssembly.Memory({ initial: 16, maximum, shared }), maximum]
  } catch {
    if (maximum >= 4 * LEAST_PAGES) return reserve(shared, maximum >> 2)
    throw new MemoryError({ message: `The system refused the memory for WebAssembly. ${REMEDY}` })
  }
}

export interface Block {
  readonly address: number
  readonly bytes: number
}

/** A first-fit allocator over one WebAssembly memory. */
export class Heap {
  readonly memory: WebAssembly.Memory
  bytesInUse = 0
  private readonly maxPages: number
  /** Free blocks below `top`, in rising order. */
  private readonly holes: Array<Block> = []
  private top = BASE
  /** Memory above this address was never handed out, so it is still zero. */
  private touched = BASE

  constructor(shared: boolean) {
    ;[this.memory, this.maxPages] = reserve(shared)
  }

  allocate(wanted: number, zeroed: boolean): Block {
    // An odd number of cache lines keeps equal arrays from competing for the same cache sets.
    const lines = Math.ceil(wanted / ALIGNMENT)
    const bytes = (lines + 1 - (lines % 2)) * ALIGNMENT
    const address = this.takeHole(bytes) ?? this.extend(bytes)
    if (zeroed && address < this.touched)
      new Float64Array(this.memory.buffer, address, Math.min(bytes, this.touched - address) / 8).fill(0)
    this.touched = Math.max(this.touched, address + bytes)
    this.bytesInUse += bytes
    return { address, bytes }
  }

  free({ address, bytes }: Block): void {
    this.bytesInUse -= bytes
    let at = this.holes.findLastIndex((hole) => hole.address < address) + 1
    if (this.holes[at]?.address === address + bytes) bytes += this.holes.splice(at, 1)[0].bytes
    const before = this.holes[at - 1]
    if (at > 0 && before.address + before.bytes === address) {
      this.holes.splice(--at, 1)
      address = before.address
      bytes += before.bytes
    }
    if (address + bytes === this.top) this.top = address
    else this.holes.splice(at, 0, { address, bytes })
  }

  private takeHole(bytes: number): number | undefined {
    const at = this.holes.findIndex((hole) => hole.bytes >= bytes)
    if (at < 0) return undefined
    const hole = this.holes[at]
    if (hole.bytes === bytes) this.holes.splice(at, 1)
    else this.holes[at] = { address: hole.address + bytes, bytes: hole.bytes - bytes }
    return hole.address
  }

  private extend(bytes: number): number {
    checkFits(bytes, this.top - BASE)
    const pages = this.memory.buffer.byteLength / PAGE
    const needed = Math.ceil((this.top + bytes) / PAGE) + 1
    if (needed > pages) {
      try {
        this.memory.grow(Math.max(needed, Math.min(this.maxPages, 2 * pages, pages + 2048)) - pages)
      } catch {
        throw new MemoryError({
          message: `The system refused ${gigabytes(needed * PAGE)} of WebAssembly memory. Solve the problem in parts, or raise any cap on memory or address space, such as ulimit -v.`,
          bytes: needed * PAGE,
        })
      }
    }
    this.top += bytes
    return this.top - bytes
  }
}
