import fc from "fast-check"
import { expect, test } from "vitest"
import { FormatError } from "../../src/io/error.ts"
import { parseJson } from "../../src/io/json/parse.ts"
import { printJson } from "../../src/io/json/print.ts"

const parse = (text) => parseJson(text, { depth: 100, lists: 1000, objects: 1000 })

test("reads what JSON.parse reads, and what it printed", () =>
  fc.assert(
    fc.property(fc.jsonValue({ stringUnit: "binary" }), (value) => {
      const text = JSON.stringify(value, null, "\t")
      expect(JSON.stringify(parse(text), null, "\t")).toBe(text)
      expect(JSON.stringify(parse(printJson(value, Infinity)), null, "\t")).toBe(text)
    }),
    { seed: 1, numRuns: 300 },
  ))

test("accepts no more and no less than JSON.parse", () => {
  const pieces = fc.constantFrom(...'[]{},:"\\-+.eE01 \n', "true", "null", '"a"', "\\u00e9")
  fc.assert(
    fc.property(fc.array(pieces, { maxLength: 5 }), (parts) => {
      const text = parts.join("")
      let expected
      try {
        expected = JSON.parse(text)
      } catch {
        return void expect(() => parse(text)).toThrow(FormatError)
      }
      expect(parse(text)).toEqual(expected)
    }),
    { seed: 1, numRuns: 3000 },
  )
})

test.each([
  ["", "line 1, column 1: expected a value, but found the end of the text."],
  ['{\r\n "a": 1\r\n "b": 2 }', 'line 3, column 2: expected "," or "}", but found a double quote.'],
  ["[1,\r2,\n]", 'line 2, column 2: JSON allows no comma before "]".'],
  ['{ "a": [{ "b": 1,\n "\\u0062": 2 }] }', "line 2, column 2: a[0].b is given twice."],
  ['["😀", x]', 'line 1, column 7: expected a value, but found "x".'],
  ["{} {}", 'line 1, column 4: expected the end of the text, but found "{".'],
  ["{ // why\n}", "JSON has no comments."],
  ["{ “a”: 1 }", "Use straight double quotes."],
  ["[\u00a01]", "found the character U+00A0."],
  ["[.5]", 'found ".5". Numbers look like 0.5'],
  ["[01]", 'found "01".'],
  ["[True]", "lower case"],
  ["[Infinity]", "JSON has only finite numbers."],
  ["[1e999]", "beyond the range of float64"],
  ['["C:\\data"]', "line 1, column 5: a backslash starts no known escape."],
  ['["open', "expected a closing double quote, but found the end of the text."],
  [`[${"[],".repeat(1000)}0]`, "more lists than the limit of 1000."],
])("refusal %#", (text, message) => expect(() => parse(text)).toThrow(message))

test("printing stops at its limit", () => expect(() => printJson(new Float64Array(100), 50)).toThrow(/limit of 50/))
