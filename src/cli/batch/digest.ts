import { createHash } from "node:crypto"
import { createReadStream } from "node:fs"
import { stat } from "node:fs/promises"
import type { Source } from "../../io/source.ts"

export const digestOf = (content: Uint8Array | string): string => createHash("sha256").update(content).digest("hex")

export const digestOfSource = (source: Source): string => {
  const [hash, space] = [createHash("sha256"), new Uint8Array(Math.min(source.size, 2 ** 22))]
  for (let start = 0; start < source.size; start += space.length) {
    const block = space.subarray(0, source.size - start)
    source.copy(block, start)
    hash.update(block)
  }
  return hash.digest("hex")
}

/** `null` for what cannot be read. It streams, since the process that leads a batch must not run out of memory. */
export const digestOfFile = async (path: string): Promise<string | null> => {
  try {
    if (!(await stat(path)).isFile()) return null
    const hash = createHash("sha256")
    for await (const chunk of createReadStream(path, { highWaterMark: 2 ** 20 })) hash.update(chunk)
    return hash.digest("hex")
  } catch {
    return null
  }
}
