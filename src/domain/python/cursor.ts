/** Thrown inside the strict readers on anything that they are not sure of. It never leaves `attempt`. */
export const NEEDS_CPYTHON = Symbol("needs CPython")

/** Runs a strict reader over Python text, and gives undefined when that text must go to CPython. */
export const attempt = <A>(text: string, read: (cursor: Cursor) => A): A | undefined => {
  try {
    return read(new Cursor(text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text))
  } catch (thrown) {
    if (thrown === NEEDS_CPYTHON) return undefined
    throw thrown
  }
}

const NAME = /[A-Za-z_]\w*/y
const SPACE = 32
const TAB = 9
const NEWLINE = 10
const HASH = 35
const BACKSLASH = 92

/** A position in Python source, with the rules for what separates tokens. */
export class Cursor {
  at = 0
  /** Open brackets. Inside them, line ends and comments are white space. */
  depth = 0

  private counted = { at: 0, line: 1 }

  constructor(readonly text: string) {}

  get done(): boolean {
    return this.at >= this.text.length
  }

  /** Counted on from the last time, so that a file of many functions stays linear. */
  get line(): number {
    const { at, line } = this.counted
    this.counted = { at: this.at, line: line + this.text.slice(at, this.at).split("\n").length - 1 }
    return this.counted.line
  }

  peek(): string {
    return this.text.charAt(this.at)
  }

  match(sticky: RegExp): string | undefined {
    sticky.lastIndex = this.at
    if (!sticky.test(this.text)) return undefined
    const start = this.at
    this.at = sticky.lastIndex
    return this.text.slice(start, this.at)
  }

  skipSpace(): void {
    const { text } = this
    while (this.at < text.length) {
      const code = text.charCodeAt(this.at)
      if (code === SPACE || code === TAB || (code === NEWLINE && this.depth > 0)) this.at++
      else if (code === HASH) this.skipComment()
      else if (code === BACKSLASH && text.charCodeAt(this.at + 1) === NEWLINE && this.at + 2 < text.length) this.at += 2
      else return
    }
  }

  skipComment(): void {
    const end = this.text.indexOf("\n", this.at)
    this.at = end < 0 ? this.text.length : end
  }

  /** Takes `token` and the space after it, if it is next. */
  take(token: string): boolean {
    if (!this.text.startsWith(token, this.at)) return false
    this.at += token.length
    this.skipSpace()
    return true
  }

  expect(token: string): void {
    if (!this.take(token)) throw NEEDS_CPYTHON
  }

  open(bracket: string): void {
    this.depth++
    this.expect(bracket)
  }

  close(bracket: string): void {
    this.depth--
    this.expect(bracket)
  }

  name(): string {
    const name = this.match(NAME)
    if (name === undefined) throw NEEDS_CPYTHON
    this.skipSpace()
    return name
  }

  endLine(): void {
    if (!this.done && this.text.charCodeAt(this.at++) !== NEWLINE) throw NEEDS_CPYTHON
  }

  /** From the start of a line, goes to the start of the next that holds code, and gives its indentation. */
  nextIndent(): string | undefined {
    const { text } = this
    for (let at = this.at; at < text.length; at++) {
      const code = text.charCodeAt(at)
      if (code === NEWLINE) this.at = at + 1
      else if (code === HASH) {
        this.skipComment()
        at = this.at - 1
      } else if (code !== SPACE && code !== TAB) return text.slice(this.at, at)
    }
    this.at = text.length
    return undefined
  }

  /** Reads each line of an indented block with `statement`, and stops at the next line in the first column. */
  block(statement: () => void): void {
    const first = this.nextIndent()
    if (!first) throw NEEDS_CPYTHON
    for (let indent: string | undefined = first; indent; indent = this.nextIndent()) {
      if (indent !== first) throw NEEDS_CPYTHON
      this.at += indent.length
      statement()
      this.endLine()
    }
  }
}
