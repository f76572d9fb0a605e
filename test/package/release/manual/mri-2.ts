import { Effect } from "effect"
import { Op, Vec } from "schur"
import { Io } from "schur/io"
import { Mri } from "schur/mri"

const kspace = Vec.reshape(Op.apply(Op.fourier([32, 32]), Mri.sheppLogan(32)), [32, 32, 1])
const [cfl, hdr] = await Effect.runPromise(Io.write("scan.cfl", kspace))

const scan = await Effect.runPromise(Io.readScan({ ...cfl, beside: [hdr] }))
const { x } = await Effect.runPromise(Mri.reconstruct(scan.kspace.values, Io.scanOptions(scan)))
console.log(x.shape) // [ 32, 32 ]
