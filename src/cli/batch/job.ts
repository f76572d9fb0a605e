/** A job and its result as data. Both cross between processes and machines, so whoever receives one decodes it. */
import { isAbsolute, resolve } from "node:path"
import * as Either from "fp-ts/lib/Either.js"
import * as t from "io-ts"
import { CORRECTIONS } from "../../mri/scan/correction.ts"
import { PENALTIES, type ReconFlags, SOLVERS, UNITS, WAVELETS } from "../recon/flags.ts"
import { FORMATS } from "./flags.ts"

export type ScanFlags = Omit<ReconFlags, "output" | "json" | "report">

export interface Job {
  readonly version: 1
  readonly kind: "scan" | "problem"
  readonly input: string
  readonly output: string
  /** For a problem, only `tau`, `strict` and `white`. */
  readonly flags: ScanFlags
}

const where = <A>(name: string, base: t.Type<A>, holds: (value: A) => boolean): t.Type<A> => {
  const is = (value: unknown): value is A => base.is(value) && holds(value)
  return new t.Type(
    name,
    is,
    (value, context) => (is(value) ? t.success(value) : t.failure(value, context)),
    t.identity,
  )
}

const oneOf = (names: ReadonlyArray<string>): t.Type<string> =>
  where(`one of ${names.join(", ")}`, t.string, (name) => names.includes(name))

const number = where("a number", t.number, Number.isFinite)
const positive = where("a number above 0", number, (value) => value > 0)
const nonNegative = where("a number, 0 or more", number, (value) => value >= 0)
const whole = where("a whole number", t.number, Number.isSafeInteger)
const count = where("a whole number, 1 or more", whole, (value) => value >= 1)
const path = where("an absolute path", t.string, (text) => isAbsolute(text) && !text.includes("\0"))
const target = where(
  `an absolute path without "..", ending in ${FORMATS.join(", ")}`,
  path,
  (text) => resolve(text) === text && FORMATS.some((format) => text.endsWith(`.${format}`)),
)

const FLAGS = {
  variable: t.string,
  axes: t.array(whole),
  coilAxis: whole,
  readoutAxis: whole,
  partsAxis: whole,
  repeatAxis: whole,
  detectors: path,
  detectorCoils: t.array(whole),
  without: t.array(oneOf(CORRECTIONS)),
  chopped: t.array(whole),
  uncentered: t.array(whole),
  mask: path,
  maps: path,
  noiseScan: path,
  trajectory: path,
  trajectoryUnit: oneOf(UNITS),
  fovMm: t.array(positive),
  imageSize: t.array(count),
  offResonanceHz: path,
  readoutShiftUs: number,
  pair: path,
  pairShiftUs: number,
  dwellUs: positive,
  penalty: oneOf(PENALTIES),
  tau: t.union([nonNegative, t.literal("auto")]),
  p: positive,
  wavelet: oneOf(WAVELETS),
  levels: whole,
  seriesAxis: whole,
  block: count,
  noise: oneOf(["estimated", "white"]),
  solver: oneOf(SOLVERS),
  iterations: count,
  tolerance: nonNegative,
  precision: oneOf(["float32", "float64"]),
  voxelSizeMm: t.array(positive),
  maxBytes: positive,
  white: t.union([positive, t.literal("max")]),
  strict: t.boolean,
} satisfies Record<keyof ScanFlags, t.Mixed>

const FIELDS = { version: t.literal(1), kind: oneOf(["scan", "problem"]), input: path, output: target }
const ScanJob = t.type({ ...FIELDS, flags: t.partial(FLAGS) })
const ProblemJob = t.type({ ...FIELDS, flags: t.partial({ tau: nonNegative, strict: t.boolean, white: FLAGS.white }) })

const strangerIn = (value: object, known: object): string | undefined =>
  Object.keys(value).find((key) => !Object.hasOwn(known, key))

/** An unknown key is refused: a worker that ignored a newer flag would give a wrong image in silence. */
export const decodeJob = (data: unknown): Either.Either<string, Job> => {
  const invalid = (reason: string): Either.Either<string, Job> => Either.left(`The job is not valid: ${reason}.`)
  if (!t.UnknownRecord.is(data)) return invalid("it must be an object")
  if (t.number.is(data.version) && data.version > 1)
    return Either.left(`The job has version ${data.version}, but this worker knows only 1. Update schur there.`)
  const codec = data.kind === "problem" ? ProblemJob : ScanJob
  const decoded: t.Validation<{ readonly flags: object }> = codec.decode(data)
  if (Either.isLeft(decoded)) {
    const { context } = decoded.left[0]
    const keys = context.slice(1).map(({ key }) => key)
    return invalid(`${keys.slice(0, 2).join(".")} must be ${context.at(-1)?.type.name}`)
  }
  const stranger = strangerIn(data, codec.props) ?? strangerIn(decoded.right.flags, codec.props.flags.props)
  return stranger === undefined ? Either.right(decoded.right as Job) : invalid(`it has the unknown key "${stranger}"`)
}

/** What `--json` of `recon` or `solve` prints, without the history. */
export type Solution = t.TypeOf<typeof t.UnknownRecord>

export const Result = t.union([
  t.type({ status: t.keyof({ done: null, skipped: null }), solution: t.UnknownRecord }),
  t.type({ status: t.literal("failed"), message: t.string }),
])
export type Result = t.TypeOf<typeof Result>

const Warned = t.type({ warnings: t.array(t.type({ code: t.string, message: t.string })) })

/** Records of the first release have none. */
export const warningsOf = (result: Result): t.TypeOf<typeof Warned>["warnings"] =>
  "solution" in result && Warned.is(result.solution) ? result.solution.warnings : []

export const failed = (message: string): Result => ({ status: "failed", message })

export const resultOf = (data: unknown): Result =>
  Result.is(data) ? data : failed("The answer to the job is not valid. Run one release of schur on all machines.")
