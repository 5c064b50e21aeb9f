// Rex is the language of a package's commands. Whether they were read natively or ran in CPython, they arrive here as
// operations, so their meaning is decided in one place.
//
// Each value is held twice: as an action, whose variables the shell will expand, and expanded here, for commands that
// read it back and for launches without a shell. The two agree unless `needsShell` says otherwise. Text that is marked
// literal is never expanded in either.
import { ownValue } from "../collections/records.ts"
import type { Settings } from "../config/table.ts"
import type { Variant } from "../package/package.ts"
import { escapeRegex } from "../python/patterns.ts"
import { type Environment, expandHome, expandVariables, type HomeOf, withChanges } from "../text/expand.ts"
import { quoted } from "../text/words.ts"
import { type Action, literal, type Operation, type Text } from "./operation.ts"

export interface InterpreterInputs {
  readonly parent: Environment
  readonly settings: Pick<Settings, "parent_variables" | "all_parent_variables" | "env_var_separators">
  readonly homeOf: HomeOf
  /** Folders that stay text wherever they appear in a value, whatever characters they hold. */
  readonly repositories: ReadonlyArray<string>
}

/** One change to a variable, and the package whose commands made it. */
export interface Change {
  readonly name: string
  readonly how: "set" | "reset" | "append" | "prepend" | "unset"
  /** What was set or added. */
  readonly value: string
  /** Whether the value before it was kept. */
  readonly extends: boolean
  readonly author: Variant | undefined
  readonly friends?: ReadonlyArray<string> | undefined
  /** Its place in the actions. */
  readonly at: number
}

const VARIABLE_NAME = /^[A-Za-z_]\w*$/
const ALIAS_NAME = /^[\w.+:@][\w.+:@-]*$/

/** Most values are one literal, and a large context has thousands. */
const isPlain = (text: Text): text is readonly [Text[number]] => text.length === 1 && text[0]?.[0] === true

/** The meaning of rex. It turns operations into shell actions, and tracks the values that commands read back. */
export class Interpreter {
  readonly actions: Array<Action> = []
  readonly changes: Array<Change> = []
  /** The package whose commands are running. */
  author: Variant | undefined
  /** What commands have set; undefined for what they have unset. */
  private readonly own = new Map<string, string | undefined>()
  private readonly protectedPaths: RegExp | undefined

  constructor(private readonly inputs: InterpreterInputs) {
    const special = inputs.repositories.filter((path) => /[$`]/.test(path)).sort((a, b) => b.length - a.length)
    this.protectedPaths = special.length > 0 ? new RegExp(`(${special.map(escapeRegex).join("|")})`) : undefined
  }

  get(name: string): string | undefined {
    return this.own.has(name) ? this.own.get(name) : ownValue(this.inputs.parent, name)
  }

  names(): Array<string> {
    const all = new Set([...Object.keys(this.inputs.parent), ...this.own.keys()])
    return [...all].filter((name) => this.get(name) !== undefined)
  }

  /** The variables that have been set, without those inherited. */
  environment(): Record<string, string> {
    return withChanges({}, this.differences())
  }

  /** The same, with null for each that has been unset. */
  differences(): Record<string, string | null> {
    // With no prototype V8 makes a hash table at once, and not a new shape for each of thousands of names.
    const values: Record<string, string | null> = Object.create(null)
    for (const [name, value] of this.own) values[name] = value ?? null
    return Object.setPrototypeOf(values, Object.prototype)
  }

  /** Whether the commands do more than set variables to values that are known here. */
  needsShell(): boolean {
    return (
      this.actions.some(({ op }) => op !== "set" && op !== "unset" && op !== "comment") ||
      this.changes.some(({ value }) => /[$`]/.test(value))
    )
  }

  /** The value that `text` has now, as far as that can be known without a shell. */
  expand(text: Text): string {
    return this.substitute(this.prepare(text))
  }

  apply(operation: Operation): void {
    if (operation.op === "command") this.actions.push(operation)
    else if (operation.op === "alias") {
      if (ALIAS_NAME.test(operation.name))
        this.actions.push({ op: "alias", name: operation.name, value: operation.value })
      else this.complain(`${quoted(operation.name)} cannot be the name of an alias`)
    } else if (!("name" in operation)) this.actions.push({ op: operation.op, value: this.prepare(operation.value) })
    else {
      const name = expandVariables(operation.name, (other) => this.get(other))
      if (!VARIABLE_NAME.test(name)) this.complain(`${quoted(name)} cannot be the name of a variable`)
      else if (operation.op === "unset") {
        this.own.set(name, undefined)
        this.actions.push({ op: "unset", name })
        this.changes.push({
          name,
          how: "unset",
          value: "",
          extends: false,
          author: this.author,
          at: this.actions.length - 1
        })
      } else {
        const friends = operation.op === "reset" ? operation.friends : undefined
        this.assign(name, operation.op as Change["how"], this.prepare(operation.value), friends)
      }
    }
  }

  private assign(name: string, how: Change["how"], value: Text, friends: Change["friends"]): void {
    const added = this.substitute(value)
    if (added.includes("\0")) {
      this.complain(`the value of ${name} holds a NUL character`)
      return
    }
    const current = how === "set" || how === "reset" ? undefined : this.listSoFar(name)
    this.changes.push({
      name,
      how,
      value: added,
      extends: current !== undefined,
      author: this.author,
      friends,
      at: this.actions.length
    })
    if (current === undefined) {
      this.own.set(name, added)
      this.actions.push({ op: "set", name, value })
      return
    }
    const separator = ownValue(this.inputs.settings.env_var_separators, name) ?? ":"
    // The shell extends its own value, which a sourced script may have changed.
    const own: Text[number] = [false, `\${${name}}`]
    const between: Text[number] = [true, separator]
    this.own.set(name, how === "append" ? current + separator + added : added + separator + current)
    this.actions.push({
      op: "set",
      name,
      value: how === "append" ? [own, between, ...value] : [...value, between, own]
    })
  }

  /** The first append or prepend starts a list afresh, unless the settings keep the inherited value. */
  private listSoFar(name: string): string | undefined {
    if (this.own.has(name)) return this.own.get(name)
    const { all_parent_variables, parent_variables } = this.inputs.settings
    return ((all_parent_variables || parent_variables.includes(name)) && this.get(name)) || undefined
  }

  /** Expands a leading `~`, and marks the home folder and the paths of repositories as literal. */
  private prepare(text: Text): Text {
    if (isPlain(text) || (!this.protectedPaths && !text[0]?.[1].startsWith("~"))) return text
    return text.flatMap(([isLiteral, part], i): Text => {
      if (isLiteral) return [[true, part]]
      const [tilde = ""] = (i === 0 && /^~[^/]*/.exec(part)) || []
      const home = expandHome(tilde, this.inputs.homeOf)
      const [start, rest] = home === tilde ? [[], part] : [literal(home), part.slice(tilde.length)]
      // The pattern captures, so the pieces at odd places are the paths.
      const pieces = this.protectedPaths ? rest.split(this.protectedPaths) : [rest]
      return [...start, ...pieces.map((piece, j) => [j % 2 === 1, piece] as const)]
    })
  }

  private substitute(text: Text): string {
    if (isPlain(text)) return text[0][1]
    let value = ""
    for (const part of text) value += part[0] ? part[1] : expandVariables(part[1], (name) => this.get(name))
    return value
  }

  /** As in rez, the environment is still entered, with a line on standard error. */
  private complain(problem: string): void {
    this.actions.push({ op: "error", value: literal(`reeve: warning: ${problem}, so it is left out`) })
  }
}
