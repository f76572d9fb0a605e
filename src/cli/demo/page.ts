/** The demo's report: one page that needs no other file and runs no script. */
import { convergenceChart } from "../pages/chart.ts"
import { type Comparison, type Experiment, SETUP, WHITE } from "./experiment.ts"
import { documentOf } from "../pages/document.ts"
import { type Html, markup } from "../pages/html.ts"
import { pictureName, type Pictures } from "./pictures.ts"
import { COLUMNS, rowsOf } from "./table.ts"

const TITLE = "Imaging with a rotating Halbach magnet"

const millitesla = (tesla: number): string => `${(1000 * tesla).toFixed(2)}\u00a0mT`

const table = (comparisons: ReadonlyArray<Comparison>): Html => {
  const row = (cells: ReadonlyArray<string>): Html => markup`<tr>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>`
  return markup`<table>
    <thead><tr>${COLUMNS.map((column) => markup`<th scope="col">${column}</th>`)}</tr></thead>
    ${comparisons.map((comparison) => markup`<tbody>${rowsOf(comparison).map(row)}</tbody>`)}
  </table>`
}

export const page = ({ comparisons }: Experiment, { files, centerTesla, spreadTesla }: Pictures): Uint8Array => {
  const encoded = new Map(files.map(({ name, bytes }) => [name, Buffer.from(bytes).toString("base64")]))
  const figure = (name: string, alt: string, caption: Html): Html =>
    markup`<figure><img alt="${alt}" src="data:image/png;base64,${encoded.get(name) ?? ""}">
      <figcaption>${caption}</figcaption></figure>`

  const card = (comparison: Comparison): Html => {
    const images = comparison.runs.map((run) =>
      figure(
        pictureName(comparison, run),
        `The image from ${run.method.toUpperCase()}`,
        markup`<b class="${run.method}">${run.method.toUpperCase()}</b>
          J = ${run.objective.toFixed(3)}, error ${(100 * run.error).toFixed(1)}%`,
      ),
    )
    return markup`<section class="card comparison">
      <h3>${comparison.title}</h3>${images}<figure>${convergenceChart(comparison.runs, "reweighting step")}</figure>
    </section>`
  }

  const { size, fieldOfViewMeters, angles, samples, dwellSeconds, amplitudeSnr, tau } = SETUP
  const body = markup`<p>This simulated scanner has no gradient coils. The magnet's own uneven field encodes position, and it turns by
  ${360 / angles}° between readouts. The image x is recovered from the signal b by minimizing</p>
<p class="formula">J(x) = ½ ‖Ax − b‖² + (τ/p) Σ |Fx|<sup>p</sup></p>
<p>with τ = ${tau}, where Fx is the image itself or its gradient.</p>

<h2>The scan</h2>
<div class="card scan">
${figure("field.png", "A map of the magnetic field", markup`<b>Field.</b> ${millitesla(centerTesla)} at the center, and up to ${millitesla(spreadTesla)} stronger (red) or weaker (blue).`)}
${figure("phantom.png", "The Shepp-Logan phantom", markup`<b>Phantom.</b> ${size} × ${size} pixels over ${Math.round(1000 * fieldOfViewMeters)}&nbsp;mm. The empty lower half shows any aliasing.`)}
${figure("signal.png", "The magnitude of the signal", markup`<b>Signal.</b> ${angles} readouts (down) of ${samples} samples (across), ${Math.round(1e6 * dwellSeconds)} µs apart, with a signal-to-noise ratio of ${amplitudeSnr}.`)}
</div>

<h2>Results</h2>
<p>Each run reweights the penalty 10 times, and takes 10 conjugate gradient steps each time.
  <b class="gcgls">GCGLS</b> takes them on the image, and <b class="gcgme">GCGME</b> on the residual.
  A lower objective is better. The image error is ‖x − phantom‖ / ‖phantom‖.</p>
<div class="card">${table(comparisons)}</div>

<h2>Images and convergence</h2>
<p>Magnitudes are shown from black at 0 to white at ${WHITE}; the phantom's peak is 1.</p>
${comparisons.map(card)}

<footer><p>Made by <code>schur demo</code>, after de Leeuw den Bouter, van Gijzen and Remis, “Conjugate gradient variants for
  ℓp-regularized image reconstruction in low-field MRI”, SN Applied Sciences 1:1736, 2019.</p></footer>`
  return documentOf(TITLE, body)
}
