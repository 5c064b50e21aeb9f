// The variables that `exec` sets.

import { ownValue, sortedEntries } from "../collections/records.ts"
import { expandValue, type Variables } from "../manifest/variables.ts"
import { expandable, literal, type Operation } from "../rex/operation.ts"
import { assignmentFor } from "../shell/assignment.ts"
import type { Environment } from "../text/expand.ts"
import { absolutePath } from "../text/path.ts"
import { linesText } from "../text/words.ts"

/** Marks where the caller's own value goes. No real value holds it. */
const INHERITED = "\0"

/** Builds up changes to the caller's variables. */
export class Runtime {
  private readonly values = new Map<string, string>()

  constructor(private readonly inherited: Environment) {}

  set(name: string, value: string): void {
    this.values.set(name, value)
  }

  prepend(name: string, folders: ReadonlyArray<string>): void {
    if (folders.length > 0) this.set(name, [...new Set([...folders, this.soFar(name)].filter(Boolean))].join(":"))
  }

  /** Parts that start with a dot are relative to `folder`, and `@` is the value so far. */
  apply(variables: Variables, folder: string): void {
    for (const [name, written] of Object.entries(variables)) {
      const soFar = this.soFar(name)
      const expansion = { environment: { ...this.inherited, ...this.changes() }, prefixes: {} }
      // An empty entry of a search path would mean the working folder.
      const parts = written.split(":").filter((part) => part !== "@" || soFar !== "")
      const resolved = parts.map((part) => {
        const expanded = expandValue(part, expansion, soFar)
        return /^\.\.?(?:\/|$)/.test(part) ? absolutePath(folder, expanded) : expanded
      })
      this.set(name, resolved.join(":"))
    }
  }

  /** An entry that was put before the inherited value leaves it, so that nested runs pile up nothing. */
  changes(): Record<string, string> {
    const resolve = (name: string, value: string) => {
      const before = value.includes(`:${INHERITED}`)
        ? (value.split(INHERITED)[0] as string).split(":").slice(0, -1)
        : []
      const rest = (ownValue(this.inherited, name) ?? "")
        .split(":")
        .filter((entry) => !before.includes(entry))
        .join(":")
      return value.replaceAll(rest ? INHERITED : `:${INHERITED}`, () => rest)
    }
    return Object.fromEntries([...this.values].map(([name, value]) => [name, resolve(name, value)]))
  }

  /** The same, for a shell that has run packages' commands. */
  operations(): Array<Operation> {
    return [...this.values].map(([name, value]) => ({
      op: "set",
      name,
      value: value
        .split(INHERITED)
        .flatMap((part, i) => [...(i > 0 ? expandable(`\${${name}}`) : []), ...literal(part)])
    }))
  }

  /** As code for a shell, in which the inherited value is the variable itself. */
  exported(shell: string): string {
    return linesText(
      sortedEntries(this.values).map(([name, value]) => assignmentFor(shell, name, value.split(INHERITED)))
    )
  }

  private soFar(name: string): string {
    return this.values.get(name) ?? (ownValue(this.inherited, name) ? INHERITED : "")
  }
}
