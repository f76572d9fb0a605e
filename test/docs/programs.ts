/** The `ts` blocks of a page. One that starts with "// … continued" is a part of the program before it. */
export const programsIn = (text) =>
  [...text.matchAll(/^```ts\n(.*?)^```/gms)].reduce(
    (programs, [, code]) =>
      code.startsWith("// … continued") ? programs.with(-1, programs.at(-1) + code) : [...programs, code],
    [],
  )
