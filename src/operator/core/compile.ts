/** Turns an expression into a function on buffers, supplying the uses that a kind does not handle by itself. */
import * as blas from "../../runtime/machine/blas.ts"
import { checkFits } from "../../runtime/machine/heap.ts"
import type { Buffer, Plan, Run } from "../../runtime/machine/plan.ts"
import type { Work } from "../../runtime/machine/work.ts"
import { columnsOf, type Operator, rowsOf, type Stage, type Use } from "./operator.ts"
import { simplify } from "./simplify.ts"

/** The entries that one item of the batch has going in and coming out. */
export const sizesOf = (A: Operator, { adjoint }: Use): readonly [number, number] =>
  adjoint ? [rowsOf(A), columnsOf(A)] : [columnsOf(A), rowsOf(A)]

export const deeper = (use: Use, changes: Partial<Use> = {}): Use => ({ ...use, depth: use.depth + 1, ...changes })

/** Space for a whole batch of items with `size` entries each. A depth owns its slots, and only one operator runs there at a time. */
const temporary = (plan: Plan, use: Use, slot: number, size: number): Buffer => {
  const length = use.outer * size * use.inner
  return plan.once(temporary, `${use.depth}.${slot} ${length} ${plan.complex}`, () => plan.vector(length, false))
}

function* addedOnto(plan: Plan, A: Operator, use: Use): Work<Run> {
  const run = yield* compilePart(plan, A, deeper(use, { onto: false }))
  const result = temporary(plan, use, 0, sizesOf(A, use)[1])
  return (x, y) => {
    run(x, result)
    blas.addScaled(plan, y, 1, result)
  }
}

/** For an operator that is real although its parts are not, such as a convolution by FFT. */
function* throughComplex(real: Plan, A: Operator, use: Use): Work<Run> {
  const plan = real.withComplex(true)
  const run = yield* compilePart(plan, A, deeper(use))
  const [input, output] = sizesOf(A, use).map((size, slot) => temporary(plan, use, slot, size))
  return (x, y) => {
    blas.copy(plan, blas.planeOf(input, "re"), x)
    blas.fill(plan, blas.planeOf(input, "im"), 0)
    run(input, output)
    blas.copy(plan, y, output)
  }
}

function* oneByOne(plan: Plan, A: Operator, use: Use): Work<Run> {
  const run = yield* compilePart(plan, A, deeper(use, { outer: 1, inner: 1 }))
  const [columns, rows] = sizesOf(A, use)
  const { outer, inner } = use
  const loop: Run = (x, y) => {
    for (let k = 0; k < outer * inner; k++) run(plan.part(x, k * columns, columns), plan.part(y, k * rows, rows))
  }
  if (inner === 1) return loop
  const [input, output] = [temporary(plan, use, 0, columns), temporary(plan, use, 1, rows)]
  const transpose = (height: number, width: number, x: Buffer, y: Buffer): void => {
    plan.callOnPlanes("transpose", { items: outer * width, cost: 8 * x.length }, x, (plane) => [
      height,
      width,
      x[plane],
      y[plane],
    ])
  }
  return (x, y) => {
    transpose(columns, inner, x, input)
    loop(input, output)
    transpose(inner, rows, output, y)
  }
}

/** Compiles a part of a simplified expression. */
export function* compilePart(plan: Plan, A: Operator, use: Use): Work<Run> {
  checkFits(Math.max(...sizesOf(A, use)) * use.outer * use.inner * plan.entryBytes)
  yield
  if (A.expansion) return yield* compilePart(plan, simplify(plan.once(A, "expansion", () => A.expansion!())), use)
  const batched = use.outer * use.inner > 1
  const widened = !plan.complex && !A.structure.real
  if (use.onto && (!A.abilities.onto || widened || (batched && !A.abilities.batch)))
    return yield* addedOnto(plan, A, use)
  if (widened) return yield* throughComplex(plan, A, use)
  if (batched && !A.abilities.batch) return yield* oneByOne(plan, A, use)
  return yield* A.compile!(plan, use)
}

/** Compiles A, or its adjoint, which with `onto` adds to its output. In a real plan, A must be real. */
export const compile = (plan: Plan, A: Operator, adjoint = false, onto = false): Work<Run> =>
  compilePart(plan, simplify(A), { outer: 1, inner: 1, adjoint, onto, depth: 0 })

export interface Compiled {
  readonly forward: Run
  readonly adjoint: Run
}

export function* compileBoth(plan: Plan, A: Operator): Work<Compiled> {
  return { forward: yield* compile(plan, A), adjoint: yield* compile(plan, A, true) }
}

/** Runs stages in turn, with as few temporaries as they allow. */
export const chain = (plan: Plan, use: Use, stages: ReadonlyArray<Stage>): Run => {
  // From the end backward; an output that is not named is the caller's.
  const outputs: Array<Buffer | undefined> = stages.map(() => undefined)
  for (let k = stages.length - 2, slot = 0; k >= 0; k--) {
    outputs[k] = stages[k + 1].inPlace ? outputs[k + 1] : temporary(plan, use, (slot = 1 - slot), stages[k].size)
  }
  return (x, y) => stages.forEach((stage, k) => stage.run(k === 0 ? x : (outputs[k - 1] ?? y), outputs[k] ?? y))
}

export function* stageOf(plan: Plan, A: Operator, use: Use, size: number): Work<Stage> {
  return { run: yield* compilePart(plan, A, use), size, inPlace: A.abilities.inPlace === true }
}
