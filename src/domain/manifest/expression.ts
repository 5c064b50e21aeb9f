// Evaluates the conditions and assignments that manifests commonly have, so that reading one starts no Python.
// An answer given here is the one that CPython would give. Anything doubtful, and anything that would raise, is given up
// whole and left to CPython.
import { ownValue } from "../collections/records.ts"
import { attempt, type Cursor, NEEDS_CPYTHON } from "../python/cursor.ts"
import { atString, readItems, readString } from "../python/literal.ts"
import { isList, isSpecial, type Value } from "../python/value.ts"
import type { Environment } from "../text/expand.ts"

export type Names = Readonly<Record<string, Value>>

export interface Machine {
  readonly environment: Environment
  /** As `sys.platform`. */
  readonly platform: string
  readonly hostname: string
}

/** Evaluation waits, since `a and b` must not look at `b` when `a` is false. */
type Lazy = () => Value

const ENVIRON: Value = { $type: "object", shown: "os.environ" }
const MODULES = ["os", "sys", "re", "fnmatch", "socket"]
const CONSTANTS: Names = { True: true, False: false, None: null }

export const platformNames = ({ platform }: Machine): Names => ({
  LINUX: platform === "linux",
  OSX: platform === "darwin",
  MACOS: platform === "darwin"
})

const giveUp = (): never => {
  throw NEEDS_CPYTHON
}
const text = (value: Value | undefined): string => (typeof value === "string" ? value : giveUp())
const ascii = (value: Value): string => (/^[ -~]*$/.test(text(value)) ? text(value) : giveUp())
const itemsOf = (value: Value) => {
  if (isList(value)) return value
  return isSpecial(value, "tuple") ? value.items : giveUp()
}
const isTrue = (value: Value): boolean =>
  typeof value === "object" && value !== null ? itemsOf(value).length > 0 : !!value
const scalar = (value: Value) => {
  if (typeof value === "boolean") return Number(value)
  return typeof value === "object" && value ? giveUp() : value
}
const isEqual = (a: Value, b: Value): boolean => scalar(a) === scalar(b)
const affixes = (value: Value = null) => (isSpecial(value, "tuple") ? value.items : [value]).map(text)

const METHODS: Readonly<Record<string, (subject: Value, args: ReadonlyArray<Value>) => Value>> = {
  "startswith/1": (subject, [affix]) => affixes(affix).some((each) => text(subject).startsWith(each)),
  "endswith/1": (subject, [affix]) => affixes(affix).some((each) => text(subject).endsWith(each)),
  "lower/0": (subject) => ascii(subject).toLowerCase(),
  "upper/0": (subject) => ascii(subject).toUpperCase(),
  "strip/0": (subject) => ascii(subject).trim(),
  "split/1": (subject, [separator]) => text(subject).split(text(separator) || giveUp())
}

class Reader {
  constructor(
    private readonly cursor: Cursor,
    private readonly names: Names,
    private readonly machine: Machine
  ) {}

  disjunction(): Lazy {
    return this.chain("or", true, () => this.chain("and", false, () => this.negation()))
  }

  private keyword(pattern: string): boolean {
    const found = this.cursor.match(new RegExp(`${pattern}\\b`, "y")) !== undefined
    this.cursor.skipSpace()
    return found
  }

  private chain(word: string, stopsAt: boolean, operand: () => Lazy): Lazy {
    const first = operand()
    const rest = [] as Array<Lazy>
    while (this.keyword(word)) rest.push(operand())
    return () => rest.reduce((value, next) => (isTrue(value) === stopsAt ? value : next()), first())
  }

  private negation(): Lazy {
    let count = 0
    while (this.keyword("not")) count++
    const operand = this.comparison()
    return count === 0 ? operand : () => isTrue(operand()) === (count % 2 === 0)
  }

  private comparison(): Lazy {
    const left = this.called(this.atom())
    const binary = (test: (a: Value, b: Value) => boolean, expected: boolean): Lazy => {
      const right = this.called(this.atom())
      return () => test(left(), right()) === expected
    }
    const isIn = (item: Value, whole: Value) => {
      if (whole === ENVIRON) return Object.hasOwn(this.machine.environment, text(item))
      return typeof whole === "string" ? whole.includes(text(item)) : itemsOf(whole).some((each) => isEqual(item, each))
    }
    const isNone = (a: Value, b: Value) => (b === null ? a === null : giveUp())
    if (this.cursor.take("==")) return binary(isEqual, true)
    if (this.cursor.take("!=")) return binary(isEqual, false)
    if (this.keyword("in")) return binary(isIn, true)
    if (this.keyword("not\\s+in")) return binary(isIn, false)
    if (this.keyword("is\\s+not")) return binary(isNone, false)
    return this.keyword("is") ? binary(isNone, true) : left
  }

  private list(brackets: string) {
    const { items, bare } = readItems(this.cursor, brackets, () => this.disjunction())
    return { bare, values: () => items.map((item) => item()) }
  }

  private variable(): Lazy {
    const { values } = this.list("()")
    return () => {
      const [name, fallback = null, extra] = values()
      return extra === undefined ? (ownValue(this.machine.environment, text(name)) ?? fallback) : giveUp()
    }
  }

  private called(first: Lazy): Lazy {
    const steps: Array<(subject: Value) => Value> = []
    for (let next = this.cursor.peek(); next === "." || next === "["; next = this.cursor.peek()) {
      const method = this.cursor.take(".") ? this.cursor.name() : undefined
      const { values, bare } = this.list(method ? "()" : "[]")
      steps.push((subject) => {
        const args = values()
        if (method) return (ownValue(METHODS, `${method}/${args.length}`) ?? giveUp)(subject, args)
        if (!bare) return giveUp()
        if (subject === ENVIRON) return ownValue(this.machine.environment, text(args[0])) ?? giveUp()
        return (typeof args[0] === "number" ? itemsOf(subject)[args[0]] : undefined) ?? giveUp()
      })
    }
    return () => steps.reduce((subject, step) => step(subject), first())
  }

  private atom(): Lazy {
    const { cursor, machine } = this
    const constant = (value: Value) => () => value
    if (atString(cursor)) return constant(readString(cursor))
    if (cursor.peek() === "[") return this.list("[]").values
    if (cursor.peek() === "(") {
      const { values, bare } = this.list("()")
      return () => (bare ? (values()[0] as Value) : { $type: "tuple", items: values() })
    }
    if (this.keyword("os\\.(?:environ\\.get|getenv)")) return this.variable()
    if (this.keyword("os\\.environ")) return constant(ENVIRON)
    if (this.keyword("sys\\.platform")) return constant(machine.platform)
    if (this.keyword("os\\.name")) return constant("posix")
    if (cursor.take("socket.gethostname()")) return constant(machine.hostname)
    const number = cursor.match(/(?:0|[1-9]\d{0,14})(?![\w.])/y)
    cursor.skipSpace()
    if (number) return constant(Number(number))
    const name = cursor.name()
    const known = Object.hasOwn(CONSTANTS, name) ? CONSTANTS : this.names
    return Object.hasOwn(known, name) ? constant(known[name] as Value) : giveUp()
  }
}

const evaluate = (cursor: Cursor, names: Names, machine: Machine): Value => {
  const value = new Reader(cursor, names, machine).disjunction()
  return cursor.done ? value() : giveUp()
}

/** Undefined when it is for Python to say. */
export const testCondition = (code: string, names: Names, machine: Machine): boolean | undefined =>
  attempt(code, (cursor) => isTrue(evaluate(cursor, names, machine)))

/** The name and value that `NAME = EXPRESSION` gives. Undefined when it is for Python to say. */
export const runAssignment = (code: string, names: Names, machine: Machine): Names | undefined =>
  attempt(code, (cursor) => {
    const name = cursor.name()
    if (MODULES.includes(name) || name.startsWith("__") || Object.hasOwn(CONSTANTS, name)) giveUp()
    cursor.expect("=")
    const value = evaluate(cursor, names, machine)
    return JSON.stringify(value).includes('"$type":"object"') ? giveUp() : { [name]: value }
  })
