import { Laws } from "schur/laws"

const cauchy = { name: "cauchy", value: (t: number) => Math.log1p(t * t) / 2, weight: (t: number) => 1 / (1 + t * t) }
await Laws.assert(Laws.potential(cauchy), { seed: 1 })
