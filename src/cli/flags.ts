/** Parsers for the values of flags. Checking them here lets a message name the flag, before any file is read. */
import { InvalidArgumentError, Option } from "commander"

const numberThat =
  (holds: (value: number) => boolean, expected: string) =>
  (text: string): number => {
    const value = text.trim() === "" ? NaN : Number(text)
    if (Number.isFinite(value) && holds(value)) return value
    throw new InvalidArgumentError(`It must be ${expected}.`)
  }

export const number = numberThat(() => true, "a number")

export const nonZero = numberThat((value) => value !== 0, "a number other than 0")

export const positive = numberThat((value) => value > 0, "a number above 0")

export const nonNegative = numberThat((value) => value >= 0, "a number, 0 or more")

export const weight = (text: string): number | "auto" =>
  text === "auto" ? text : numberThat((value) => value >= 0, "auto or a number, 0 or more")(text)

export const exponent = numberThat((value) => value > 0 && value <= 2, "above 0 and at most 2")

export const count = numberThat((value) => Number.isSafeInteger(value) && value >= 1, "a whole number, 1 or more")

export const levels = numberThat(
  (value) => Number.isInteger(value) && value >= 0 && value <= 32,
  "a whole number from 0 to 32",
)

export const axes = (text: string): ReadonlyArray<number> =>
  text.split(",").map(numberThat(Number.isInteger, "whole numbers separated by commas, such as 0,1"))

export const lengths = (text: string): ReadonlyArray<number> =>
  text
    .split(",")
    .map(
      numberThat((value) => Number.isSafeInteger(value) && value >= 1, "lengths separated by commas, such as 128,128"),
    )

export const axis = numberThat(Number.isInteger, "a whole number")

export const voxelSize = (text: string): ReadonlyArray<number> => {
  const expected = "one to three sizes above 0, separated by commas, such as 1.5,1.5,5"
  const sizes = text.split(",")
  return sizes.map(numberThat((size) => size > 0 && sizes.length <= 3, expected))
}

export const path = (text: string): string => {
  if (text === "") throw new InvalidArgumentError("It must not be empty.")
  return text
}

const bytes = (text: string): number => {
  const [, amount = "", unit = ""] = /^(.*?)\s*(?:([KMGT])i?)?B?$/is.exec(text) ?? []
  const value = numberThat((size) => size > 0, "a size above 0, such as 500M or 4G")(amount)
  return Math.ceil(value * 1024 ** (unit ? "KMGT".indexOf(unit.toUpperCase()) + 1 : 0))
}

export const maxBytes = (): Option =>
  new Option("--max-bytes <size>", "the most memory that one array may take as it is read (default: 1G)").argParser(
    bytes,
  )

/** Another spelling of the option with this key, which the help leaves out. */
export const alias = (spelling: string, key: string, parse = path): Option =>
  Object.assign(new Option(spelling).argParser(parse).hideHelp(), { attributeName: () => key })

export const white = (): Option =>
  new Option("--white <value>", "PNG: the magnitude shown as white, or max (default: the 99th percentile)").argParser(
    (text) => (text === "max" ? text : numberThat((value) => value > 0, "max or a number above 0")(text)),
  )

export const port = numberThat(
  (value) => Number.isInteger(value) && value >= 0 && value < 65536,
  "a whole number from 0 to 65535",
)

export const page = (text: string): string => {
  if (!/\.html?$/i.test(text)) throw new InvalidArgumentError("It must end in .html.")
  return text
}
