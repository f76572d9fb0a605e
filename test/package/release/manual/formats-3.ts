import { Effect } from "effect"
import { Op } from "schur"
import { Io } from "schur/io"

const bytes = new TextEncoder().encode("%%MatrixMarket matrix coordinate real general\n500000 500000 1\n7 9 2.5\n")
const A = Op.sparse(await Effect.runPromise(Io.readSparse({ name: "A.mtx", bytes })))
console.log(A.domain) // [ 500000 ]
