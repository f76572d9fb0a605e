/** Builds files byte by byte from the formats' specifications, sharing no code with the readers. */
import { deflateSync } from "node:zlib"
import * as Effect from "effect/Effect"
import { Io } from "schur/io"
import { toArrays } from "../../src/vector/vec.ts"

const setters = {
  b1: "setUint8",
  i1: "setInt8",
  u1: "setUint8",
  i2: "setInt16",
  u2: "setUint16",
  i4: "setInt32",
  u4: "setUint32",
  i8: "setBigInt64",
  u8: "setBigUint64",
  f4: "setFloat32",
  f8: "setFloat64",
}

export const pack = (type, values, little = true) => {
  const width = Number(type.slice(1))
  const view = new DataView(new ArrayBuffer(width * values.length))
  values.forEach((value, i) => view[setters[type]](i * width, /[iu]8/.test(type) ? BigInt(value) : value, little))
  return Buffer.from(view.buffer)
}

export const npy = (descr, shape, data, { fortran = false, version = 1 } = {}) => {
  const header = `{'descr': ${descr.startsWith("[") ? descr : `'${descr}'`}, 'fortran_order': ${fortran ? "True" : "False"}, 'shape': ${shape}, }\n`
  const length = pack(version === 1 ? "u2" : "u4", [header.length])
  return Buffer.concat([Buffer.from("\x93NUMPY", "latin1"), Buffer.of(version, 0), length, Buffer.from(header), data])
}

export const matWriter = (little = true) => {
  const types = { i1: 1, u1: 2, i2: 3, u2: 4, i4: 5, u4: 6, f4: 7, f8: 9, i8: 12, u8: 13 }
  const element = (type, data) =>
    data.length > 0 && data.length <= 4
      ? Buffer.concat([pack("u4", [data.length * 65536 + type], little), data], 8)
      : Buffer.concat([pack("u4", [type, data.length], little), data], 8 + Math.ceil(data.length / 8) * 8)
  const numbers = (type, values) => element(types[type], pack(type, values, little))
  const array = (name, flags, shape, ...parts) =>
    element(
      14,
      Buffer.concat([numbers("u4", [flags, 0]), numbers("i4", shape), element(1, Buffer.from(name)), ...parts]),
    )
  return {
    element,
    numbers,
    array,
    double: (name, shape, values) => array(name, 6, shape, numbers("f8", values)),
    struct: (name, shape, fields, ...members) => {
      const names = Buffer.from(fields.map((field) => field.padEnd(16, "\0")).join(""))
      return array(name, 2, shape, numbers("i4", [16]), element(1, names), ...members)
    },
    compress: (bytes) => {
      const stream = deflateSync(bytes)
      return Buffer.concat([pack("u4", [15, stream.length], little), stream])
    },
    file: (...variables) =>
      Buffer.concat([
        Buffer.from("MATLAB 5.0 MAT-file".padEnd(124)),
        pack("u2", [0x100, 0x4d49], little),
        ...variables,
      ]),
  }
}

export const read = async (name, bytes, options?) => {
  const { values, ...description } = await Effect.runPromise(Io.read({ name, bytes }, options))
  const { re, im } = toArrays(values)
  return { ...description, re: [...re], im: [...im] }
}

export const failure = (name, bytes, options?) => Effect.runPromise(Effect.flip(Io.read({ name, bytes }, options)))

/** The variable or the error of a file that has others beside it. */
export const withBeside = (name, bytes, others) => {
  const beside = Object.entries(others).map(([name, content]) => ({ name, bytes: Buffer.from(content) }))
  return Effect.runPromise(Effect.catch(Io.read({ name, bytes, beside }), Effect.succeed))
}

export const kea = (type, lengths, values) =>
  Buffer.concat([Buffer.from("SORPATAD1.1V"), pack("i4", [type, ...lengths]), pack("f4", values)])

export const written = async (name, values, options?) =>
  (await Effect.runPromise(Io.write(name, values, options))).map(({ bytes }) => Buffer.from(bytes))

export const utf16 = (text) => Buffer.from(`\uFEFF${text}`, "utf16le")
