// Two resolves side by side, with their provided versions and ephemerals.
import type { Context } from "../context/context.ts"
import { CHANGES, differencesBetween } from "../context/difference.ts"
import { variantRequirements } from "../package/package.ts"
import { changesBetween, type Members } from "../query/impact.ts"
import { textsOf } from "../requirement/requirement.ts"
import { formatRange } from "../version/range.ts"
import type { Change, ComparisonReply } from "./replies.ts"

const withVariant = ({ variants }: Context, name: string): string | null => {
  const found = variants.find((each) => each.package.name === name)
  if (!found) return null
  return `${found.package.version.text} [${textsOf(variantRequirements(found.package, found.index) ?? []).join(" ")}]`
}

const othersIn = ({ provided = [], ephemerals }: Context): Members =>
  new Map([
    ...provided.map(({ name, version }) => [name, { version: `${version.text} (provided)`, variant: [] }] as const),
    ...ephemerals.map(({ name, range }) => [name, { version: formatRange(range), variant: [] }] as const)
  ])

const changeOf = (from: string | null, to: string | null): Change["change"] => {
  if (from === null) return "added"
  return to === null ? "removed" : "changed"
}

export const changesOf = (first: Context, second: Context): Omit<ComparisonReply, "problems"> => {
  const packages = differencesBetween(first, second)
    .toSorted((a, b) => CHANGES.indexOf(a.change) - CHANGES.indexOf(b.change))
    .map(
      ({ name, change, from, to }): Change =>
        change === "variant"
          ? { name, change, from: withVariant(first, name), to: withVariant(second, name) }
          : { name, change, from: from?.version.text ?? null, to: to?.version.text ?? null }
    )
  const others = changesBetween(othersIn(first), othersIn(second)).map(
    ({ name, from, to }): Change => ({ name, from, to, change: changeOf(from, to) })
  )
  const changed = packages.filter(({ change, from }) => from !== null && change !== "order")
  return { changes: [...packages, ...others], unchanged: first.variants.length - changed.length }
}
