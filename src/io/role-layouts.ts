/** Where NIfTI and BART keep the axes of each role. */
import { isSampled, type Role } from "../mri/scan/roles.ts"
import { concatenate, transpose } from "../vector/axes.ts"
import { allAxes, type Shape } from "../vector/shape.ts"
import { reshape, type Vec, zeros } from "../vector/vec.ts"
import { refuse } from "./error.ts"

/** An axis of the array at each place, or none for a length of 1. Axes that are left out must have that length. */
const laidOut = (v: Vec, places: ReadonlyArray<number | undefined>): Vec => {
  const order = places.filter((axis) => axis !== undefined)
  const moved = transpose(v, [...order, ...allAxes(v.shape).filter((axis) => !order.includes(axis))])
  return reshape(
    moved,
    Array.from(places, (axis) => (axis === undefined ? 1 : v.shape[axis])),
  )
}

const axesWith = (roles: ReadonlyArray<Role>, holds: (role: Role) => boolean): ReadonlyArray<number> =>
  [...roles.keys()].filter((axis) => holds(roles[axis]))

/** Space on the first three axes, with slices on the third if it is free. Then time, and then the rest. */
export const inNiftiOrder = (v: Vec, roles: ReadonlyArray<Role>): Vec => {
  const long = (holds: (role: Role) => boolean): ReadonlyArray<number> =>
    axesWith(roles, holds).filter((axis) => v.shape[axis] > 1)
  const sampled = axesWith(roles, isSampled)
  const [slices] = long((role) => role === "slice")
  const third = v.shape[sampled[2]] > 1 ? sampled[2] : (slices ?? sampled[2])
  const space = [sampled[0], sampled[1], third]
  const timed = long((role) => role === "time" || role === "repeat")
  const rest = [...new Set([...timed, ...long(() => true)])].filter((axis) => !space.includes(axis))
  return laidOut(
    v,
    rest.length ? [...space, ...rest] : space.slice(0, space.findLastIndex((axis) => axis !== undefined) + 1),
  )
}

const BART_PLACES: Partial<Record<Role, ReadonlyArray<number>>> = {
  coil: [3],
  echo: [5],
  time: [10, 11],
  repeat: [10, 11, 14],
  slice: [13],
}
const SPARE_PLACES = [6, 7, 8, 9, 12, 14, 15]

export const bartRoles = (shape: Shape): ReadonlyArray<Role> =>
  shape.map((_, axis) =>
    axis < 3
      ? "kspace"
      : (({ 3: "coil", 5: "echo", 10: "time", 11: "time", 13: "slice", 14: "repeat" } as const)[axis] ?? "other"),
  )

/** Off the grid BART has [1, samples, shots], and a trajectory [3, samples, shots]. */
export const inBartOrder = (given: Vec, roles: ReadonlyArray<Role>): Vec => {
  const coordinate = roles.indexOf("coordinate")
  const missing = coordinate < 0 ? 0 : 3 - given.shape[coordinate]
  const v = missing > 0 ? concatenate([given, zeros(given.shape.with(coordinate, missing))], coordinate) : given
  const space = roles.includes("shot")
    ? [coordinate, roles.indexOf("readout"), roles.indexOf("shot")]
    : axesWith(roles, isSampled)
  if (space.length > 3) refuse(`BART has three axes of space, not ${space.length}.`)
  const places = Array.from({ length: 16 }, (_, place): number | undefined =>
    space[place] >= 0 ? space[place] : undefined,
  )
  for (const axis of allAxes(v.shape).filter((axis) => v.shape[axis] > 1 && !space.includes(axis))) {
    const free = [...(BART_PLACES[roles[axis]] ?? []), ...SPARE_PLACES].find((place) => places[place] === undefined)
    places[free ?? refuse("BART has no dimension left for some of the axes.")] = axis
  }
  return laidOut(v, places)
}
