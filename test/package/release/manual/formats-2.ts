import { Effect } from "effect"
import { Io } from "schur/io"

const bytes = new TextEncoder().encode("Probe 2\nx [mm];B [mT]\n-5;47,41\n5;47,46\n")
const { columns, shape } = await Effect.runPromise(Io.read({ name: "field.csv", bytes }))
console.log(columns, shape) // [ 'x [mm]', 'B [mT]' ] [ 2, 2 ]
