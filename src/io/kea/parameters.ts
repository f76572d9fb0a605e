/** acqu.par: the `key = value` lines that Prospa saves beside its data. */
import * as t from "io-ts"
import type { Shape } from "../../vector/shape.ts"
import { printable, refuse } from "../error.ts"
import type { Facts } from "../format.ts"
import { decodeLines, linesOf, parseNumber } from "../text.ts"

type Parameters = NonNullable<Facts["header"]>

const MAX_BYTES = 2 ** 20

const size = t.refinement(t.number, (n) => n >= 0 && n < Infinity)

/** Times are in microseconds and lengths in millimeters. */
const Scan = t.partial({
  nrPnts: size,
  nPhase1: size,
  nPhase2: size,
  dwellTime: size,
  FOVread: size,
  FOVphase1: size,
  FOVphase2: size,
})

/** A final d marks a double. */
const numberOf = (word: string): number | undefined => parseNumber(word.trim().replace(/d$/i, ""))

const valueOf = (text: string): Parameters[string] => {
  if (/^".*"$/.test(text)) return printable(text.slice(1, -1))
  const items = /^\[.*\]$/.test(text) ? text.slice(1, -1).split(/[,;]/).map(numberOf) : undefined
  if (items?.every((item) => item !== undefined)) return items
  // Prospa never groups digits, so a comma outside a list is a decimal one.
  return numberOf(text.replace(",", ".")) ?? printable(text)
}

/** Lines of any other form are titles or comments. */
export const readParameters = (bytes: Uint8Array): Parameters => {
  const parameters = new Map<string, Parameters[string]>()
  for (const [line] of linesOf(decodeLines(bytes, { maxBytes: MAX_BYTES }))) {
    const [, key, text] = /^(\w+)\s*=(.*)$/.exec(line) ?? []
    if (!key) continue
    const bare = Object.hasOwn(Scan.props, key) ? text.replaceAll('"', "") : text
    // Nothing that a path or a string holds is taken for a comment.
    parameters.set(printable(key), valueOf((bare.includes('"') ? bare : bare.split("#")[0]).trim()))
  }
  return parameters.size > 0 ? Object.fromEntries(parameters) : refuse("acqu.par has no line of the form key = value.")
}

/** The folder also holds spectra and tables, so the parameters count only where they match the array's lengths. */
export const factsOf = (header: Parameters, shape: Shape): Facts => {
  for (const [key, type] of Object.entries(Scan.props)) {
    const value = header[key]
    if (key in header && !type.is(value))
      refuse(`In acqu.par, ${key} must be a number, 0 or more, not "${printable(String(value))}".`)
  }
  const {
    nrPnts,
    nPhase1,
    nPhase2,
    dwellTime,
    FOVread = 0,
    FOVphase1 = 0,
    FOVphase2 = 0,
  } = header as t.TypeOf<typeof Scan>
  if (shape[0] !== nrPnts) return {}
  const readout = { readoutAxis: 0, ...(dwellTime ? { dwellSeconds: dwellTime / 1e6 } : {}) }
  if (shape.length < 2 || shape[1] !== nPhase1) return readout
  const kspaceAxes = shape.length > 2 && shape[2] === nPhase2 ? [0, 1, 2] : [0, 1]
  const voxelSizeMm = kspaceAxes.map((axis) => [FOVread, FOVphase1, FOVphase2][axis] / shape[axis])
  // The file does not say by how much an oversampled readout widens the field of view.
  const sized = voxelSizeMm.every(Boolean) && header.overSampling !== "yes"
  return { ...readout, kspaceAxes, ...(sized && { voxelSizeMm }) }
}
