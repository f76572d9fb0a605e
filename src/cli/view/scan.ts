/** A scan in the viewer. The page's settings become flags of `recon`, and the image comes from its code. */
import { basename } from "node:path"
import * as Effect from "effect/Effect"
import { imageFiles, isPlaced } from "../../io/image-files.ts"
import { isSampled } from "../../mri/scan/roles.ts"
import type { Regularizer } from "../../mri/recon/regularizer.ts"
import { InputError } from "../../vector/errors.ts"
import { showShape } from "../../vector/shape.ts"
import { readFile } from "../disk.ts"
import * as parse from "../flags.ts"
import { conflictIn, kindOf, SOLVING, unusedBy } from "../recon/choices.ts"
import { commandLine } from "../recon/command-line.ts"
import { PENALTIES, type ReconFlags } from "../recon/flags.ts"
import { imageOf, originOf } from "../recon/job.ts"
import { Meter, metered } from "../recon/meter.ts"
import { choicesIn } from "../recon/summary.ts"
import { understand, type Understood, withInputs } from "../recon/understand.ts"
import { plainImages, viewsOfResult, viewsOfScan } from "../recon/views.ts"
import { showRoles } from "../roles.ts"
import type { Axis, Choice, Curve, Settings } from "./protocol.ts"
import type { Stage, Subject } from "./session.ts"
import { volumeOf } from "./volume.ts"

const UNTUNED = ["adaptive", "haar", "none"]

export const weightIn = ({ tau }: Settings): Effect.Effect<number | "auto", Error> =>
  Effect.try({
    try: () => parse.weight(tau.trim() || "auto"),
    catch: (error) => new InputError({ message: `τ: ${(error as Error).message}` }),
  })

const withRoles = (flags: ReconFlags, roles: ReadonlyArray<Choice>): ReconFlags => {
  const having = (choice: Choice): ReadonlyArray<number> => [...roles.keys()].filter((axis) => roles[axis] === choice)
  const [[coilAxis], [repeatAxis], [partsAxis]] = (["coil", "repeat", "parts"] as const).map(having)
  return { ...flags, axes: having("kspace"), coilAxis, repeatAxis, partsAxis }
}

/** Another penalty drops the flags that it would refuse. */
const flagsFor = Effect.fnUntraced(function* (
  given: ReconFlags,
  settings: Settings,
): Effect.fn.Return<ReconFlags, Error> {
  const { roles } = settings
  const kind = PENALTIES.find((name) => name === settings.penalty) as Regularizer["kind"] | undefined
  if (!kind) return yield* new InputError({ message: `The penalty must be one of ${PENALTIES.join(", ")}.` })
  const twice = (["coil", "repeat", "parts"] as const).find(
    (choice) => roles?.indexOf(choice) !== roles?.lastIndexOf(choice),
  )
  if (twice)
    return yield* new InputError({ message: `Only one axis can have the role "${twice}". Change the other too.` })
  const tau = UNTUNED.includes(kind) ? "auto" : yield* weightIn(settings)
  const dropped =
    kind === kindOf(given) ? [] : [...unusedBy(kind), ...(kind === "none" ? SOLVING : (["solver"] as const))]
  const kept = Object.fromEntries(
    Object.entries(given).filter(([key]) => !dropped.some((name) => name === key)),
  ) as unknown as ReconFlags
  const flags = { ...kept, penalty: kind === "adaptive" ? undefined : kind, tau: tau === "auto" ? undefined : tau }
  const conflict = conflictIn(flags)
  if (conflict) return yield* new InputError({ message: conflict })
  return roles ? withRoles(flags, roles) : flags
})

const axesOf = ({ kspace: { shape }, roles, options }: Understood): ReadonlyArray<Axis> => {
  const texts = showRoles(roles, shape)
  return roles.map(({ role }, axis) => {
    const averaged = ((options.repeatAxis ?? NaN) + shape.length) % shape.length === axis
    const choice = isSampled(role)
      ? "kspace"
      : role === "coil" || role === "parts"
        ? role
        : averaged
          ? "repeat"
          : "other"
    return { length: shape[axis], choice, text: texts[`axis ${axis}`] ?? "" }
  })
}

/** The objective of each solve, as a curve of its own. */
const solving = (
  input: string,
  understood: Understood,
  flags: ReconFlags,
  stage: Stage,
): ReturnType<typeof imageOf> => {
  let curve: Curve & { values: Array<number> } = { name: "", values: [] }
  return metered(
    new Meter(flags),
    (label, fraction = 0) => stage.tell({ progress: { label, fraction }, curves: [curve] }),
    (watcher) =>
      imageOf(input, understood, flags, {
        ...watcher,
        onStep: (step) => {
          if (step.iterations === 1) curve = { name: step.method, values: [] }
          curve.values.push(step.objective)
          watcher.onStep?.(step)
        },
      }),
  )
}

export const scanSubject = (input: string, given: Omit<ReconFlags, "output">): Subject => {
  const saveAs = `${basename(input).replace(/(?<=.)\.[^.]+(\.gz)?$/, "")}-image.nii.gz`
  const first = { ...given, output: saveAs.startsWith("-") ? `./${saveAs}` : saveAs }
  return {
    title: basename(input),
    penalties: PENALTIES,
    untuned: UNTUNED,
    settings: { penalty: kindOf(first), tau: String(given.tau ?? "auto") },
    pair: ["plain", "image"],
    saveAs,
    run: Effect.fnUntraced(function* (settings, stage) {
      const flags = yield* flagsFor(first, settings)
      stage.tell({ command: commandLine(input, flags) })
      const understood = yield* understand(input, flags, readFile)
      const origin = originOf(input, understood, flags)
      const messages = (warnings: Understood["warnings"]): ReadonlyArray<string> =>
        warnings.map(({ message }) => message)
      stage.tell({ axes: axesOf(understood), oriented: isPlaced(origin), warnings: messages(understood.warnings) })
      const plain = yield* Effect.mapError(plainImages(understood), withInputs(input, flags))
      stage.show(viewsOfScan(plain), ({ values }) => volumeOf(values, origin))

      const { x, summary } = yield* solving(input, understood, flags, stage)
      stage.show(viewsOfResult(plain.image, x), ({ values }) => volumeOf(values, origin))
      const choices = Object.entries({ image: showShape(x.shape), ...choicesIn(summary, origin.kspace.shape, true) })
      stage.tell({
        warnings: messages(summary.warnings),
        facts: [
          ...choices.flatMap(([key, value]) => (value && !key.startsWith("axis") ? [[key, value] as const] : [])),
          ...(summary.corrections ?? []).map(({ message }) => ["corrected", message] as const),
        ],
        curves: [{ name: summary.method, values: summary.history }],
      })
      return Effect.suspend(() => Effect.map(imageFiles(saveAs, x, origin), ([file]) => file))
    }),
  }
}
