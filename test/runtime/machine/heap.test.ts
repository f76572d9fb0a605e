import fc from "fast-check"
import { MemoryError } from "schur"
import { expect, test } from "vitest"
import { Arena } from "../../../src/runtime/machine/arena.ts"
import { Heap } from "../../../src/runtime/machine/heap.ts"
import { Machine } from "../../../src/runtime/machine/machine.ts"

const bytesOf = (heap, { address, bytes }) => new Uint8Array(heap.memory.buffer, address, bytes)

test("blocks are aligned, apart and zeroed, and freeing them all leaves no fragments", () => {
  const actions = fc.array(fc.record({ wanted: fc.nat(5000), frees: fc.option(fc.nat(), { freq: 2 }) }), {
    maxLength: 60,
    size: "max",
  })
  const heap = new Heap(false)
  const first = heap.allocate(1, false)
  heap.free(first)
  const property = fc.property(actions, (list) => {
    const live = []
    for (const { wanted, frees } of list) {
      const block = heap.allocate(wanted, true)
      // Every live block is full of ones, so zeroing over one would show when it is freed.
      expect([block.address % 64, block.bytes >= wanted, bytesOf(heap, block).some(Boolean)]).toEqual([0, true, false])
      bytesOf(heap, block).fill(1)
      live.push(block)
      if (frees === null) continue
      const [gone] = live.splice(frees % live.length, 1)
      expect(bytesOf(heap, gone).every(Boolean)).toBe(true)
      heap.free(gone)
    }
    expect(live.every((block) => bytesOf(heap, block).every(Boolean))).toBe(true)
    live.forEach((block) => heap.free(block))
    const whole = heap.allocate(400_000, false)
    heap.free(whole)
    expect([heap.bytesInUse, whole.address]).toEqual([0, first.address])
  })
  fc.assert(property, { seed: 1, numRuns: 40 })
})

test("growing keeps what is stored", () => {
  const heap = new Heap(false)
  const block = heap.allocate(100, false)
  bytesOf(heap, block).fill(7)
  const large = heap.allocate(2 ** 23, true)
  expect(heap.memory.buffer.byteLength).toBeGreaterThan(large.address + large.bytes)
  expect(new Set(bytesOf(heap, block))).toEqual(new Set([7]))
})

test("a request past 4 GiB is refused, and takes nothing", () => {
  const heap = new Heap(false)
  const size = heap.memory.buffer.byteLength
  expect(() => heap.allocate(2 ** 32, false)).toThrow(MemoryError)
  expect([heap.bytesInUse, heap.memory.buffer.byteLength]).toEqual([0, size])
})

test("an arena releases its own blocks and scratch space, and no others", () => {
  const machine = new Machine()
  const [kept, released] = [new Arena(machine), new Arena(machine)]
  kept.allocate(1000, true)
  const before = machine.heap.bytesInUse
  released.allocate(3000, false)
  released.scratch(100)
  released.scratch(10_000)
  released.release()
  released.release()
  expect(machine.heap.bytesInUse).toBe(before)
})
