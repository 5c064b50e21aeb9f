// Reads definitions and settings files without starting Python, so that a plain launch needs no second process.
//
// It gives the attributes that the worker would (runtime/python/reeve_worker/definitions.py), or else gives up on the
// whole file. It never guesses, and reports no error: a file that it is unsure of goes to CPython, which has the last
// word. Function bodies are only skipped over, so a syntax error in one shows when the function is used.
import { lineAt } from "../encoding/decode.ts"
import { attempt, type Cursor, NEEDS_CPYTHON } from "./cursor.ts"
import { atString, readItems, readLiteral, readQuoted, readString } from "./literal.ts"
import type { Attributes, Value } from "./value.ts"

const CODING_LINE = /^(?:[^\r\n]*(?:\r\n?|\n))??[ \t]*#[^\r\n]*?coding[:=][ \t]*([-\w.]+)/
const UP_TO_PUNCTUATION = /[^'"#\\\n()[\]{}]*/y
// Most statements of an installed definition. One match reads them several times quicker than the general reader.
const PLAIN_ASSIGNMENT = /([a-z]\w*) = (?:'([^'\\\n]*)'|([1-9]\d{0,14}))\n+/y
const HOOK_FUNCTION = /^(?:(?:pre_|post_|pre_build_|pre_test_)?commands|preprocess)$/
/** The one function that a settings file gives as a setting. */
export const SETTINGS_FUNCTION = /^package_preprocess_function$/
// Python's keywords, and the names whose meaning the reader takes for granted.
const RESERVED = new Set(
  `False None True and as assert async await break class continue def del elif else except finally for from global if
  import in is lambda nonlocal not or pass raise return try while with yield early include late scope`.split(/\s+/)
)

const NO_DECORATORS: ReadonlyArray<string> = []

const ordinaryName = (name: string): string => {
  if (RESERVED.has(name) || (name.startsWith("__") && name.endsWith("__"))) throw NEEDS_CPYTHON
  return name
}

const skipLogicalLine = (cursor: Cursor): void => {
  for (let depth = 0; ; ) {
    cursor.match(UP_TO_PUNCTUATION)
    const char = cursor.peek()
    if (depth < 0 || (cursor.done && depth > 0)) throw NEEDS_CPYTHON
    if (cursor.done || (char === "\n" && depth === 0)) return
    if (char === "#") cursor.skipComment()
    else if (char === "'" || char === '"') readQuoted(cursor)
    else {
      if ("([{".includes(char)) depth++
      else if (")]}".includes(char)) depth--
      cursor.at += char === "\\" ? 2 : 1
    }
  }
}

const readBody = (cursor: Cursor): string => {
  const start = cursor.at
  cursor.endLine()
  if (!cursor.nextIndent()) throw NEEDS_CPYTHON
  do {
    skipLogicalLine(cursor)
    cursor.endLine()
  } while (cursor.nextIndent())
  return cursor.text.slice(start, cursor.at)
}

const readFunction = (
  cursor: Cursor,
  attributes: Record<string, Value>,
  decorators: ReadonlyArray<string>,
  kept: RegExp
): void => {
  const { line } = cursor
  const name = ordinaryName(cursor.name())
  const parameters = readItems(cursor, "()", () => ordinaryName(cursor.name())).items
  if (new Set(parameters).size < parameters.length) throw NEEDS_CPYTHON
  cursor.expect(":")
  const body = readBody(cursor)
  const late = decorators.includes("late")
  if (late || kept.test(name)) {
    attributes[name] = { $type: "code", late, line, body: decorators.length > 0 ? null : body }
  } else delete attributes[name]
}

const readDecorators = (cursor: Cursor): Array<string> => {
  const decorators: Array<string> = []
  while (cursor.take("@")) {
    const name = cursor.name()
    const count = readItems(cursor, "()", readString).items.length
    cursor.endLine()
    if (!(name === "late" ? count === 0 : name === "include" && count > 0)) throw NEEDS_CPYTHON
    if (cursor.nextIndent() !== "") throw NEEDS_CPYTHON
    decorators.push(name)
  }
  return decorators
}

/** `with scope("config") as c:` over plain assignments, which is how rez installs a package's own settings. */
const readScope = (cursor: Cursor, attributes: Record<string, Value>): void => {
  cursor.expect("scope")
  const { items } = readItems(cursor, "()", readString)
  if (items.length !== 1 || items[0] !== "config" || "config" in attributes || cursor.name() !== "as")
    throw NEEDS_CPYTHON
  const alias = ordinaryName(cursor.name())
  cursor.expect(":")
  cursor.endLine()
  const settings: Record<string, Value> = {}
  cursor.block(() => {
    if (cursor.name() !== alias) throw NEEDS_CPYTHON
    cursor.expect(".")
    const key = ordinaryName(cursor.name())
    cursor.expect("=")
    settings[key] = readLiteral(cursor)
  })
  attributes.config = settings
}

const readPlainAssignment = (cursor: Cursor, attributes: Record<string, Value>): boolean => {
  PLAIN_ASSIGNMENT.lastIndex = cursor.at
  const found = PLAIN_ASSIGNMENT.exec(cursor.text)
  if (!found) return false
  attributes[ordinaryName(found[1] as string)] = found[2] ?? Number(found[3])
  cursor.at = PLAIN_ASSIGNMENT.lastIndex
  return true
}

/** `scoped` and the result say whether a `with scope` has been read, which a later `config` would not replace. */
const readStatement = (cursor: Cursor, attributes: Record<string, Value>, scoped: boolean, kept: RegExp): boolean => {
  if (!scoped && readPlainAssignment(cursor, attributes)) return false
  if (atString(cursor)) {
    readString(cursor)
    cursor.endLine()
    return scoped
  }
  const decorators = cursor.peek() === "@" ? readDecorators(cursor) : NO_DECORATORS
  const name = cursor.name()
  if (name === "def") readFunction(cursor, attributes, decorators, kept)
  else if (decorators.length > 0 || (scoped && name === "config")) throw NEEDS_CPYTHON
  else if (name === "with") readScope(cursor, attributes)
  else {
    cursor.expect("=")
    const value = readLiteral(cursor)
    cursor.endLine()
    if (!ordinaryName(name).startsWith("__")) attributes[name] = value
  }
  return scoped || name === "with"
}

/** The attributes up to the first statement that needs CPython, and where that starts. */
const readStatements = (
  text: string,
  kept = HOOK_FUNCTION
): { readonly attributes: Attributes; readonly stoppedAt: number | undefined } => {
  const attributes: Record<string, Value> = {}
  let start = 0
  let scoped = false
  const finished = attempt(text, (cursor) => {
    for (let indent = cursor.nextIndent(); indent !== undefined; indent = cursor.nextIndent()) {
      start = cursor.at
      if (indent !== "") throw NEEDS_CPYTHON
      scoped = readStatement(cursor, attributes, scoped, kept)
    }
    return true
  })
  return { attributes, stoppedAt: finished ? undefined : start }
}

/** The encoding that a Python file's coding line names, unless that is UTF-8. */
export const declaredEncoding = (text: string): string | undefined => {
  const encoding = CODING_LINE.exec(text)?.[1]
  return encoding === undefined || /^utf-?8$/i.test(encoding) ? undefined : encoding
}

/**
 * Reads a Python file that has only literals and functions at its top level, and keeps function bodies as text.
 * Undefined means that CPython has to run the file. `kept` names the functions that count without a decorator.
 */
export const readModule = (text: string, kept = HOOK_FUNCTION): Attributes | undefined => {
  if (text.includes("\f") || text.includes("\0") || declaredEncoding(text)) return undefined
  const { attributes, stoppedAt } = readStatements(text, kept)
  return stoppedAt === undefined ? attributes : undefined
}

/** The first line for which `readModule` needs CPython. */
export const firstComputedLine = (text: string): number =>
  lineAt(text.replace(/\r\n/g, "\n"), readStatements(text).stoppedAt ?? 0)

/** The text of the function at `line`, with its decorators, moved to the first column. */
export const functionSource = (text: string, line: number): string | undefined => {
  const lines = text.split(/\r\n?|\n/)
  let first = line - 1
  while (/^\s*@/.test(lines[first - 1] ?? "")) first--
  return attempt(lines.slice(first).join("\n"), (cursor) => {
    const indent = cursor.nextIndent() ?? ""
    let end = 0
    let isHeading = true
    for (let next: string | undefined = indent; next !== undefined; next = cursor.nextIndent()) {
      if (!isHeading && next.length <= indent.length) break
      const start = cursor.text.slice(cursor.at + next.length, cursor.at + next.length + 4)
      if (isHeading && !/^(?:@|def\s)/.test(start)) throw NEEDS_CPYTHON
      isHeading &&= start.startsWith("@")
      skipLogicalLine(cursor)
      end = cursor.at
      cursor.endLine()
    }
    return cursor.text.slice(0, end).replace(new RegExp(`^${indent}`, "gm"), "")
  })
}
