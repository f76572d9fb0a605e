/** The sizes of data that each precision can take: squares of the residuals must not underflow. */
import type { Precision } from "../../runtime/machine/module.ts"
import { InputError } from "../../vector/errors.ts"
import type { Vec } from "../../vector/vec.ts"

const LEAST: Record<Precision, number> = { float32: 1e-15, float64: 1e-150 }

/** Whether the data is not zero, and yet too small for a precision. */
export const underflows = ({ re, im }: Vec, precision: Precision): boolean => {
  const planes = im ? [re, im] : [re]
  const reaches = (least: number): boolean => planes.some((plane) => plane.some((value) => Math.abs(value) >= least))
  return !reaches(LEAST[precision]) && reaches(Number.MIN_VALUE)
}

export const checkRange = (b: Vec, precision: Precision = "float64"): void => {
  if (!underflows(b, precision)) return
  const advice = precision === "float32" ? "Use float64, or scale it up." : "Scale it up."
  throw new InputError({
    message: `All of the data is below ${LEAST[precision]}, too small for ${precision}. ${advice}`,
  })
}
