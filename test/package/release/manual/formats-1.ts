import { Effect } from "effect"
import { Vec } from "schur"
import { Io } from "schur/io"

const kspace = Vec.complex([1, 2, 3, 4], [0, 0, 1, 1], [2, 1, 1, 2])
const [cfl, hdr] = await Effect.runPromise(Io.write("scan.cfl", kspace))

// From disk, a file is { name, bytes: await readFile(name) }.
const { values, coilAxis } = await Effect.runPromise(Io.read({ ...cfl, beside: [hdr] }))
console.log(values.shape, coilAxis) // [ 2, 1, 1, 2 ] 3
