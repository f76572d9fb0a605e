import type { Shape } from "../../vector/shape.ts"
import { Vec } from "../../vector/vec.ts"
import { Arena } from "./arena.ts"
import type { KernelArguments } from "./kernels.generated.ts"
import { ambientMachine, type Machine } from "./machine.ts"
import type { KernelName, Kernels, Precision } from "./module.ts"
import type { Work } from "./work.ts"

/** A vector in WebAssembly memory: the addresses of its two planes. `im` is 0 for a real one. */
export interface Buffer {
  readonly re: number
  readonly im: number
  readonly length: number
}

export type Plane = "re" | "im"

/** A compiled operator. It overwrites y and leaves x alone. */
export type Run = (x: Buffer, y: Buffer) => void

/** A kernel call's count of independent items, its rough cost in arithmetic operations, and its scratch bytes. */
export interface Job {
  readonly items: number
  readonly cost: number
  readonly scratch?: number
}

/** Entries in one item of an entry-wise kernel; kernels/simd.ts has the same number. */
const BLOCK = 2048

export const blocksOf = (count: number): number => Math.ceil(count / BLOCK)

export const entrywise = (count: number, costPerEntry = 4): Job => ({
  items: blocksOf(count),
  cost: count * costPerEntry,
})

/** Where compiled code lives and runs: an arena, a precision, and whether vectors are complex. */
export class Plan {
  readonly arena: Arena
  readonly precision: Precision
  readonly complex: boolean
  readonly entryBytes: number
  readonly lanes: number
  /** The spacing of numbers near 1. */
  readonly epsilon: number
  private readonly kernels: Kernels

  constructor(arena: Arena, precision: Precision, complex: boolean) {
    this.arena = arena
    this.precision = precision
    this.complex = complex
    this.entryBytes = precision === "float64" ? 8 : 4
    this.lanes = 16 / this.entryBytes
    this.epsilon = precision === "float64" ? 2 ** -52 : 2 ** -23
    this.kernels = arena.machine.kernels(precision)
  }

  withComplex(complex: boolean): Plan {
    return complex === this.complex ? this : new Plan(this.arena, this.precision, complex)
  }

  /** A plan on the same machine whose memory is released on its own. */
  branch(): Plan {
    return new Plan(new Arena(this.arena.machine), this.precision, this.complex)
  }

  call<Name extends KernelName>(name: Name, job: Job, ...args: KernelArguments[Name]): void {
    this.dispatch(name, job, [args])
  }

  /** Does a job for each plane of a buffer. Two threads take a plane each, so its data stays in one core's cache. */
  callOnPlanes<Name extends KernelName>(
    name: Name,
    job: Job,
    like: Buffer,
    args: (plane: Plane) => KernelArguments[Name],
  ): void {
    this.dispatch(name, job, like.im ? [args("re"), args("im")] : [args("re")])
  }

  /** Calls kernels that leave `count` partial sums for each item, and adds them in a fixed order. */
  sums(items: number, count: number, call: (sums: number) => void): Array<number> {
    const sums = this.once(Plan, `sums ${items * count}`, () => this.arena.allocate(8 * items * count, false))
    call(sums)
    const [partial, totals] = [this.doubles(sums, items * count), Array<number>(count).fill(0)]
    for (let k = 0; k < partial.length; k++) totals[k % count] += partial[k]
    return totals
  }

  sum(items: number, call: (sums: number) => void): number {
    return this.sums(items, 1, call)[0]
  }

  /** The sums of a kernel over both planes. Its job is entry-wise unless one is given. */
  sumOnPlanes<Name extends KernelName>(
    name: Name,
    like: Buffer,
    count: number,
    args: (sums: number, plane: Plane) => KernelArguments[Name],
    job: Job = entrywise(like.length, 4 * count),
  ): Array<number> {
    return this.sums(like.im ? 2 * job.items : job.items, count, (sums) =>
      this.callOnPlanes(name, job, like, (plane) => args(plane === "re" ? sums : sums + 8 * count * job.items, plane)),
    )
  }

  once<A>(owner: unknown, key: string, make: () => A): A {
    return this.arena.once(owner, key, make)
  }

  /** A new buffer, of zeros unless its first use is to be overwritten. */
  vector(length: number, zeroed = true): Buffer {
    const plane = (): number => this.arena.allocate(length * this.entryBytes, zeroed)
    return { re: plane(), im: this.complex ? plane() : 0, length }
  }

  /** New buffers of zeros that lie equally far apart in both planes, as fused kernels need. */
  neighbors(count: number, length: number): Array<Buffer> {
    const stride = 16 * Math.ceil(length / 16) + 48
    const all = this.vector(count * stride)
    return Array.from({ length: count }, (_, k) => this.part(all, k * stride, length))
  }

  realVector(length: number): Buffer {
    return this.withComplex(false).vector(length)
  }

  /** Lends a buffer of unknown content to one call, which owns it until it returns. A nested call gets another. */
  borrow<A>(length: number, use: (buffer: Buffer) => A, complex = this.complex): A {
    const { arena } = this
    const bytes = length * this.entryBytes
    const buffer = { re: arena.lend(bytes), im: complex ? arena.lend(bytes) : 0, length }
    try {
      return use(buffer)
    } finally {
      if (complex) arena.takeBack(bytes, buffer.im)
      arena.takeBack(bytes, buffer.re)
    }
  }

  borrowReal<A>(length: number, use: (buffer: Buffer) => A): A {
    return this.borrow(length, use, false)
  }

  part({ re, im }: Buffer, offset: number, length: number): Buffer {
    return { re: re + offset * this.entryBytes, im: im && im + offset * this.entryBytes, length }
  }

  // A view dies when the memory grows, so none is kept across an allocation.
  reals(address: number, length: number): Float64Array | Float32Array {
    return this.entryBytes === 8 ? this.doubles(address, length) : new Float32Array(this.memory, address, length)
  }

  doubles(address: number, length: number): Float64Array {
    return new Float64Array(this.memory, address, length)
  }

  integers(address: number, length: number): Int32Array {
    return new Int32Array(this.memory, address, length)
  }

  storeReals(values: ArrayLike<number>): number {
    const address = this.arena.allocate(values.length * this.entryBytes, false)
    this.reals(address, values.length).set(values)
    return address
  }

  storeIntegers(values: ArrayLike<number>): number {
    const address = this.arena.allocate(values.length * 4, false)
    this.integers(address, values.length).set(values)
    return address
  }

  /** A shared read-only copy, with only the planes that the values have. */
  constant({ re, im }: { readonly re: Float64Array; readonly im?: Float64Array | undefined }): Buffer {
    const store = (plane: Float64Array): number => this.once(plane, "constant", () => this.storeReals(plane))
    return { re: store(re), im: im ? store(im) : 0, length: re.length }
  }

  upload(v: Vec): Buffer {
    const buffer = this.vector(v.re.length, false)
    this.write(buffer, v)
    return buffer
  }

  write({ re, im, length }: Buffer, v: Vec): void {
    this.reals(re, length).set(v.re)
    if (im && v.im) this.reals(im, length).set(v.im)
    else if (im) this.reals(im, length).fill(0)
  }

  read({ re, im, length }: Buffer, shape: Shape): Vec {
    return new Vec(
      shape,
      new Float64Array(this.reals(re, length)),
      im ? new Float64Array(this.reals(im, length)) : undefined,
    )
  }

  private dispatch(
    name: KernelName,
    { items, cost, scratch = 0 }: Job,
    calls: ReadonlyArray<ReadonlyArray<number>>,
  ): void {
    const { pool } = this.arena.machine
    const stride = 128 * Math.ceil(scratch / 128)
    if (items * calls.length > 1 && pool?.worthSharing(cost * calls.length)) {
      return pool.run(this.kernels, {
        precision: this.precision,
        name,
        items,
        scratch: this.arena.scratch(stride * pool.threads),
        stride,
        calls,
      })
    }
    for (const args of calls) this.kernels[name](0, items, this.arena.scratch(stride), ...args)
  }

  private get memory(): ArrayBuffer {
    return this.arena.machine.heap.memory.buffer
  }
}

export const openPlan = (
  complex: boolean,
  precision: Precision = "float64",
  machine: Machine = ambientMachine(),
): Plan => new Plan(new Arena(machine), precision, complex)

/** Does work in a plan, and releases the plan however the work ends. */
export function* using<A>(plan: Plan, use: (plan: Plan) => Work<A>): Work<A> {
  try {
    return yield* use(plan)
  } finally {
    plan.arena.release()
  }
}
