import { Effect } from "effect"
import { Op, Vec } from "schur"
import { Io } from "schur/io"

const files = await Effect.runPromise(Io.write("gains.npy", Vec.real([1, 2, 3])))

const load: Io.Loader = (path) => {
  const file = files.find(({ name }) => name === path)
  return file ? Effect.succeed(file.bytes) : Effect.fail(new Error(`${path} was not uploaded.`))
}

const text = '{ "version": 1, "operator": { "op": "diag", "values": { "file": "gains.npy" } } }'
console.log(Op.show(await Effect.runPromise(Io.decodeOperator(text, { load })))) // diag[3]
