import { createHash } from "node:crypto"
import { createReadStream } from "node:fs"
import { stat } from "node:fs/promises"

export const digestOf = (content: Uint8Array | string): string => createHash("sha256").update(content).digest("hex")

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
