import { expect, test } from "vitest"
import { decodeText } from "../../src/io/text.ts"

const text = '{ "é": "😀" }\r\n'
const utf16 = (content) => Buffer.from(content, "utf16le")

test.each([
  ["UTF-8", Buffer.from(text)],
  ["UTF-8 with a mark", Buffer.from(`\uFEFF${text}`)],
  ["UTF-8 with two marks", Buffer.from(`\uFEFF\uFEFF${text}`)],
  ["UTF-16LE", utf16(`\uFEFF${text}`)],
  ["UTF-16BE", utf16(`\uFEFF${text}`).swap16()],
  ["UTF-16LE without a mark", utf16(text)],
  ["UTF-16BE without a mark", utf16(text).swap16()],
])("reads %s", (_, bytes) => expect(decodeText(bytes)).toBe(text))

test("reads an empty file", () => expect(decodeText(new Uint8Array())).toBe(""))

test.each([
  ["a code page", Buffer.from("a\nbé!", "latin1"), "line 2, column 2: the text is not valid UTF-8."],
  ["cut UTF-16", utf16("\uFEFFab").subarray(0, -1), "line 1, column 2: the text is not valid UTF-16LE."],
  ["UTF-32LE", Uint8Array.of(0xff, 0xfe, 0, 0, 65, 0, 0, 0), "UTF-32"],
  ["UTF-32BE", Uint8Array.of(0, 0, 0xfe, 0xff, 0, 0, 0, 65), "UTF-32"],
])("refuses %s", (_, bytes, message) => expect(() => decodeText(bytes)).toThrow(message))
