import { Op, Vec } from "schur"
import { Laws } from "schur/laws"

const phases = Vec.random([64, 64], { seed: 1, complex: true })
const modulation = Op.make({
  name: "modulation",
  domain: [64, 64],
  codomain: [64, 64],
  structure: { diagonal: true },
  apply: (x) => Vec.multiply(phases, x),
  adjoint: (y) => Vec.multiply(Vec.conjugate(phases), y),
})

await Laws.assert(Laws.operator(modulation), { seed: 1, numRuns: 20 })
