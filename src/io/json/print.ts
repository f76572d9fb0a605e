/** JSON for people to read, with every bit of every number. `JSON.stringify` would lose −0 and the infinities. */
import { refuse } from "../error.ts"
import type { Json } from "./json.ts"

const WIDTH = 100

/** Many readers take "-0" for an integer, and drop its sign. What JSON has no number for becomes a string. */
const printNumber = (value: number): string =>
  Object.is(value, -0) ? "-0.0" : Number.isFinite(value) ? String(value) : `"${value}"`

/** Gives up as soon as the values alone take more than `maxLength` characters. */
export const printJson = (document: Json, maxLength: number): string => {
  let length = 0
  const counted = (text: string): string =>
    (length += text.length + 2) > maxLength
      ? refuse(`The text would be longer than the limit of ${maxLength} bytes.`)
      : text

  const print = (value: Json, indent: string): string => {
    if (typeof value === "number") return counted(printNumber(value))
    if (typeof value !== "object" || value === null) return counted(JSON.stringify(value))
    if (ArrayBuffer.isView(value)) {
      const numbers: Array<string> = []
      for (const number of value) numbers.push(counted(printNumber(number)))
      return `[${numbers.join(", ")}]`
    }
    const inner = `${indent}  `
    const isList = Array.isArray(value)
    const items = Object.entries(value).flatMap(([key, item]) =>
      item === undefined ? [] : [(isList ? "" : `${JSON.stringify(key)}: `) + print(item, inner)],
    )
    const [open, close] = isList ? "[]" : "{}"
    const gap = isList || items.length === 0 ? "" : " "
    return items.reduce((width, item) => width + item.length + 2, indent.length) <= WIDTH
      ? open + gap + items.join(", ") + gap + close
      : `${open}\n${inner}${items.join(`,\n${inner}`)}\n${indent}${close}`
  }
  return `${print(document, "")}\n`
}
