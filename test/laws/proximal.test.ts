import { Vec } from "schur"
import { Laws } from "schur/laws"
import { expect, test } from "vitest"

const gains = (v, gain) => Vec.multiply(v, Vec.map(Vec.abs(v), gain))
const sizes = (v) => [...Vec.toArrays(Vec.abs(v)).re]
const soft = (v, step) => gains(v, (size) => (size > step ? 1 - step / size : 0))
const l1 = { value: (v) => sizes(v).reduce((a, b) => a + b), prox: soft, convex: true }
const l0 = { value: (v) => sizes(v).filter(Boolean).length, prox: (v, step) => gains(v, (t) => +(t * t > 2 * step)) }
const ball = {
  value: (v) => (Vec.norm(v) <= 1 ? 0 : Infinity),
  prox: (v) => Vec.scale(v, Math.min(1, 1 / Vec.norm(v))),
  convex: true,
}

test.each(Object.entries({ l1, l0, ball, denoiser: { prox: soft } }))("%s obeys the laws", (_, given) =>
  Laws.assert(Laws.proximal(given, { complex: true }), { seed: 1 }),
)

test.each(
  Object.entries({
    "half the step": { ...l1, prox: (v, step) => soft(v, step / 2) },
    "a step that is 1% long": { ...l1, prox: (v, step) => soft(v, 1.01 * step) },
    "the same, not known to be convex": { value: l1.value, prox: (v, step) => soft(v, 1.01 * step) },
    "a fixed step": { ...l1, prox: (v) => soft(v, 1) },
    "no step": { ...l1, prox: (v) => v },
    "another norm": { ...l1, value: Vec.norm },
    "a threshold without its root": { ...l0, prox: (v, step) => gains(v, (t) => +(t > step)) },
    "a false claim of convexity": { ...l0, convex: true },
    "a projection onto the sphere": { ...ball, prox: (v) => Vec.scale(v, 1 / Vec.norm(v)) },
    "a projection that ends outside": { ...ball, prox: (v) => Vec.scale(v, Math.min(1, 1.1 / Vec.norm(v))) },
    "another shape": { prox: (v) => Vec.reshape(v, [2, 3]) },
  }),
)("%s is caught", (_, given) => expect(Laws.assert(Laws.proximal(given), { seed: 1 })).rejects.toThrow(/The law/))
