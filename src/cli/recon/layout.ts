/** What each axis of a scan is: by the flags, else by its file, else by its data. */
import * as Effect from "effect/Effect"
import type { Description } from "../../io/format.ts"
import { type ScanFile, scanOptions } from "../../io/scan.ts"
import { inspect } from "../../mri/recon/inspect.ts"
import type { ReconstructOptions } from "../../mri/recon/reconstruct.ts"
import { isSampled, isSeries, type Role } from "../../mri/scan/roles.ts"
import type { Warning } from "../../mri/scan/warning.ts"
import type { SolverError } from "../../solver/problem/errors.ts"
import { allAxes, type Shape } from "../../vector/shape.ts"
import type { AxisRole } from "../roles.ts"

export interface Layout {
  readonly options: ReconstructOptions
  readonly roles: ReadonlyArray<AxisRole>
  readonly warnings: ReadonlyArray<Warning>
}

/** The role that options give an axis, if any. */
const roleIn = (
  { axes, coilAxis, readoutAxis, partsAxis, repeatAxis }: ReconstructOptions,
  axis: number,
  rank: number,
): Role | undefined => {
  const names = (given: number | undefined): boolean => given !== undefined && (given + rank) % rank === axis
  if (names(coilAxis)) return "coil"
  if (names(partsAxis)) return "parts"
  if (names(repeatAxis)) return "repeat"
  return names(readoutAxis) ? "readout" : axes?.some(names) ? "kspace" : undefined
}

/** The file's word for an axis holds if the axis is used as the file means it. */
const statedRole = (file: Description, given: ReconstructOptions, used: ReconstructOptions, axis: number): AxisRole => {
  const rank = file.shape.length
  const [role, own] = [roleIn(used, axis, rank), file.roles?.[axis]]
  const agrees = own && (role ? role === own || (isSampled(role) && isSampled(own)) : !isSampled(own) && own !== "coil")
  const flagged = roleIn(given, axis, rank) !== undefined || (!role && given.axes !== undefined)
  return { role: agrees ? own : (role ?? "other"), source: flagged ? "flag" : role || agrees ? "file" : "default" }
}

const shortestAxis = (shape: Shape, roles: ReadonlyArray<AxisRole>, index: number): number | undefined =>
  allAxes(shape)
    .filter((axis) => shape.length > 2 && shape[axis] > index && roles[axis].role === "other")
    .sort((a, b) => shape[a] - shape[b])
    .at(0)

export const layoutOf = Effect.fnUntraced(function* (
  scan: ScanFile,
  given: ReconstructOptions,
): Effect.fn.Return<Layout, SolverError> {
  const { kspace } = scan
  const stated = scanOptions(scan, given)
  const roles = allAxes(kspace.shape).map((axis) => statedRole(kspace, given, stated, axis))
  if (kspace.kspaceAxes) return { options: stated, roles, warnings: [] }

  const { axes, readoutAxis, partsAxis, repeatAxis, trajectory, trajectoryUnit, fieldOfViewMm, imageShape } = stated
  // Detectors do not look like coils, but naming them says that there are some: along the shortest axis that has room.
  const coilAxis =
    stated.coilAxis ?? (given.detectorCoils && shortestAxis(kspace.shape, roles, Math.max(...given.detectorCoils)))
  const known = {
    axes,
    coilAxis,
    readoutAxis,
    partsAxis,
    repeatAxis,
    trajectory,
    trajectoryUnit,
    fieldOfViewMm,
    imageShape,
  }
  const { findings, warnings, ...found } = yield* inspect(kspace.values, known)
  // A size for every axis but the coils' may include some that turned out to be slices.
  const usual = allAxes(kspace.shape).filter((axis) => roles[axis].role !== "coil")
  const fewer = !axes && !trajectory && imageShape?.length === usual.length
  return {
    options: {
      ...stated,
      ...found,
      ...(fewer && { imageShape: imageShape.filter((_, k) => found.axes.includes(usual[k])) }),
    },
    roles: findings.map(({ role, source, reason }, axis) =>
      source !== "given"
        ? { role, source, reason }
        : role === "coil" && roles[axis].role !== role
          ? { role, source: "flag" }
          : roles[axis],
    ),
    warnings,
  }
})

/** Echoes, frames and repeats share their coil maps. The nuclear norm runs along the one axis of the first two, unless a flag names another. */
export const withSeries = ({ options, roles }: Layout): ReconstructOptions => {
  const seriesAxes = [...roles.keys()].filter((axis) => isSeries(roles[axis].role))
  const [{ penalty }, varying] = [options, seriesAxes.filter((axis) => roles[axis].role !== "repeat")]
  if (penalty?.kind !== "nuclear") return { ...options, seriesAxes }
  const axis = penalty.axis ?? (varying.length === 1 ? varying[0] : undefined)
  return { ...options, seriesAxes, penalty: { ...penalty, axis } }
}
