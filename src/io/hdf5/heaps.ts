/** HDF5 keeps lists and text in "global heaps", and loops forever on one in which a size is damaged. So they are walked first. */
import { refuse } from "../error.ts"
import { viewOf } from "../numbers.ts"
import { bytesOf, type Source } from "../source.ts"

/** "GCOL", then the version 1, as little-endian words. */
const [MARK, VERSION] = [0x4c4f4347, 1]
/** Of a heap, and of each object in it. Both end in a size. */
const HEADER = 16

const BLOCK = 2 ** 22

const sizeAt = (view: DataView, at: number): number => Number(view.getBigUint64(at + 8, true))

const checkHeap = (heap: Uint8Array, start: number): void => {
  const view = viewOf(heap)
  for (let object = HEADER; object + HEADER <= heap.length;) {
    // Object 0 is the free space, whose size includes its header.
    const size = sizeAt(view, object)
    const length = view.getUint16(object, true) === 0 ? size : HEADER + Math.ceil(size / 8) * 8
    if (length < HEADER || object + length > heap.length)
      refuse(`The HDF5 file is damaged: a size is wrong at byte ${start + object + 8}.`)
    object += length
  }
}

export const checkHeaps = (source: Source): void => {
  const space = new Uint8Array(Math.min(BLOCK, source.size))
  for (let first = 0; first + HEADER <= source.size;) {
    const block = space.subarray(0, source.size - first)
    source.copy(block, first)
    const view = viewOf(block)
    let next = block.length - HEADER + 1
    for (
      let at = block.indexOf(MARK & 255);
      at >= 0 && at + HEADER <= block.length;
      at = block.indexOf(MARK & 255, at + 1)
    ) {
      if (view.getUint32(at, true) !== MARK || view.getUint8(at + 4) !== VERSION) continue
      const size = sizeAt(view, at)
      // HDF5 itself refuses a heap that passes the end of the file, and the mark may be there by chance.
      if (first + at + size > source.size) continue
      checkHeap(
        at + size <= block.length ? block.subarray(at, at + size) : bytesOf(source, first + at, size),
        first + at,
      )
      at = Math.max(at, at + size - 1)
      next = Math.max(next, at + 1)
    }
    first += next
  }
}
