/** Reads BART's pair of files: the lengths in a .hdr, and column-major complex64 in a .cfl. */
import type { Shape } from "../../vector/shape.ts"
import { baseName, companionOf, findCompanion } from "../companions.ts"
import { attempt, printable, refuse } from "../error.ts"
import type { Decoder, Description } from "../format.ts"
import { unpadded } from "../numbers.ts"
import { bartRoles } from "../role-layouts.ts"
import { checkExactLength, countOf, isLength, MAX_AXES } from "../sizes.ts"
import { decodeLines, linesOf, parseNumber } from "../text.ts"
import { sourceOf } from "../source.ts"
import { rawLoaders } from "../window.ts"

const COIL_AXIS = 3
const MAX_HEADER = 2 ** 20

/** Each "#" line opens a section. */
const sectionsOf = (text: string): Map<string, readonly [text: string, line: number]> => {
  const sections = new Map<string, readonly [string, number]>()
  let title = ""
  for (const line of linesOf(text)) {
    if (line[0].startsWith("#")) title = line[0].slice(1).trim()
    else if (!sections.has(title)) sections.set(title, line)
  }
  return sections
}

const readHeader = (bytes: Uint8Array): Pick<Description, "shape" | "header"> => {
  const isAnalyze = bytes.length >= 348 && ["92,1,0,0", "0,0,1,92"].includes(bytes.subarray(0, 4).join())
  if (isAnalyze) refuse("The header belongs to an Analyze or NIfTI pair, not to BART. Save the image as .nii.")
  const sections = [...sectionsOf(decodeLines(bytes, { maxBytes: MAX_HEADER }))]
  // Scripts of their own often write another comment, or none, above the lengths.
  const found =
    sections.find(([title]) => /^dimensions$/i.test(title)) ??
    sections.find(([, [text]]) => /^[\d\s]+$/.test(text)) ??
    refuse('The header has no lengths: expected a line "# Dimensions", and whole numbers below it.')
  const [, [text, line]] = found
  const lengths = text.split(/\s+/).map(parseNumber)
  const shape: Shape =
    lengths.length <= MAX_AXES && lengths.every(isLength)
      ? unpadded(lengths)
      : refuse(`Line ${line} of the header must hold up to ${MAX_AXES} whole numbers, not "${printable(text)}".`)
  const others = sections.filter((section) => section !== found && section[0] !== "")
  const header = Object.fromEntries(others.map(([title, [text]]) => [printable(title), printable(text)]))
  return { shape, ...(others.length > 0 && { header }) }
}

export const decode: Decoder = (file, limits) =>
  attempt(() => {
    const other =
      findCompanion(file) ??
      refuse(
        `BART keeps an array in two files. Give ${baseName(companionOf(file.name)!.spellings[0])} beside this one.`,
      )
    const [data, header] = /cfl$/i.test(file.name) ? [file, other] : [other, file]
    const [known, source] = [readHeader(header.bytes), sourceOf(data)]
    const { shape } = known
    checkExactLength("The .cfl file", 8 * countOf(shape), source.size)
    const description: Description = {
      name: "",
      complex: true,
      precision: "float32",
      ...known,
      ...(shape.length > COIL_AXIS && { coilAxis: COIL_AXIS, kspaceAxes: [0, 1, 2], roles: bartRoles(shape) }),
    }
    const raw = { ...description, offset: 0, littleEndian: true, columnMajor: true }
    return [{ ...description, ...rawLoaders(source, raw, limits) }]
  })
