/** Strict JSON. `JSON.parse` would keep the last of two equal keys, has no limits, and does not always say where it failed. */
import { refuse } from "../error.ts"
import { positionOf } from "../text.ts"
import { quote, showPath } from "./json.ts"

export interface JsonLimits {
  /** Of lists and objects inside each other. */
  readonly depth: number
  readonly lists: number
  readonly objects: number
}

const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\w.])/y
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y
const WORD = /[\w.+-]{1,40}/y
const LITERALS = new Map<string, unknown>([
  ["true", true],
  ["false", false],
  ["null", null],
])

/** Advice for what people and other programs write in place of JSON. */
const HINTS: ReadonlyArray<readonly [RegExp, string]> = [
  [/^[/#]/, "JSON has no comments."],
  [/^['‘’“”]/, "Use straight double quotes."],
  [/^-?(Infinity|NaN)$/, "JSON has only finite numbers."],
  [/^(True|False)$/, "Write it in lower case."],
  [/^[+-]?[.\d]/, "Numbers look like 0.5, -2 and 1e-3, with commas between them."],
]

class Parser {
  private at = 0
  private readonly path: Array<string | number> = []
  private readonly counts = { lists: 0, objects: 0 }
  constructor(
    private readonly text: string,
    private readonly limits: JsonLimits,
  ) {}

  document(): unknown {
    const value = this.value()
    return this.peek() === undefined ? value : this.expected("the end of the text")
  }

  private fail(message: string, at = this.at): never {
    return refuse(`${positionOf(this.text, at)}: ${message}`)
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at
    return pattern.test(this.text) ? this.text.slice(this.at, pattern.lastIndex) : undefined
  }

  private expected(what: string): never {
    const code = this.text.codePointAt(this.at)
    if (code === undefined) return this.fail(`expected ${what}, but found the end of the text.`)
    const token = this.match(WORD) ?? String.fromCodePoint(code)
    const invisible = /[\p{C}\p{Z}]/u.test(token)
    const found = invisible ? `the character U+${code.toString(16).toUpperCase().padStart(4, "0")}` : quote(token)
    const hint = HINTS.find(([pattern]) => pattern.test(token))
    return this.fail(
      `expected ${what}, but found ${token === '"' ? "a double quote" : found}.${hint ? ` ${hint[1]}` : ""}`,
    )
  }

  /** The next character that is not white space. */
  private peek(): string | undefined {
    for (; ; this.at++) {
      const next = this.text[this.at]
      if (next !== " " && next !== "\n" && next !== "\r" && next !== "\t") return next
    }
  }

  private take(character: string): boolean {
    if (this.peek() !== character) return false
    this.at++
    return true
  }

  private value(): unknown {
    const next = this.peek()
    if (next === "{") return this.object()
    if (next === "[") return this.list()
    if (next === '"') return this.string()
    const digits = this.match(NUMBER)
    const token = digits ?? this.match(WORD) ?? ""
    const value = digits ? Number(digits) : LITERALS.get(token)
    if (value === undefined) this.expected("a value")
    if (digits && !Number.isFinite(value)) this.fail(`the number ${quote(digits)} is beyond the range of float64.`)
    this.at += token.length
    return value
  }

  private string(): string {
    const start = this.at++
    while (this.text[this.at] !== '"') {
      if (this.text[this.at] === "\\")
        this.at += (
          this.match(ESCAPE) ?? this.fail("a backslash starts no known escape. In a path, write / instead.")
        ).length
      else if (this.text.charCodeAt(this.at) >= 32) this.at++
      else this.expected("a closing double quote")
    }
    return JSON.parse(this.text.slice(start, ++this.at)) as string
  }

  private members(kind: "lists" | "objects", close: string, member: () => void): void {
    const { limits } = this
    if (this.path.length >= limits.depth) this.fail(`the nesting is deeper than the limit of ${limits.depth} levels.`)
    if (++this.counts[kind] > limits[kind]) this.fail(`there are more ${kind} than the limit of ${limits[kind]}.`)
    this.at++
    if (this.take(close)) return
    for (member(); this.take(","); member()) {
      const comma = this.at - 1
      if (this.peek() === close) this.fail(`JSON allows no comma before "${close}".`, comma)
    }
    if (!this.take(close)) this.expected(`"," or "${close}"`)
  }

  private valueAt(key: string | number): unknown {
    this.path.push(key)
    const value = this.value()
    this.path.pop()
    return value
  }

  private list(): Array<unknown> {
    const items: Array<unknown> = []
    this.members("lists", "]", () => items.push(this.valueAt(items.length)))
    return items
  }

  private object(): Record<string, unknown> {
    // Without a prototype, "__proto__" is a key like any other.
    const object: Record<string, unknown> = Object.create(null)
    this.members("objects", "}", () => {
      if (this.peek() !== '"') this.expected("a key in double quotes")
      const start = this.at
      const key = this.string()
      if (key in object) this.fail(`${showPath([...this.path, key])} is given twice.`, start)
      if (!this.take(":")) this.expected('":"')
      object[key] = this.valueAt(key)
    })
    return object
  }
}

export const parseJson = (text: string, limits: JsonLimits): unknown => new Parser(text, limits).document()
