import type { Role } from "../mri/scan/roles.ts"

export interface AxisRole {
  readonly role: Role
  readonly source: "flag" | "file" | "data" | "default"
  /** What the data showed. */
  readonly reason?: string
}

const SOURCES = { flag: "from a flag", file: "from the file", data: "from the data", default: "by default" }
const NAMES: Partial<Record<Role, string>> = { kspace: "k-space", parts: "real and imaginary parts" }

/** Rows of a table, without the axes of length 1. */
export const showRoles = (roles: ReadonlyArray<AxisRole>, shape: ReadonlyArray<number>): Record<string, string> =>
  Object.fromEntries(
    roles.flatMap(({ role, source, reason }, axis) =>
      shape[axis] === 1
        ? []
        : [[`axis ${axis}`, `${NAMES[role] ?? role}, ${SOURCES[source]}${reason ? `: ${reason}` : ""}`]],
    ),
  )
