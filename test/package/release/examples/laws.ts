/** Property-tests a new operator: first with a wrong adjoint, which the laws expose, and then with the right one. */
import fc from "fast-check"
import { Op, Vec } from "schur"
import { Laws } from "schur/laws"

const n = 16

/** Applies a real map to both parts of a vector. */
const onBothParts =
  (map: (values: Float64Array) => Float64Array) =>
  (x: Vec.Vec): Vec.Vec => {
    const { re, im } = Vec.toArrays(x)
    return Vec.complex(map(re), map(im))
  }

const sum = (values: Float64Array): number => values.reduce((total, value) => total + value, 0)

/** The running integral by the trapezoid rule: yᵢ = x₀/2 + x₁ + … + xᵢ₋₁ + xᵢ/2. */
const trapezoid = (adjoint: (y: Float64Array) => Float64Array): Op.Operator =>
  Op.make({
    name: "trapezoid",
    domain: [n],
    codomain: [n],
    structure: { real: true },
    apply: onBothParts((x) => x.map((value, i) => sum(x.subarray(0, i + 1)) - (x[0] + value) / 2)),
    adjoint: onBothParts(adjoint),
  })

// The first attempt forgets that x₀ counts only half.
const hasty = trapezoid((y) => y.map((value, j) => sum(y.subarray(j + 1)) + value / 2))
const failures = await Laws.check(Laws.operator(hasty), { seed: 1 })
for (const { message } of failures) console.log(`${message}\n`)
if (failures.length === 0) throw new Error("The wrong adjoint went unnoticed.")

// Each law is a plain fast-check property, so under a test runner this is test(name, () => fc.assert(property)).
const careful = trapezoid((y) =>
  y.map((value, j) => (j === 0 ? sum(y.subarray(1)) / 2 : sum(y.subarray(j + 1)) + value / 2)),
)
for (const { name, property } of Laws.operator(careful)) {
  await fc.assert(property, { seed: 1 })
  console.log(`ok  ${name}`)
}
