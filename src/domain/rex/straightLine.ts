// Recognises commands that are only calls with literal arguments, so that they run without Python.
import type { Variant } from "../package/package.ts"
import { attempt, type Cursor, NEEDS_CPYTHON } from "../python/cursor.ts"
import { atString, readItems, readString } from "../python/literal.ts"
import { expandBraces } from "./braces.ts"
import { expandable, literal, type Operation, type Text } from "./operation.ts"

const INTEGER = /(?:[1-9]\d*|0)(?![\w.])/y
// `env` is a mapping, so a lower-case attribute may be one of its methods.
const SURELY_A_VARIABLE = /^[A-Z]\w*$|^_[A-Z]\w*$/
const METHODS = new Map<string, "set" | "append" | "prepend">([
  ["set", "set"],
  ["append", "append"],
  ["prepend", "prepend"]
])
const NAMED_CALLS = new Map<string, "set" | "reset" | "append" | "prepend" | "alias">([
  ["setenv", "set"],
  ["resetenv", "reset"],
  ["appendenv", "append"],
  ["prependenv", "prepend"],
  ["alias", "alias"]
])

class Reader {
  readonly operations: Array<Operation> = []

  constructor(
    private readonly cursor: Cursor,
    private readonly variant: Variant
  ) {}

  statement(): void {
    const { cursor } = this
    if (atString(cursor)) {
      readString(cursor)
      return
    }
    const name = cursor.name()
    if (name !== "pass") this.operations.push(name === "env" ? this.variable() : this.call(name))
  }

  private variable(): Operation {
    const { cursor } = this
    const byAttribute = cursor.take(".")
    const name = byAttribute
      ? cursor.name()
      : this.only(
          readItems(cursor, "[]", () => this.formatted()),
          true
        )
    if (byAttribute && !SURELY_A_VARIABLE.test(name)) throw NEEDS_CPYTHON
    if (cursor.take("=")) return { op: "set", name, value: this.value() }
    cursor.expect(".")
    const method = cursor.name()
    const values = readItems(cursor, "()", () => this.value())
    if (method === "unset" && values.items.length === 0) return { op: "unset", name }
    const op = METHODS.get(method)
    if (!op) throw NEEDS_CPYTHON
    return { op, name, value: this.only(values) }
  }

  private call(callee: string): Operation {
    const { cursor } = this
    if (callee === "command") return { op: "command", line: this.only(readItems(cursor, "()", readString)) }
    if (callee === "unsetenv") return { op: "unset", name: this.only(readItems(cursor, "()", () => this.formatted())) }
    const values = readItems(cursor, "()", () => this.value())
    if (callee === "info" || callee === "error" || callee === "comment" || callee === "source") {
      return { op: callee, value: this.only(values) }
    }
    const op = NAMED_CALLS.get(callee)
    const [[key] = [], value, ...more] = values.items
    if (!op || !key || key[0] || !value || more.length > 0) throw NEEDS_CPYTHON
    return { op, name: key[1], value }
  }

  private value(): Text {
    const { cursor } = this
    if (atString(cursor)) return expandable(this.formatted())
    const number = cursor.match(INTEGER)
    cursor.skipSpace()
    if (number !== undefined) return expandable(number)
    if (cursor.name() !== "literal") throw NEEDS_CPYTHON
    return literal(this.only(readItems(cursor, "()", readString)))
  }

  private formatted(): string {
    const text = expandBraces(readString(this.cursor), this.variant)
    if (text === undefined) throw NEEDS_CPYTHON
    return text
  }

  private only<A>({ items, bare }: { items: Array<A>; bare: boolean }, mustBeBare = false): A {
    if (items.length !== 1 || (mustBeBare && !bare)) throw NEEDS_CPYTHON
    return items[0] as A
  }
}

/** `code` is a function's body or a string of commands. Undefined means that CPython has to run it. */
export const readStraightLine = (code: string, variant: Variant): Array<Operation> | undefined =>
  attempt(code, (cursor) => {
    const reader = new Reader(cursor, variant)
    const first = cursor.nextIndent()
    for (let indent = first; indent !== undefined; indent = cursor.nextIndent()) {
      if (indent !== first) throw NEEDS_CPYTHON
      cursor.at += indent.length
      reader.statement()
      cursor.endLine()
    }
    return reader.operations
  })
