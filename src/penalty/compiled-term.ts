import { type Compiled, compileBoth } from "../operator/core/compile.ts"
import * as blas from "../runtime/machine/blas.ts"
import { broadcastProduct } from "../runtime/machine/broadcast-product.ts"
import type { KernelArguments } from "../runtime/machine/kernels.generated.ts"
import type { KernelName } from "../runtime/machine/module.ts"
import { blocksOf, type Buffer, entrywise, type Plan, type Plane, type Run } from "../runtime/machine/plan.ts"
import { adjoint } from "../runtime/matrix/sparse-matrix.ts"
import { sparseProduct } from "../runtime/matrix/sparse-product.ts"
import type { Work } from "../runtime/machine/work.ts"
import { type AxisView, axisView, sizeOf } from "../vector/shape.ts"
import { mean } from "../vector/statistics.ts"
import type { Term } from "./penalty.ts"
import { guarded } from "./guarded.ts"
import { exponentOf, parametersOf, type Potential } from "./potential.ts"
import { shrunkNorm } from "./shrinkage.ts"
import { Summand } from "./summand.ts"

/** IRLS takes the weight of a power as 1 / ((t² + inside)^(1 − p/2) + outside), and any other at √(t² + inside). */
export interface Smoothing {
  readonly inside: number
  readonly outside: number
}

/** What the kernel `softThreshold` does beside summing. */
const Mode = { shrink: 0, clip: 1, measure: 2 }

/** A potential's term in a plan. Beside a value and a proximal step, it offers the weights of IRLS. */
export class CompiledTerm extends Summand {
  readonly convex: boolean
  readonly valued = true
  readonly groupCount: number
  /** The exponent, if the potential is a power. */
  readonly p: number | undefined
  /** The term's potential, which fails with a tagged error where a user's function misbehaves. */
  readonly potential: Potential
  private readonly view: AxisView
  private readonly weights: number

  private constructor(
    plan: Plan,
    readonly term: Term,
    F: Compiled,
    private readonly lists: { readonly gather: Run; readonly spread: Run } | undefined,
  ) {
    super(plan, term, F)
    const { grouping, parts, potential } = term
    this.convex = potential.convex === true
    this.groupCount = (parts ? 2 : 1) * sizeOf(grouping.shape)
    this.p = exponentOf(term.potential)
    this.potential = guarded(term.potential)
    this.view =
      grouping._tag === "axis" ? axisView(term.F.codomain, grouping.axis) : { outer: 1, length: 1, inner: this.size }
    this.weights = term.weights ? plan.constant(term.weights).re : 0
  }

  static *of(plan: Plan, term: Term): Work<CompiledTerm> {
    const members = term.grouping._tag === "lists" ? term.grouping.members : undefined
    const lists = members && {
      gather: sparseProduct(plan, members),
      spread: sparseProduct(plan, yield* adjoint(members)),
    }
    return new CompiledTerm(plan, term, yield* compileBoth(plan, term.F), lists)
  }

  /** y = Fᴴ·diag(weights)·Fx */
  weighedGram(weights: Buffer, x: Buffer, y: Buffer): void {
    this.plan.borrow(this.size, (z) => {
      this.F.forward(x, z)
      blas.multiply(this.plan, z, weights, z)
      this.F.adjoint(z, y)
    })
  }

  /** The curvature of the majorizer at a typical coefficient, and a margin. */
  firstWeight(z: Buffer): number {
    const typical = Math.sqrt(blas.squaredNorm(this.plan, z) / this.groupCount)
    return typical && this.term.tau * this.potential.weight(typical) * 4
  }

  value(z: Buffer): number {
    const { plan, groupCount: count, p } = this
    if (p === 1 && !this.lists) return this.term.tau * this.softThreshold(z, 0, Mode.measure)
    return this.withSquares(z, (squares) => {
      if (p !== undefined) {
        const sum = plan.sum(blocksOf(count), (sums) =>
          plan.call("powerSum", entrywise(count, 12), count, sums, squares.re, this.weights, p),
        )
        return (this.term.tau / p) * sum
      }
      const { value } = this.potential
      return this.mapGroups(squares, (t, weight) => weight * value(t)).reduce((sum, share) => sum + share, 0)
    })
  }

  /** Writes τ times the IRLS weight of each entry. Without coefficients, every group has the weight 1. */
  reweigh(z: Buffer | undefined, { inside, outside }: Smoothing, out: Buffer): void {
    const { plan, groupCount: count } = this
    const p = z ? this.p : 2
    this.withSquares(z, (perGroup) => {
      if (p !== undefined) {
        const [job, { tau }, floor] = [entrywise(count, 16), this.term, p === 2 ? 0 : outside]
        plan.call("powerWeights", job, count, perGroup.re, this.weights, p, tau, inside, floor, perGroup.re)
      } else {
        const { weight } = this.potential
        this.replaceGroups(perGroup, (t, factor) => factor * weight(Math.sqrt(t * t + inside)))
      }
      if (this.lists) return this.lists.spread(perGroup, out)
      blas.fill(plan, out, 1)
      this.multiplyGroups(perGroup, out)
    })
  }

  /** The proximal step of `step` times the term, in place, for groups that do not overlap. Returns the new value. */
  shrink(z: Buffer, step: number): number {
    const { plan, p, potential, groupCount: count } = this
    if (p === 1 && !this.lists) return this.term.tau * this.softThreshold(z, step, Mode.shrink)
    this.withSquares(z, (factors) => {
      if (p !== undefined && p < 1) {
        const threshold = step * this.term.tau
        plan.call("powerShrinkage", entrywise(count, 60), count, factors.re, this.weights, p, threshold, factors.re)
      } else {
        const builtIn = parametersOf(this.term.potential)
        this.replaceGroups(factors, (t, weight) => (t === 0 ? 0 : shrunkNorm(potential, builtIn, t, step * weight) / t))
      }
      this.multiplyGroups(factors, z)
    })
    return this.value(z)
  }

  override conjugateStep(u: Buffer, rate: number): number {
    return this.p === 1 && !this.lists ? (this.softThreshold(u, 1, Mode.clip), 0) : super.conjugateStep(u, rate)
  }

  /** The value at z = 0, which no other is below. */
  get least(): number {
    const [{ tau, weights }, atZero] = [this.term, this.potential.value(0)]
    return atZero && tau * atZero * this.groupCount * (weights ? mean(weights.re) : 1)
  }

  /** The norm of each group. */
  norms(z: Buffer): Float64Array {
    const norms = this.withSquares(z, ({ re, length }) => new Float64Array(this.plan.reals(re, length)))
    for (let g = 0; g < norms.length; g++) norms[g] = Math.sqrt(norms[g])
    return norms
  }

  /** Shortens each group to its radius, where it is longer. An entry in no group becomes 0. */
  clipTo(z: Buffer, radii: Float64Array): void {
    this.withSquares(z, (factors) => {
      const values = this.plan.reals(factors.re, factors.length)
      for (let g = 0; g < values.length; g++) values[g] = values[g] && Math.min(1, radii[g] / Math.sqrt(values[g]))
      this.scaleGroups(z, factors)
    })
  }

  /** Multiplies each group by its factor, for groups that do not overlap. An entry in no group becomes 0. */
  scaleGroups(z: Buffer, factors: Buffer): void {
    const { plan, lists, size } = this
    if (!lists) return this.multiplyGroups(factors, z)
    for (const [part, own] of this.partsOf(z, factors))
      plan.borrowReal(size, (entries) => (lists.spread(own, entries), blas.multiply(plan, part, entries, part)))
  }

  override updateDual(y: Buffer, q: Buffer, σ: number, relaxation: number): number {
    if (this.p !== 1 || this.lists) return super.updateDual(y, q, σ, relaxation)
    const [{ length, inner }, { tau }] = [this.view, this.term]
    const [sum] = this.overGroups("dualUpdate", y, 1, (sums, weights, re, im) => [
      length,
      inner,
      sums,
      weights,
      tau,
      σ,
      relaxation,
      q.re - y.re,
      re,
      im,
    ])
    return tau * sum
  }

  /** The kernel serves p = 1 without a prior. */
  override updateSplit(
    { w, z, u }: Record<"w" | "z" | "u", Buffer>,
    step: number,
    relaxation: number,
    measure: boolean,
  ): Array<number> | undefined {
    if (this.p !== 1 || this.lists || this.offset) return undefined
    const { length, inner } = this.view
    const { tau } = this.term
    const totals = this.overGroups("splitUpdate", w, 6, (sums, weights, re, im) => [
      length,
      inner,
      sums,
      weights,
      step * tau,
      relaxation,
      Number(measure),
      z.re - w.re,
      u.re - w.re,
      re,
      im,
    ])
    return totals.with(1, tau * totals[1])
  }

  private softThreshold(z: Buffer, step: number, mode: number): number {
    const { length, inner } = this.view
    return this.overGroups("softThreshold", z, 1, (sums, weights, re, im) => [
      length,
      inner,
      sums,
      weights,
      step * this.term.tau,
      mode,
      re,
      im,
    ])[0]
  }

  /** Calls a kernel with `count` sums over the groups. Where real and imaginary parts are groups of their own, each plane is a call. */
  private overGroups<Name extends KernelName>(
    name: Name,
    z: Buffer,
    count: number,
    args: (sums: number, weights: number, re: number, im: number) => KernelArguments[Name],
  ): Array<number> {
    const { plan, weights, size } = this
    const job = { items: this.view.outer * blocksOf(this.view.inner), cost: 24 * size }
    if (!this.term.parts)
      return plan.sums(job.items, count, (sums) => plan.call(name, job, ...args(sums, weights, z.re, z.im)))
    const half = weights && (this.groupCount / 2) * plan.entryBytes
    const onPlane = (sums: number, plane: Plane): KernelArguments[Name] =>
      args(sums, plane === "re" ? weights : weights + half, z[plane], 0)
    return plan.sumOnPlanes(name, z, count, onPlane, job)
  }

  /** The coefficients with their share of an array that has one number for each group: whole, or plane by plane. */
  private partsOf(z: Buffer, perGroup: Buffer): Array<readonly [Buffer, Buffer]> {
    if (!this.term.parts) return [[z, perGroup]]
    const half = this.groupCount / 2
    return blas.planesOf(z).map((plane, k) => [blas.planeOf(z, plane), this.plan.part(perGroup, k * half, half)])
  }

  /** Lends the squared norm of each group to one call; without coefficients, only the space for them. */
  private withSquares<A>(z: Buffer | undefined, use: (squares: Buffer) => A): A {
    const { plan, lists, size } = this
    const { outer, length, inner } = this.view
    const job = { items: outer * blocksOf(inner), cost: 6 * size }
    return plan.borrowReal(this.groupCount, (squares) => {
      if (z && !z.im && this.term.parts) blas.fill(plan, squares, 0)
      for (const [{ re, im }, own] of z ? this.partsOf(z, squares) : []) {
        if (!lists) plan.call("groupSquares", job, length, inner, re, im, own.re)
        else
          plan.borrowReal(size, (entries) => {
            plan.call("groupSquares", job, length, inner, re, im, entries.re)
            lists.gather(entries, own)
          })
      }
      return use(squares)
    })
  }

  /** Multiplies each group by its factor. An entry in no group stays as it is. */
  private multiplyGroups(factors: Buffer, z: Buffer): void {
    const { plan, lists } = this
    const { outer, length, inner } = this.view
    for (const [part, own] of this.partsOf(z, factors)) {
      if (!lists) broadcastProduct(plan, own, [outer, 1, inner], [outer, length, inner])(part, part)
      else
        plan.borrowReal(this.size, (entries) =>
          plan.borrowReal(Math.max(this.size, this.groupCount), (ones) => {
            blas.fill(plan, ones, 1)
            blas.addScaled(plan, own, -1, ones)
            lists.spread(own, entries)
            blas.addScaled(plan, entries, 1, ones)
            blas.multiply(plan, part, entries, part)
          }),
        )
    }
  }

  /** Maps each group's norm and its factor τ·weight. It works on a copy, since a user's function may grow the memory. */
  private mapGroups(squares: Buffer, map: (t: number, factor: number) => number): Float64Array {
    const { tau, weights } = this.term
    const values = this.plan.once(this, "values", () => new Float64Array(this.groupCount))
    values.set(this.plan.reals(squares.re, squares.length))
    for (let g = 0; g < values.length; g++) values[g] = map(Math.sqrt(values[g]), tau * (weights ? weights.re[g] : 1))
    return values
  }

  private replaceGroups(squares: Buffer, map: (t: number, factor: number) => number): void {
    const values = this.mapGroups(squares, map)
    this.plan.reals(squares.re, squares.length).set(values)
  }
}
