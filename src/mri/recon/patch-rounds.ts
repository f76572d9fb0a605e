/**
 * What the default does after the Haar solves: two rounds of filtering groups of like patches, each guided by the image
 * before. A complete scan is denoised once in each round. Any other takes a few steps of plug and play.
 */
import { inverseOf } from "../../operator/algebra/inverse.ts"
import { applying } from "../../operator/core/apply.ts"
import * as Op from "../../operator/index.ts"
import { powerOverCoils } from "../../operator/kinds/coils.ts"
import * as Penalty from "../../penalty/index.ts"
import { holdsPatches } from "../../penalty/like-patches.ts"
import type { Work } from "../../runtime/machine/work.ts"
import type { SolveOptions } from "../../solver/problem/options.ts"
import { drafting } from "../../solver/run/solve.ts"
import { abs, add, conjugate, multiply, reciprocal, scalar, scale, subtract } from "../../vector/arithmetic.ts"
import { axisView } from "../../vector/shape.ts"
import { mean } from "../../vector/statistics.ts"
import { Vec } from "../../vector/vec.ts"
import { localMeans, powersOf } from "../scan/cells.ts"
import type { Encoding } from "./encoding.ts"
import { type Levels, phaseOf } from "./haar.ts"

/** A smaller image has too few patches to find like ones among. */
const LEAST_SIDE = 24
/** The share of what the Haar solves removed that the first guide gets back. They flatten weak texture. */
const TEXTURE = 0.15
const ROUNDS = {
  complete: [{ shrink: "soft", side: 8 }, { shrink: "wiener" }],
  iterated: [
    { shrink: "soft", members: 8, strength: 0.65, steps: 6 },
    { shrink: "wiener", members: 8, strength: 0.9, steps: 6 },
  ],
} as const
/** ADMM's weight of the denoiser, against that of a measured sample. */
const RHO = 0.12
/** With coils each CG step is dear, and more of them gain nothing that shows. */
const CG_STEPS = 3
/** A residual is more than noise where its mean power within this many pixels is this many times too high. */
const RESIDUAL = { reach: 3, excess: 2 }

/** Edges that a scanner has seen spread over several pixels, which gives a spread above the second figure. Drawn ones stay below the first. */
const SPREAD = { drawn: 0.35, measured: 0.65 }

const mapped = ({ shape, re }: Vec, map: (value: number) => number): Vec => new Vec(shape, re.map(map))

/** What full sampling would tell of each pixel, over what one sample tells. It is 0 where no coil sees. */
const informationOf = ({ maps, variances }: Encoding, { density }: Levels): Vec => {
  const seen = maps ? new Vec(maps.shape.slice(1), powerOverCoils(maps)) : scalar(1)
  return scale(variances ? multiply(seen, reciprocal(variances)) : seen, Math.max(1, density / (mean(seen.re) || 1)))
}

/** Gives back what was removed where that does not look like the noise. */
const checkedAgainst = (plain: Vec, x: Vec, deviations: Vec, axes: ReadonlyArray<number>): Vec => {
  const removed = subtract(plain, x)
  const ratios = localMeans(powersOf(multiply(removed, reciprocal(deviations))), x.shape, axes, RESIDUAL.reach)
  return add(
    x,
    multiply(
      removed,
      new Vec(
        x.shape,
        ratios.map((ratio) => Math.max(0, 1 - RESIDUAL.excess / ratio)),
      ),
    ),
  )
}

function* rounds(encoding: Encoding, levels: Levels, pilot: Vec, options: SolveOptions): Work<Vec> {
  const [{ problem }, { axes }] = [encoding, levels]
  const known = informationOf(encoding, levels)
  const usual = mean(known.re.filter(Boolean)) || 1
  const information = mapped(known, (value) => value || usual)
  const deviations = mapped(information, (value) => levels.deviation / Math.sqrt(value))
  const settings = { axes, deviation: scale(deviations, Math.SQRT1_2) }
  const phase = yield* phaseOf(pilot, levels)
  const flat = (x: Vec): Vec => multiply(x, conjugate(phase))

  if (encoding.complete) {
    const { A, b, C } = problem
    const weighted = C ? yield* applying((yield* inverseOf(C))!, b) : b
    const plain = flat(multiply(yield* applying(Op.adjoint(A), weighted), reciprocal(information)))
    let x = add(scale(flat(pilot), 1 - TEXTURE), scale(plain, TEXTURE))
    for (const round of ROUNDS.complete) {
      x = Penalty.likePatches(x, { ...settings, ...round }).prox(plain, 1)
      yield
    }
    return multiply(checkedAgainst(plain, x, deviations, axes), phase)
  }

  // In units of its own noise, every pixel suits one ρ.
  const gains = mapped(information, (value) => Math.sqrt(value / usual))
  const F = Op.diag(multiply(gains, conjugate(phase)))
  let x = pilot
  for (const { strength, steps, ...round } of ROUNDS.iterated) {
    const denoiser = Penalty.likePatches(flat(x), { ...settings, ...round })
    // After so few steps ADMM's own iterate still holds the data's noise, so the image is the denoiser's last.
    let denoised = flat(x)
    const prox = (v: Vec, step: number): Vec =>
      multiply(gains, (denoised = denoiser.prox(multiply(v, reciprocal(gains)), step)))
    const penalty = Penalty.proximal(F, { tau: strength * usual, prox })
    yield* drafting(
      { ...problem, penalty },
      {
        ...options,
        method: "admm",
        innerIterations: encoding.maps && CG_STEPS,
        x0: x,
        rho: RHO * usual,
        maxIterations: steps,
        tolerance: 0,
      },
    )
    x = multiply(denoised, phase)
  }
  return x
}

/** The share of the differences' energy that their neighbors along the same axis match. */
const spreadOfEdges = (x: Vec, axes: ReadonlyArray<number>): number => {
  const { re: sizes } = abs(x)
  let [matched, all] = [0, 0]
  for (const axis of axes) {
    const { length, inner } = axisView(x.shape, axis)
    const step = (at: number): number => Math.abs(sizes[at + inner] - sizes[at])
    for (let at = 0; at < sizes.length; at++) {
      const index = Math.floor(at / inner) % length
      if (index < 1 || index > length - 3) continue
      const own = step(at)
      matched += own * Math.min(own, step(at - inner) + step(at + inner))
      all += own * own
    }
  }
  return all && matched / all
}

/** Where the image is flat between steps of one pixel, nothing beats Haar's, and it stays. */
export function* patchRounds(encoding: Encoding, levels: Levels, pilot: Vec, options: SolveOptions): Work<Vec> {
  if (!levels.deviation || !holdsPatches(pilot.shape, levels.axes, LEAST_SIDE)) return pilot
  const plane = levels.axes.filter((axis) => pilot.shape[axis] >= LEAST_SIDE)
  const share = Math.min(1, (spreadOfEdges(pilot, plane) - SPREAD.drawn) / (SPREAD.measured - SPREAD.drawn))
  if (share <= 0) return pilot
  return add(scale(yield* rounds(encoding, levels, pilot, options), share), scale(pilot, 1 - share))
}
