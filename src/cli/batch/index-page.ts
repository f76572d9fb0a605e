/** The page that lists a batch's outputs, with thumbnails and warnings. */
import { existsSync, renameSync, writeFileSync } from "node:fs"
import { basename, join, relative, resolve, sep } from "node:path"
import * as Effect from "effect/Effect"
import type { Window } from "../../io/format.ts"
import { lift } from "../../io/lift.ts"
import { montage, twoLongest } from "../../io/png/montage.ts"
import { entriesOf } from "../../io/read.ts"
import { shapeOf } from "../../io/window.ts"
import { strided } from "../../vector/arithmetic.ts"
import { type Shape, stridesOf } from "../../vector/shape.ts"
import type { Vec } from "../../vector/vec.ts"
import { load, readFile } from "../disk.ts"
import { documentOf, GENERATOR, listOf, pngAddress } from "../pages/document.ts"
import { type Html, markup } from "../pages/html.ts"
import { WHITE_PERCENTILE } from "../shades.ts"
import { withClaim } from "./claim.ts"
import { warningsOf } from "./job.ts"
import { showSummary, type Summary } from "./summary.ts"

const SIDE = 128
/** A browser would choke on more. */
const MOST_THUMBNAILS = 1000

/** Every few pixels of the middle plane. */
const middlePlane = (shape: Shape): Window => {
  const plane = twoLongest(shape)
  const step = Math.ceil(Math.max(1, ...shape) / SIDE)
  return shape.map((n, axis) =>
    plane.includes(axis) ? { start: 0, count: Math.ceil(n / step), step } : { start: n >> 1, count: 1, step: 1 },
  )
}

const cut = (values: Vec, window: Window): Vec => {
  const strides = stridesOf(values.shape)
  const first = window.reduce((at, { start }, axis) => at + start * strides[axis], 0)
  return strided(
    values,
    shapeOf(window),
    window.map(({ step }, axis) => step * strides[axis]),
    first,
  )
}

const thumbnailOf = Effect.fnUntraced(
  function* (output: string) {
    const [entry] = yield* entriesOf(yield* load(output))
    const window = middlePlane(entry.shape)
    const plane =
      entry.windows && entry.shape.length > 2
        ? yield* lift(output, () => entry.windows!.load(window))
        : cut(yield* lift(output, entry.load), window)
    const address = yield* Effect.try(() => pngAddress(montage(plane, { whitePercentile: WHITE_PERCENTILE })))
    return markup`<img alt="" src="${address}">`
  },
  Effect.orElseSucceed(() => markup``),
)

const cardOf = (job: Summary["jobs"][number], out: string, thumbnail: Html): Html => {
  const name = relative(out, job.output)
  const address = `./${name
    .split(sep)
    .map((part) => encodeURIComponent(part))
    .join("/")}`
  const [title, notes] =
    "solution" in job
      ? [markup`<a href="${address}">${name}</a>`, listOf(warningsOf(job), "warnings")]
      : [markup`${name}`, listOf([{ message: "message" in job ? job.message : "It is not finished." }], "failure")]
  return markup`<figure class="card">${thumbnail}<figcaption><b>${title}</b><br>from ${basename(job.input)}${notes}</figcaption></figure>\n`
}

/** Gives a notice if the page was not written. What needs a look comes first. */
export const writeIndex = Effect.fnUntraced(
  function* (folder: string, summary: Summary) {
    const [out, name] = [resolve(folder), join(folder, "index.html")]
    if (existsSync(name) && !Buffer.from((yield* readFile(name, 512)).bytes).includes(GENERATOR))
      return `${name} was not written by a batch, so it is kept, and there is no index.`
    const urgency = (job: Summary["jobs"][number]): number =>
      "solution" in job ? Math.sign(warningsOf(job).length) : 2
    const cards = yield* Effect.forEach(
      summary.jobs.toSorted((a, b) => urgency(b) - urgency(a)),
      (job, k) =>
        Effect.map(
          "solution" in job && k < MOST_THUMBNAILS ? thumbnailOf(job.output) : Effect.succeed(markup``),
          (thumbnail) => cardOf(job, out, thumbnail),
        ),
    )
    const body = markup`<p>${showSummary(summary)[0]}</p><div class="gallery">${cards}</div>`
    // Under a claim, so that the next batch removes the draft of one that was killed.
    return yield* withClaim(name, ({ draftOf }) => {
      writeFileSync(draftOf(name), documentOf(basename(out), body), { flag: "wx", flush: true })
      return void renameSync(draftOf(name), name)
    })
  },
  Effect.catch(({ message }) => Effect.succeed(`There is no index. ${message}`)),
)
