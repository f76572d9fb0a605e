import * as Effect from "effect/Effect"
import { Op, Vec } from "schur"
import { Io } from "schur/io"

const EXTENSIONS = ["npy", "npz", "mat", "cfl", "h5", "2d", "nii", "mtx", "csv", "png"]

/** How a MAT file of version 7.3 begins. That version has a decoder of its own. */
const MAT_73 = new TextEncoder().encode("\0\x02IM".padStart(128))

/**
 * A format's code loads on first use. Using each once, on nothing, means that the page asks the server for no more
 * after it has loaded, and so does not even tell it what kind of file was opened.
 */
export const preload: Effect.Effect<void> = Effect.forEach(
  [
    ...EXTENSIONS.map((extension) => Io.list({ name: `empty.${extension}`, bytes: new Uint8Array() })),
    Io.list({ name: "empty.mat", bytes: MAT_73 }),
    Io.write("empty.png", Vec.zeros([1, 1])),
    Io.write("empty.npy", Vec.zeros([1, 1])),
    Io.encodeOperator(Op.identity([1])),
  ],
  (use: Effect.Effect<unknown, Error>) => Effect.ignore(use),
  { concurrency: "unbounded", discard: true },
)
