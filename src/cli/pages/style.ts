import { markup } from "./html.ts"

export const style = markup`<style>
:root { color-scheme: light dark; --ink: #1b2230; --soft: #566074; --rule: #dfe3ea; --paper: #f6f7f9; --card: #fff;
  --gcgls: #b9520a; --gcgme: #1565c0 }
@media (prefers-color-scheme: dark) {
  :root { --ink: #e8ebf1; --soft: #a2abbc; --rule: #303746; --paper: #12151c; --card: #1a1f29; --gcgls: #f6a355; --gcgme: #6db3ff }
}
body { max-width: 62rem; margin: 0 auto; padding: 3rem 1.25rem; font: 1rem/1.55 system-ui, sans-serif;
  color: var(--ink); background: var(--paper) }
h1 { margin: 0 0 0.75rem; font-size: 2.1rem; line-height: 1.2; letter-spacing: -0.02em }
h2 { margin: 2.75rem 0 0.75rem; font-size: 1.35rem }
h3 { grid-column: 1 / -1; margin: 0; font-size: 1.05rem }
p { max-width: 46rem; color: var(--soft) }
.formula { font: italic 1.2rem/1.5 Georgia, serif; color: var(--ink) }
.card { display: grid; gap: 0.75rem 1.25rem; margin: 1rem 0; padding: 1.25rem; overflow-x: auto;
  border: 1px solid var(--rule); border-radius: 0.6rem; background: var(--card) }
.scan { grid-template-columns: 1fr 1fr 1.403fr }
.comparison { grid-template-columns: 1fr 1fr 1.48fr }
@media (max-width: 44rem) {
  .scan, .comparison { grid-template-columns: 1fr 1fr }
  .scan > :last-child, .comparison > :last-child { grid-column: 1 / -1 }
}
figure { margin: 0 }
img, svg { display: block; width: 100% }
img { border-radius: 0.3rem; image-rendering: pixelated }
figcaption { margin-top: 0.5rem; font-size: 0.875rem; color: var(--soft) }
b { color: var(--ink) }
.gcgls { color: var(--gcgls) }
.gcgme { color: var(--gcgme) }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; white-space: nowrap }
th, td { padding: 0.3rem 0.6rem; text-align: left }
:is(th, td):nth-child(n + 3) { text-align: right }
tbody { border-top: 1px solid var(--rule) }
text { font-size: 13px; fill: var(--soft) }
circle { fill: currentColor }
.rule { stroke: var(--rule) }
.axis { stroke: var(--soft) }
.curve { fill: none; stroke: currentColor; stroke-width: 2 }
.gcgls .curve { stroke-dasharray: 5 3 }
h1, code, li, .gallery { overflow-wrap: anywhere }
.pair { grid-template-columns: 1fr 1fr }
.three { grid-template-columns: 1fr 1fr 1fr }
.facts { white-space: normal }
.facts th { width: 9rem }
.gallery { display: grid; grid-template-columns: repeat(auto-fill, minmax(12rem, 1fr)); gap: 1rem }
.gallery .card { margin: 0; padding: 0.75rem; align-content: start }
.gallery img { aspect-ratio: 1; object-fit: contain; background: #000 }
ul { margin: 0.25rem 0 0; padding: 0; list-style: none }
.warnings, .failure { color: var(--gcgls) }
.failure { font-weight: 600 }
a { color: var(--gcgme) }
footer { margin-top: 2.5rem; font-size: 0.875rem }
</style>`
