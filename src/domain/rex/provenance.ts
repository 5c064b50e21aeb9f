import { packageName } from "../package/package.ts"
import type { Change } from "./interpreter.ts"

export interface Contribution {
  readonly value: string
  /** A package, `inherited`, or `reeve` for what the context itself adds. */
  readonly from: string
  readonly how: Change["how"] | "inherited"
}

/** The entries that a variable ends with, in order, and those that a later change threw away. */
export const provenanceOf = (
  name: string,
  changes: ReadonlyArray<Change>,
  inherited: string | undefined
): { readonly entries: Array<Contribution>; readonly overridden: Array<Contribution> } => {
  let entries: Array<Contribution> =
    inherited === undefined ? [] : [{ value: inherited, from: "inherited", how: "inherited" }]
  const overridden: Array<Contribution> = []
  for (const change of changes.filter((each) => each.name === name)) {
    const { how, value, author } = change
    if (!change.extends) {
      overridden.push(...entries)
      entries = []
    }
    const entry = { value, from: author ? packageName(author.package) : "reeve", how }
    if (how === "unset") overridden.push(entry)
    else entries[how === "prepend" ? "unshift" : "push"](entry)
  }
  return { entries, overridden }
}
