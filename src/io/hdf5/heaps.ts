/** HDF5 keeps lists and text in "global heaps", and loops forever on one in which a size is damaged. So they are walked first. */
import { refuse } from "../error.ts"
import { viewOf } from "../numbers.ts"

/** "GCOL", then the version 1, as little-endian words. */
const [MARK, VERSION] = [0x4c4f4347, 1]
/** Of a heap, and of each object in it. Both end in a size. */
const HEADER = 16

export const checkHeaps = (bytes: Uint8Array): void => {
  const view = viewOf(bytes)
  const sizeAt = (at: number): number => Number(view.getBigUint64(at + 8, true))
  let at = bytes.indexOf(MARK & 255)
  for (; at >= 0 && at + HEADER <= bytes.length; at = bytes.indexOf(MARK & 255, at + 1)) {
    if (view.getUint32(at, true) !== MARK || view.getUint8(at + 4) !== VERSION) continue
    const end = at + sizeAt(at)
    // HDF5 itself refuses a heap that passes the end of the file, and the mark may be there by chance.
    if (end > bytes.length) continue
    for (let object = at + HEADER; object + HEADER <= end;) {
      // Object 0 is the free space, whose size includes its header.
      const length = view.getUint16(object, true) === 0 ? sizeAt(object) : HEADER + Math.ceil(sizeAt(object) / 8) * 8
      if (length < HEADER || object + length > end)
        refuse(`The HDF5 file is damaged: a size is wrong at byte ${object + 8}.`)
      object += length
    }
    at = Math.max(at, end - 1)
  }
}
