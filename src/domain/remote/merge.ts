// What a publish changes in a family. It is kept as a difference, so that it can be laid over a newer root.
import { versionOf } from "../version/version.ts"
import type { ShardLine } from "./shard.ts"

export type Outcome = "added" | "changed" | "hidden" | "shown" | "removed"

export interface Change {
  readonly name: string
  readonly outcome: Outcome
  readonly line: ShardLine
}

/** `1.0` and `1-0` are one version. */
export const byVersion = (lines: ReadonlyArray<ShardLine>): Map<string, ShardLine> =>
  new Map(lines.map((line) => [versionOf(line.version).key, line]))

/** Undefined if the line is published as it is. */
export const outcomeOf = (line: ShardLine, published: ShardLine | undefined): Outcome | undefined => {
  if (!published) return "added"
  if (published.id !== line.id) return "changed"
  if (published.ignored === line.ignored) return undefined
  return line.ignored ? "hidden" : "shown"
}

export const withChanges = (published: ReadonlyArray<ShardLine>, changes: ReadonlyArray<Change>): Array<ShardLine> => {
  const lines = byVersion(published)
  for (const { outcome, line } of changes) {
    const { key } = versionOf(line.version)
    if (outcome === "removed") lines.delete(key)
    else lines.set(key, line)
  }
  return [...lines.values()]
}
