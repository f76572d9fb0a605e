/** What the axes of k-space hold, judged from the data. */
import * as Effect from "effect/Effect"
import type { Work } from "../../runtime/machine/work.ts"
import type { SolverError } from "../../solver/problem/errors.ts"
import { perform } from "../../solver/problem/perform.ts"
import * as check from "../../vector/check.ts"
import { allAxes, checkAxes, checkAxis, checkShape } from "../../vector/shape.ts"
import { checkFinite, type Vec } from "../../vector/vec.ts"
import { griddedCenter } from "./off-grid.ts"
import type { Role } from "../scan/roles.ts"
import { scanOf, type ScanOptions } from "../scan/scan.ts"
import { joinParts, type StorageOptions } from "../scan/storage.ts"
import { coordinatesOf, inCycles, type TrajectoryOptions } from "../scan/trajectory.ts"
import type { Warning } from "../scan/warning.ts"
import { type Members, membersOf } from "../evidence/members.ts"
import {
  centroidOf,
  distanceOn,
  hasEcho,
  isUncentered,
  lacksEcho,
  LONG,
  type Profile,
  profilesOf,
} from "../evidence/profile.ts"

/** What is known already. It is kept, and the rest is judged. */
export interface InspectOptions
  extends Pick<ScanOptions, "axes" | "coilAxis" | "readoutAxis">, Pick<StorageOptions, "partsAxis">, TrajectoryOptions {
  readonly repeatAxis?: number
}

export interface Finding {
  readonly role: Role
  /** "default" where the data is not clear. */
  readonly source: "given" | "data" | "default"
  readonly reason: string
}

export interface Inspection {
  /** One for each axis. */
  readonly findings: ReadonlyArray<Finding>
  /** These three are options of `Mri.reconstruct`. */
  readonly axes: ReadonlyArray<number>
  readonly coilAxis?: number | undefined
  readonly partsAxis?: number | undefined
  readonly warnings: ReadonlyArray<Warning>
}

const KEYS = [
  ...["axes", "coilAxis", "readoutAxis", "partsAxis", "repeatAxis"],
  ...["trajectory", "trajectoryUnit", "fieldOfViewMm", "imageShape"],
]

/** A finding, and what to say if it is not certain. */
type Findings = Map<number, Finding & { readonly doubt?: string }>

const given = (role: Role): Finding => ({ role, source: "given", reason: "it was given" })
const seen = (role: Role, reason: string): Finding => ({ role, source: "data", reason })

const MEMBERS: Record<Members["kind"], Finding> = {
  coil: seen("coil", "it shows one object through smooth maps"),
  slice: seen("slice", "it has no echo, and its images differ"),
  echo: seen("echo", "it shows one object that fades"),
  repeat: seen("repeat", "its images differ only by noise"),
  unclear: { role: "other", source: "default", reason: "it has no echo, and may be slices or coils" },
}

const having = (findings: Findings, role: Role): ReadonlyArray<number> =>
  [...findings.keys()].filter((axis) => findings.get(axis)!.role === role).sort((a, b) => a - b)

const openAxes = ({ shape }: Vec, findings: Findings): ReadonlyArray<number> =>
  allAxes(shape).filter((axis) => shape[axis] > 1 && !findings.has(axis))

const givenFindings = (
  { shape }: Vec,
  { axes = [], coilAxis, readoutAxis, partsAxis, repeatAxis }: InspectOptions,
): Findings => {
  const findings: Findings = new Map(checkAxes("The k-space axes", shape, axes).map((axis) => [axis, given("kspace")]))
  if (readoutAxis !== undefined) findings.set(checkAxis("The readout axis", shape, readoutAxis), given("kspace"))
  if (coilAxis !== undefined) findings.set(checkAxis("The coil axis", shape, coilAxis), given("coil"))
  if (partsAxis !== undefined) findings.set(checkAxis("The axis of the parts", shape, partsAxis), given("parts"))
  if (repeatAxis !== undefined) findings.set(checkAxis("The axis of the repeats", shape, repeatAxis), given("repeat"))
  return findings
}

/** K-space is never real, so a real array keeps its parts on an axis of length 2: by custom the last, or else the first. */
const findParts = (kspace: Vec, findings: Findings): void => {
  const open = openAxes(kspace, findings)
  const pairs = open.filter((axis) => kspace.shape[axis] === 2)
  if (!pairs.length || kspace.im?.some(Boolean) || kspace.shape.every((length) => length < 8)) return
  const axis = pairs.includes(open.at(-1)!) ? open.at(-1)! : pairs[0]
  const doubt = `Axis ${axis} was taken for real and imaginary parts, but another has the length 2 too. Say which with --parts-axis.`
  findings.set(axis, { ...seen("parts", "the array is real, and its length is 2"), ...(pairs.length > 1 && { doubt }) })
}

/** A short axis has its echo where the long ones have theirs: in the middle, or at the start. */
const isInPlace = (profile: Profile, all: ReadonlyMap<number, Profile>): boolean =>
  profile.length >= LONG ||
  distanceOn(profile, centroidOf(profile), profile.length >> 1) <= 0.25 ||
  (distanceOn(profile, centroidOf(profile), 0) <= 0.25 &&
    [...all.values()].some((each) => each.length >= LONG && isUncentered(each)))

const findKspace = (kspace: Vec, profiles: ReadonlyMap<number, Profile>, findings: Findings): void => {
  const open = openAxes(kspace, findings).toSorted((a, b) => kspace.shape[b] - kspace.shape[a])
  const echoing = open.filter((axis) => hasEcho(profiles.get(axis)!) && isInPlace(profiles.get(axis)!, profiles))
  for (const axis of echoing) findings.set(axis, seen("kspace", "it has an echo"))
  // An image has two axes, even if a sweep or the noise hides the echo of one.
  const long = having(findings, "kspace").filter((axis) => kspace.shape[axis] >= kspace.shape[open[1] ?? open[0]])
  for (const axis of open.slice(0, 2).filter((axis) => !findings.has(axis) && long.length < 2))
    findings.set(axis, { role: "kspace", source: "default", reason: "it is one of the two longest" })
}

/** Of several axes that look like coils, the one with the strongest shading is. */
const placeMembers = (members: ReadonlyMap<number, Members>, findings: Findings, coilsOpen: boolean): void => {
  const [coilAxis] = [...members.keys()]
    .filter((axis) => coilsOpen && members.get(axis)!.kind === "coil")
    .sort((a, b) => members.get(b)!.shading - members.get(a)!.shading)
  for (const [axis, { kind }] of members) {
    const doubt = `Axis ${axis} may hold coils, but was kept as separate images. Give --coil-axis ${axis} to combine them, or --axes to keep them.`
    if (axis === coilAxis || (kind !== "coil" && kind !== "unclear")) findings.set(axis, MEMBERS[kind])
    else if (coilsOpen && coilAxis === undefined) findings.set(axis, { ...MEMBERS.unclear, doubt })
    else findings.set(axis, { role: "other", source: "default", reason: "it is neither k-space nor the coil axis" })
  }
}

function* judgeOnGrid(kspace: Vec, findings: Findings, axesGiven: boolean): Work<void> {
  if (!openAxes(kspace, findings).length) return
  const profiles = profilesOf(kspace, allAxes(kspace.shape))
  if (!profiles.size) return
  if (!axesGiven) findKspace(kspace, profiles, findings)
  const axes = having(findings, "kspace").filter((axis) => profiles.has(axis))
  if (axes.length < 2) return
  const plane = axes.toSorted((a, b) => kspace.shape[b] - kspace.shape[a]).slice(0, 2)
  if (!openAxes(kspace, findings).length) return
  const center = allAxes(kspace.shape).map((axis) =>
    plane.includes(axis) ? centroidOf(profiles.get(axis)!) : (profiles.get(axis)?.strongest ?? 0),
  )
  const members = new Map<number, Members>()
  for (const axis of openAxes(kspace, findings)) {
    const [profile, found] = [
      profiles.get(axis)!,
      yield* membersOf(kspace, { axis, plane, center, noisyCorners: true }),
    ]
    const echoless =
      lacksEcho(profile) ||
      profile.spread > 0.6 ||
      !isInPlace(profile, profiles) ||
      found.kind === "coil" ||
      found.kind === "echo"
    const sure = axes.some((each) => hasEcho(profiles.get(each)!))
    if (axesGiven || (sure && echoless)) members.set(axis, found)
    else {
      const doubt = `Axis ${axis} was taken for k-space, though it has no clear echo. Say what it is with --axes or --coil-axis.`
      findings.set(axis, { role: "kspace", source: "default", reason: "the data is not clear", doubt })
    }
  }
  placeMembers(members, findings, !axesGiven && !having(findings, "coil").length)
}

/** The trajectory's lengths tell the axes of the samples. The others are judged by the center of k-space, on a grid. */
function* judgeOffGrid(kspace: Vec, findings: Findings, options: InspectOptions): Work<void> {
  const lengths = coordinatesOf(options.trajectory!)
    .shape.slice(0, -1)
    .filter((length) => length > 1)
  const free = allAxes(kspace.shape).filter((axis) => (findings.get(axis)?.role ?? "kspace") === "kspace")
  const matched = lengths.reduceRight<ReadonlyArray<number>>(
    (later, length) => [
      free.findLast((axis) => axis < (later[0] ?? Infinity) && kspace.shape[axis] === length) ?? -1,
      ...later,
    ],
    [],
  )
  if (options.axes || matched.includes(-1)) return
  for (const axis of matched) findings.set(axis, seen("kspace", "the trajectory has it too"))
  const open = openAxes(kspace, findings)
  if (!open.length) return
  const { trajectory } = inCycles(options)
  const members = new Map<number, Members>()
  for (const axis of open) {
    const { kspace: center, spatialAxes } = yield* griddedCenter(
      scanOf(kspace, { axes: matched, coilAxis: axis, trajectory }),
      options.imageShape,
    )
    const place = {
      axis: 0,
      plane: spatialAxes.slice(0, 2).map((each) => each + 1),
      center: center.shape.map((n) => n >> 1),
      noisyCorners: false,
    }
    members.set(axis, spatialAxes.length < 2 ? { kind: "unclear", shading: 0 } : yield* membersOf(center, place))
  }
  placeMembers(members, findings, !having(findings, "coil").length)
}

function* inspecting(stored: Vec, options: InspectOptions): Work<Inspection> {
  check.knownKeys("Mri.inspect", options, KEYS)
  checkShape("K-space", checkFinite("K-space", stored).shape)
  const findings = givenFindings(stored, options)
  if (options.partsAxis === undefined) findParts(stored, findings)
  const [partsAxis] = having(findings, "parts")
  const kspace = joinParts(stored, partsAxis)
  yield* options.trajectory ? judgeOffGrid(kspace, findings, options) : judgeOnGrid(kspace, findings, !!options.axes)
  const all = allAxes(stored.shape)
  const rest: Finding = { role: options.axes ? "other" : "kspace", source: "default", reason: "nothing tells" }
  for (const axis of all) if (!findings.has(axis)) findings.set(axis, rest)
  return {
    findings: all.map((axis) => findings.get(axis)!).map(({ role, source, reason }) => ({ role, source, reason })),
    axes: having(findings, "kspace"),
    coilAxis: having(findings, "coil")[0],
    partsAxis,
    warnings: [...findings.values()].flatMap(({ doubt }) => (doubt ? [{ code: "unclear-axis", message: doubt }] : [])),
  }
}

/**
 * What each axis of k-space seems to be, and why. Where the data is not clear, it keeps the default and warns.
 *
 * @example
 * ```ts
 * import { Effect } from "effect"
 * import { Op, Vec } from "schur"
 * import { Mri } from "schur/mri"
 *
 * const slice = Op.apply(Op.fourier([48, 48]), Mri.sheppLogan(48))
 * const kspace = Mri.addNoise(Vec.stack([slice, slice, slice]), { deviation: 0.05, seed: 1 })
 * const { axes, findings } = await Effect.runPromise(Mri.inspect(kspace))
 * console.log(axes, findings[0].role) // => [ 1, 2 ] repeat
 * ```
 */
export const inspect = (kspace: Vec, options: InspectOptions = {}): Effect.Effect<Inspection, SolverError> =>
  perform(() => inspecting(kspace, options)).pipe(Effect.withSpan("schur.inspect"))
