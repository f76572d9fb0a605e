import { axisView } from "../../vector/shape.ts"
import type { Vec } from "../../vector/vec.ts"
import type { Scan } from "../scan/scan.ts"

/** Whether each line along an axis is measured in one stretch at most, as a readout is that was cut short or padded. */
const isUnbroken = ({ shape, re }: Vec, axis: number): boolean => {
  const { outer, length, inner } = axisView(shape, axis)
  const starts = new Uint32Array(outer * inner)
  return re.every((value, at) => {
    const line = Math.floor(at / inner)
    if (!value || (line % length && re[at - inner])) return true
    return ++starts[Math.floor(line / length) * inner + (at % inner)] === 1
  })
}

/** The axes along which noise can have a color: the readout, or those that may be it. */
export const readoutsOf = (scan: Scan): ReadonlyArray<number> => {
  const { axes, mask, averages, shape, trajectory, readoutAxis } = scan
  return (trajectory ? [] : axes).filter(
    (axis) =>
      axis === (readoutAxis ?? axis) && shape[axis] > 1 && (averages?.shape[axis] ?? 1) === 1 && isUnbroken(mask, axis),
  )
}
