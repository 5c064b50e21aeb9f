// Finds the neighbouring entries of a search path that can become one.
import type { Change } from "../rex/interpreter.ts"
import { type Action, literal, type Text } from "../rex/operation.ts"

/** In the order of the search path. */
export type Run = ReadonlyArray<Change>

/**
 * `isLinkable` judges one change's value. A sourced script or a command may add entries that cannot be seen here, so
 * no run reaches across one.
 */
export const runsIn = (
  name: string,
  changes: ReadonlyArray<Change>,
  actions: ReadonlyArray<Action>,
  isLinkable: (value: string) => boolean
): Array<Run> => {
  let entries: Array<Change> = []
  for (const change of changes) {
    if (change.name !== name) continue
    if (!change.extends) entries = []
    if (change.how !== "unset") entries[change.how === "prepend" ? "unshift" : "push"](change)
  }
  let barriers = 0
  const stretches = actions.map(({ op }) => (op === "source" || op === "command" ? ++barriers : barriers))
  const runs: Array<Array<Change>> = [[]]
  for (const change of entries) {
    const run = runs.at(-1) ?? []
    const fits = isLinkable(change.value)
    if (fits && stretches[change.at] === stretches[(run[0] ?? change).at]) run.push(change)
    else runs.push(fits ? [change] : [])
  }
  return runs.filter((run) => run.length > 1)
}

/** The earliest change of each run adds its folder, and the others go. */
export const withRunsReplaced = (actions: ReadonlyArray<Action>, folders: ReadonlyMap<Run, string>): Array<Action> => {
  const replaced = new Map<number, Action | undefined>()
  for (const [run, folder] of folders) {
    for (const { at } of run) replaced.set(at, undefined)
    const first = run.reduce((a, b) => (b.at < a.at ? b : a))
    const old = (actions[first.at] as { readonly value: Text }).value
    // What extends a list is the variable and a separator, on one side of the value.
    const before = first.extends && first.how === "append" ? old.slice(0, 2) : []
    const after = first.extends && first.how !== "append" ? old.slice(-2) : []
    const value = [...before, ...literal(folder), ...after]
    replaced.set(first.at, { op: "set", name: first.name, value })
  }
  return actions.flatMap((action, at) => (replaced.has(at) ? (replaced.get(at) ?? []) : action))
}
