import assert from "node:assert/strict"
import { Effect } from "effect"
import { Op, Solver, Vec } from "schur"
import { FormatError, Io } from "schur/io"
import { holds } from "./support.js"

const run = Effect.runPromise
const values = Vec.real([1, 2, 3, 4], [2, 2])
const limits: Io.Limits = { maxBytes: 1e6 }
const writing: Io.WriteOptions = { variable: "scan" }
const reading: Io.ReadOptions = { ...limits, variable: "scan" }
const [file]: ReadonlyArray<Io.File> = await run(Io.write("scan.mat", values, writing))
holds((await run(Io.read(file, reading))).values, [1, 2, 3, 4])
holds((await run(Effect.flatMap(Effect.succeed(file), Io.read))).values, [1, 2, 3, 4])

const precision: Io.Precision = "float64"
const description: Io.Description = { name: "scan", shape: [2, 2], complex: false, precision }
const [listed] = await run(Io.list(file, limits))
assert.deepEqual({ ...listed, ...description }, listed)

const kspace: Io.Variable = { ...description, values, kspaceAxes: [0, 1], readoutAxis: 1 }
const scan: Io.ScanFile = { kspace }
assert.equal(Io.scanOptions(scan).readoutAxis, 1)
assert.equal(Io.scanOptions(scan, { readoutAxis: 0 }).readoutAxis, 0)
holds((await run(Io.readScan(file))).kspace.values, [1, 2, 3, 4])

const text = "%%MatrixMarket matrix coordinate real general\n1 2 1\n1 2 5\n"
const matrix: Io.SparseMatrix = await run(Io.readSparse({ name: "A.mtx", bytes: new TextEncoder().encode(text) }))
holds(Op.toDense(Op.sparse(matrix)), [0, 5])

const load: Io.Loader = (path) => (path === file.name ? Effect.succeed(file.bytes) : Effect.fail({ message: "absent" }))
const decoding: Io.DecodeOptions = { ...limits, load }
const stored = '{ "version": 1, "A": { "op": "identity", "shape": [2, 2] }, "b": { "file": "scan.mat" } }'
const { problem, options }: Io.ProblemFile = await run(Io.decodeProblem(stored, decoding))
holds((await run(Solver.solve(problem, options))).x, [1, 2, 3, 4])
const again = await run(Effect.flatMap(Io.encodeProblem(problem, { maxIterations: 3 }), Io.decodeProblem))
assert.deepEqual(again.options, { maxIterations: 3 })
holds(Op.toDense(await run(Effect.flatMap(Io.encodeOperator(Op.dense(values)), Io.decodeOperator))), [1, 2, 3, 4])
assert.ok((await run(Effect.flip(Io.decodeOperator("{")))) instanceof FormatError)
