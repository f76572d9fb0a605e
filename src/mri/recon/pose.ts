/** From k-space to the problem to solve. The copies of the scan that this takes are gone before the solve begins. */
import { cached, type Work } from "../../runtime/machine/work.ts"
import { multiply, norm, reciprocal } from "../../vector/arithmetic.ts"
import { alongAxis, stack } from "../../vector/axes.ts"
import { checkAxes } from "../../vector/shape.ts"
import type { Vec } from "../../vector/vec.ts"
import type { MapSets } from "../coils/maps.ts"
import { mixed, virtualCoils } from "../coils/virtual.ts"
import { type CheckedNoise, checkedNoise } from "../noise/checked-noise.ts"
import { asGiven } from "../noise/estimate.ts"
import type { Noise } from "../noise/noise-model.ts"
import { Ledger } from "../scan/correction.ts"
import { echoRamp } from "../scan/echo.ts"
import { anyCoil } from "../scan/measured.ts"
import { axesBesideCoils } from "../scan/scan.ts"
import type { Warning } from "../scan/warning.ts"
import type { Untuned } from "./adaptive.ts"
import type { DetectorOptions } from "./detectors.ts"
import { type Encoding, seenByCoils } from "./encoding.ts"
import { bothSets, merged } from "./folded.ts"
import { mend, type Mended } from "./mend.ts"
import { encodingOf, mapsOf, plainImage } from "./model-of-scan.ts"
import type { PrepareOptions } from "./prepare.ts"
import type { ImageAxes, Regularizer } from "./regularizer.ts"

/** What the penalties need to know of the image. */
interface Unknown extends Pick<ImageAxes, "kspaceShape" | "others">, Pick<Untuned, "ramp" | "averages" | "offGrid"> {
  /** 1 where some coil sees, unless that is everywhere. */
  readonly seen: Vec | undefined
}

export interface Posed {
  /** One of these two: the `plain` image needs no solve. */
  readonly encoding?: Encoding
  readonly plain?: Vec
  readonly unknown: Unknown
  readonly noise: CheckedNoise | undefined
  /** As much of the noise as was used, with the axes of k-space as it was given. */
  readonly reported: Noise | undefined
  /** ½‖b‖² */
  readonly energy: number
  readonly warnings: ReadonlyArray<Warning>
  /** From the unknown to the image. */
  readonly finished: (x: Vec) => Vec
}

interface Needs {
  readonly kind: Regularizer["kind"]
  /** Whether τ follows from the noise, and whether the noise serves as C. */
  readonly automatic: boolean
  readonly weighted: boolean
}

function* encodingWith(
  sets: MapSets | undefined,
  mended: Mended,
  noise: Noise | undefined,
  ledger: Ledger,
): Work<Encoding> {
  const { scan } = mended
  const mix = sets && noise && (yield* virtualCoils(scan, noise, ledger.allows("compression")))
  const data = yield* mixed(mix, scan.data)
  const through = function* (maps: Vec | undefined): Work<Encoding> {
    return yield* encodingOf(mended, maps, { data, maps: maps && (yield* mixed(mix, maps)) }, noise)
  }
  const first = yield* through(sets?.maps)
  return sets?.second ? bothSets(first, yield* through(sets.second)) : first
}

const unknownOf = ({ kspace, scan, options }: Mended, sets: MapSets | undefined, { kind }: Needs): Unknown => {
  const sampled = checkAxes("The k-space axes", kspace.shape, options.axes)
  const others = axesBesideCoils(kspace, options).filter((axis) => !sampled.includes(axis))
  const untuned = kind === "adaptive" || kind === "haar"
  return {
    kspaceShape: kspace.shape,
    others: sets?.second ? [-1, ...others] : others,
    averages: scan.averages,
    offGrid: scan.trajectory !== undefined,
    // Coil maps that were given may carry the ramp themselves.
    ramp: untuned && !(sets && options.maps) ? echoRamp(scan) : undefined,
    seen: !untuned ? undefined : sets?.second ? stack([sets.maps, sets.second].map(anyCoil)) : seenByCoils(sets?.maps),
  }
}

const finishing =
  (folded: boolean, levels: Vec | undefined, wanted: Mended["wanted"]) =>
  (solved: Vec): Vec => {
    const x = folded ? merged(solved) : solved
    return wanted(levels ? multiply(x, levels) : x)
  }

export function* pose(stored: Vec, asked: PrepareOptions & DetectorOptions, needs: Needs, ledger: Ledger): Work<Posed> {
  const [{ kind, automatic, weighted }, { course }] = [needs, ledger]
  course.onStage?.("checks")
  const found = yield* mend(stored, asked, kind === "none", ledger)
  const [{ kspace, warnings, wanted, live }, options] = [found, { ...asked, ...found.options }]
  // Coil maps need the noise too, but only that of a solve is worth telling of.
  const estimate = cached(() => {
    course.onStage?.("noise")
    return checkedNoise(found.scan, found.differences, weighted ? ledger : new Ledger(ledger.without))
  })
  const checked = weighted || automatic ? yield* estimate() : undefined
  const noise = checked && (weighted ? checked.noise : { deviation: checked.noise.deviation })
  // Slices are solved apart, so each may as well be in units of its own noise.
  const levels = noise?.sliceLevels
  const scan = levels ? { ...found.scan, data: multiply(found.scan.data, reciprocal(levels)) } : found.scan
  const mended = { ...found, scan, options }
  const all = yield* mapsOf(
    mended,
    function* () {
      return (yield* estimate()).noise
    },
    ledger,
  )
  const sets = all && live ? { ...all, maps: multiply(all.maps, alongAxis(live.re, 0, all.maps.shape.length)) } : all
  const known = {
    unknown: unknownOf(mended, sets, needs),
    noise: checked,
    reported: noise && asGiven(noise, kspace, options),
    energy: norm(scan.data) ** 2 / 2,
    warnings,
    finished: finishing(sets?.second !== undefined, levels, wanted),
  }
  if (kind !== "none" || scan.trajectory || options.offResonance)
    return { ...known, encoding: yield* encodingWith(sets, mended, noise, ledger) }
  const first = yield* plainImage(scan, sets?.maps)
  return { ...known, plain: sets?.second ? stack([first, yield* plainImage(scan, sets.second)]) : first }
}
