/** What the command's pages share. Each needs no other file, and runs no script. */
import { encode } from "fast-png"
import type { Picture } from "../../io/png/montage.ts"
import { type Html, markup } from "./html.ts"
import { style } from "./style.ts"

/** By this a page is known as one that may be replaced. */
export const GENERATOR = '<meta name="generator" content="schur">'

export const pngAddress = (picture: Picture): string =>
  `data:image/png;base64,${Buffer.from(encode({ ...picture, depth: 8, channels: 1 })).toString("base64")}`

export const documentOf = (title: string, body: Html): Uint8Array =>
  new TextEncoder().encode(
    markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="generator" content="schur">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>${title}</title>
<link rel="icon" href="data:,">
${style}
</head>
<body>
<h1>${title}</h1>
${body}
</body>
</html>
`.text,
  )

export const listOf = (messages: ReadonlyArray<{ readonly message: string }>, kind: string): Html =>
  markup`<ul class="${kind}">${messages.map(({ message }) => markup`<li>${message}</li>`)}</ul>`
