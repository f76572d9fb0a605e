/**
 * What an axis of a scan counts. "kspace" is a Fourier axis that may be the readout or a phase encoding,
 * "parts" holds real and imaginary parts, and "coordinate" is the last axis of a trajectory. Later releases may add roles.
 */
export type Role =
  | "readout"
  | "phase"
  | "kspace"
  | "shot"
  | "slice"
  | "coil"
  | "echo"
  | "repeat"
  | "time"
  | "parts"
  | "coordinate"
  | "other"

export const isSampled = (role: Role): boolean => ["readout", "phase", "kspace", "shot"].includes(role)

/** Whether the images along it show one slice, and so have the same coil maps. */
export const isSeries = (role: Role): boolean => ["echo", "time", "repeat"].includes(role)
