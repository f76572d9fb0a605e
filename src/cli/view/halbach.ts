/** What the viewer shows without a file: the demo's scan, by GCGLS and by GCGME. */
import * as Effect from "effect/Effect"
import { write } from "../../io/write.ts"
import * as Penalty from "../../penalty/index.ts"
import { irls } from "../../solver/run/solve.ts"
import { InputError } from "../../vector/errors.ts"
import { reshape, type Vec } from "../../vector/vec.ts"
import { errorOf, METHODS, PENALTIES, SETUP, simulate, WHITE } from "../demo/experiment.ts"
import { magnitudeView, phaseView, type View } from "../recon/views.ts"
import { weightIn } from "./scan.ts"
import type { Subject } from "./session.ts"
import { unplaced } from "./volume.ts"

const REWEIGHTINGS = 10

export const halbachSubject = (): Subject => {
  const { A, phantom, signal } = simulate()
  const millimeters = (1000 * SETUP.fieldOfViewMeters) / SETUP.size
  const encode = ({ values }: View): ReturnType<typeof unplaced> =>
    unplaced({ values: reshape(values, [...values.shape, 1, 1]), sizes: Array(3).fill(millimeters) })
  return {
    title: "A simulated scan in a rotating Halbach magnet",
    penalties: PENALTIES.map(({ title }) => title),
    untuned: [],
    settings: { penalty: PENALTIES[2].title, tau: String(SETUP.tau) },
    pair: METHODS,
    saveAs: "halbach-gcgme.nii.gz",
    run: Effect.fnUntraced(function* (settings, stage) {
      const [chosen, weight] = [PENALTIES.find(({ title }) => title === settings.penalty), yield* weightIn(settings)]
      if (!chosen) return yield* new InputError({ message: "There is no such penalty." })
      const penalty = Penalty.lp(chosen.transform(phantom.shape), {
        p: chosen.p,
        tau: weight === "auto" ? SETUP.tau : weight,
      })
      stage.tell({ command: "schur demo" })
      stage.show([magnitudeView("phantom", "Phantom", phantom, WHITE)], encode)
      const curves = METHODS.map((name) => ({ name, values: [] as Array<number> }))
      const [facts, images]: [Array<readonly [string, string]>, Array<Vec>] = [[], []]
      for (const [k, inner] of METHODS.entries()) {
        const title = inner.toUpperCase()
        const { x, objective } = yield* irls(
          { A, b: signal, penalty },
          {
            inner,
            schedule: "published",
            onStep: ({ iterations, objective }) => {
              curves[k].values.push(objective)
              const fraction = (k + iterations / REWEIGHTINGS) / METHODS.length
              stage.tell({ curves, progress: { label: `${title}, reweighting ${iterations}`, fraction } })
            },
          },
        )
        images.push(x)
        facts.push([title, `objective ${objective.toFixed(3)}, image error ${(100 * errorOf(x, phantom)).toFixed(1)}%`])
        stage.show([magnitudeView(inner, title, x, WHITE)], encode)
      }
      stage.show([phaseView("Phase of GCGME", images[1])], encode)
      stage.tell({ facts: [...facts, ["method", "IRLS, with 10 reweightings of 10 steps"]] })
      return Effect.map(write("image.nii.gz", images[1], { voxelSizeMm: [millimeters, millimeters] }), ([file]) => file)
    }),
  }
}
