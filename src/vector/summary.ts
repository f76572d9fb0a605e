import type { Shape } from "./shape.ts"

const SHOWN_ENTRIES = 6

export const showNumber = (value: number): string => String(Number(value.toPrecision(6)))

/** The shape, the kind and the first entries: `Vec[2×2] real (1, 2, 3, 4)`. */
export const summary = (shape: Shape, re: Float64Array, im: Float64Array | undefined): string => {
  const entries = Array.from(re.subarray(0, SHOWN_ENTRIES), (value, i) =>
    im ? `${showNumber(value)} ${im[i] < 0 ? "-" : "+"} ${showNumber(Math.abs(im[i]))}i` : showNumber(value),
  )
  if (re.length > SHOWN_ENTRIES) entries.push("…")
  return `Vec[${shape.join("×")}] ${im ? "complex" : "real"} (${entries.join(", ")})`
}
