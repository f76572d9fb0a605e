// Declaring regularizers: a blurred, noisy picture is restored with four of them. Run: npx tsx examples/deblur.ts
import { mkdirSync, writeFileSync } from "node:fs"
import { Effect } from "effect"
import { Op, Penalty, Solver, Vec } from "schur"
import { Io } from "schur/io"

const n = 96
const shape = [n, n]
const draw = (size: number, value: (row: number, column: number) => number): Vec.Vec =>
  Vec.real(
    Array.from({ length: size * size }, (_, k) => value(Math.floor(k / size), k % size)),
    [size, size],
  )

const truth = draw(n, (i, j) =>
  Math.hypot(i - 36, j - 34) < 20 ? 1 : i > 62 && i < 86 && j % 12 < 6 ? 0.7 : 0.2 + j / 400,
)
const blur = Op.convolution(
  shape,
  draw(13, (i, j) => Math.exp(-((i - 6) ** 2 + (j - 6) ** 2) / 8) / (8 * Math.PI)),
)
const b = Vec.add(Op.apply(blur, truth), Vec.scale(Vec.random(shape, { seed: 1 }), 0.02))

const gradient = Op.gradient(shape, { boundary: "periodic" })
const cauchy: Penalty.Potential = {
  name: "cauchy",
  value: (t) => Math.log1p((t / 0.02) ** 2) / 2,
  weight: (t) => 1 / (0.02 ** 2 + t ** 2),
}
const penalties = {
  "second-order smoothness": Penalty.lp(Op.gram(gradient), { p: 2, tau: 3e-3 }),
  "isotropic total variation": Penalty.group(gradient, { groups: { axis: 0 }, tau: 2e-3 }),
  Huber: Penalty.make(gradient, { potential: Penalty.huber(0.01), groups: { axis: 0 }, tau: 2e-3 }),
  "our own potential": Penalty.make(gradient, { potential: cauchy, groups: { axis: 0 }, tau: 2e-4 }),
}

const program = Effect.gen(function* () {
  const images = [truth, b]
  for (const [name, penalty] of Object.entries(penalties)) {
    const { x, method } = yield* Solver.solve({ A: blur, b, penalty }, { tolerance: 1e-4 })
    console.log(
      `${name}: error ${((100 * Vec.norm(Vec.subtract(x, truth))) / Vec.norm(truth)).toFixed(1)}% by ${method}`,
    )
    images.push(x)
  }
  mkdirSync("out", { recursive: true })
  for (const file of yield* Io.write("out/deblur.png", Vec.stack(images), { axes: [1, 2] }))
    writeFileSync(file.name, file.bytes)
  console.log("out/deblur.png shows the truth, the data and the four results.")
})
await Effect.runPromise(program)
