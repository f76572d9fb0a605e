/** `schur recon --report` */
import { basename } from "node:path"
import type { File } from "../../io/format.ts"
import type { Origin } from "../../io/image-files.ts"
import { montage } from "../../io/png/montage.ts"
import type { Plain } from "../../mri/recon/plain.ts"
import { slice, stack } from "../../vector/axes.ts"
import { showShape } from "../../vector/shape.ts"
import { Vec } from "../../vector/vec.ts"
import { rounded } from "../outcome.ts"
import { convergenceChart } from "../pages/chart.ts"
import { documentOf, listOf, pngAddress } from "../pages/document.ts"
import { type Html, markup } from "../pages/html.ts"
import { commandLine } from "./command-line.ts"
import type { ReconFlags } from "./flags.ts"
import { choicesIn, type Made } from "./summary.ts"
import { stackOf, type View, viewsOfResult, viewsOfScan } from "./views.ts"

const MOST_SLICES = 9

const NOTES: Record<string, string> = {
  plain: "The inverse Fourier transform, with the coils' squares summed.",
  removed: "The plain image less the reconstruction, in magnitudes. It should show noise and aliasing, and no anatomy.",
}

const figureOf = ({ name, title, values, range: [black, white] }: View, origin: Origin): Html => {
  const { values: all, sizes } = stackOf(values, origin)
  const [, , slices, frames] = all.shape
  const count = slices > MOST_SLICES ? MOST_SLICES : slices
  const indices = Array.from({ length: count }, (_, k) => Math.floor(((k + 0.5) * slices) / count))
  const first = slice(all, 3, 0)
  const shown = stack(indices.map((index) => slice(first, 2, index)))
  const above = new Vec(
    shown.shape,
    shown.re.map((value) => Math.max(0, value - black)),
  )
  const pixelAspect = sizes[0] && sizes[1] && sizes[0] / sizes[1]
  const which = `${count < slices ? ` Slices ${indices.join(", ")} of ${slices}.` : ""}${frames > 1 ? ` The first of ${frames} frames.` : ""}`
  return markup`<figure><img alt="${title}" src="${pngAddress(montage(above, { axes: [1, 2], white: white - black, pixelAspect }))}">
<figcaption><b>${title}.</b> ${NOTES[name] ?? ""} From ${rounded(black)} to ${rounded(white)}.${which}</figcaption></figure>`
}

export const reportFile = (
  name: string,
  input: string,
  flags: ReconFlags,
  plain: Plain,
  { x, origin, summary }: Made,
): File => {
  const [[before, kspace], [image, removed, phase]] = [viewsOfScan(plain), viewsOfResult(plain.image, x)]
  const { warnings, corrections = [], history, method } = summary
  const rows = {
    "k-space": showShape(origin.kspace.shape),
    image: showShape(x.shape),
    ...choicesIn(summary, origin.kspace.shape, true),
  }
  const body = markup`${warnings.length ? markup`<h2>Warnings</h2>${listOf(warnings, "card warnings")}` : markup`<p>There are no warnings.</p>`}
<div class="card pair">${[{ ...before, range: image.range }, image].map((view) => figureOf(view, origin))}</div>
<div class="card three">${[removed, phase, kspace].map((view) => figureOf(view, origin))}</div>
<h2>Choices</h2>
<div class="card"><table class="facts">${Object.entries(rows).flatMap(([key, value]) => (value ? [markup`<tr><th scope="row">${key}</th><td>${value}</td></tr>`] : []))}</table></div>
${corrections.length ? markup`<h2>Corrections</h2>${listOf(corrections, "card")}` : ""}
${history.length > 1 ? markup`<h2>Convergence</h2><div class="card pair"><figure>${convergenceChart([{ method, history }], "step")}</figure></div>` : ""}
<footer><p>Made by <code>${commandLine(input, flags)}</code></p><p>For research. This is not a medical device.</p></footer>`
  return { name, bytes: documentOf(basename(input), body) }
}
