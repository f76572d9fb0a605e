import type { Block } from "./heap.ts"
import { type Machine, retireUnneeded } from "./machine.ts"

/** The memory of one computation, released all at once. */
export class Arena {
  readonly machine: Machine
  private readonly blocks = new Set<Block>()
  private readonly tables = new Map<unknown, Map<string, unknown>>()
  /** Addresses that are free to be lent, by their size in bytes. */
  private readonly spares = new Map<number, Array<number>>()
  private scratchBlock: Block | undefined

  constructor(machine: Machine) {
    this.machine = machine
  }

  get bytes(): number {
    let sum = 0
    for (const { bytes } of this.blocks) sum += bytes
    return sum
  }

  allocate(bytes: number, zeroed: boolean): number {
    return this.take(bytes, zeroed).address
  }

  /** Space that is the caller's alone until it gives it back. */
  lend(bytes: number): number {
    return this.spares.get(bytes)?.pop() ?? this.allocate(bytes, false)
  }

  takeBack(bytes: number, address: number): void {
    const spares = this.spares.get(bytes)
    if (spares) spares.push(address)
    else this.spares.set(bytes, [address])
  }

  /** Space that holds nothing from one kernel call to the next. */
  scratch(bytes: number): number {
    if (bytes === 0) return 0
    if (!this.scratchBlock || this.scratchBlock.bytes < bytes) {
      if (this.scratchBlock && this.blocks.delete(this.scratchBlock)) this.machine.heap.free(this.scratchBlock)
      this.scratchBlock = this.take(bytes, true)
    }
    return this.scratchBlock.address
  }

  /** Makes a thing once for each owner and key, so that an operator and its adjoint share their tables. */
  once<A>(owner: unknown, key: string, make: () => A): A {
    let table = this.tables.get(owner)
    if (!table) this.tables.set(owner, (table = new Map()))
    if (!table.has(key)) table.set(key, make())
    return table.get(key) as A
  }

  release(): void {
    for (const block of this.blocks) this.machine.heap.free(block)
    this.blocks.clear()
    this.tables.clear()
    this.spares.clear()
    this.scratchBlock = undefined
    retireUnneeded(this.machine)
  }

  private take(bytes: number, zeroed: boolean): Block {
    const block = this.machine.heap.allocate(bytes, zeroed)
    this.blocks.add(block)
    return block
  }
}
