/** Images on which the default can be scored. */
import { Op, Vec } from "schur"
import { measured } from "../support/atlas.ts"
import { python } from "../support/python.ts"

/** No constant was tuned on these, but for one threshold on other renderings of the phantom. */
const PICTURES = ["camera.png", "cell.png", "retina.jpg", "coins.png", "phantom.png", "coffee.png"]

export const untunedPictures = () =>
  python(new URL("pictures.py", import.meta.url), PICTURES).map((values) => Vec.real(values, [128, 128]))

/** The other repeat gives the squared error, inside the head, of an image made from the first. */
export const repeatedBrain = async (name, lines = 117) => {
  const crop = Op.adjoint(Op.pad([128, lines, 4, 2], { before: 0, after: [0, 117 - lines, 0, 0] }))
  const kspace = Op.apply(crop, await measured(`hku-55mT-repeats/${name}.mat`))
  const repeats = [0, 1].map((k) => Vec.slice(kspace, 3, k))
  const F = Op.fourier(repeats[0].shape, { axes: [0, 1] })
  const [a, b] = repeats.map((repeat) => Op.apply(Op.adjoint(F), repeat))
  const window = Vec.fromFunction(F.domain, ([i, j]) => Math.exp(-((i - 61) ** 2 + (j - 58) ** 2) / 150))
  const blurred = Vec.abs(Op.apply(Op.adjoint(F), Vec.multiply(window, Vec.add(...repeats))))
  const peak = Vec.toArrays(blurred).re.reduce((most, value) => Math.max(most, value))
  const inside = Vec.map(blurred, (value) => Number(value > peak / 4))
  const squares = (u, v) => Vec.norm(Vec.multiply(inside, Vec.subtract(u, v))) ** 2
  return { kspace, repeats, a, b, errorOf: (x) => squares(x, b) - squares(a, b) / 2 }
}
