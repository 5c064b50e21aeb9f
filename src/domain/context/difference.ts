import type { Package } from "../package/package.ts"
import { compareText } from "../text/words.ts"
import { compareVersions } from "../version/version.ts"
import type { Context } from "./context.ts"

export interface Difference {
  readonly name: string
  readonly change: "newer" | "older" | "added" | "removed"
  readonly from: Package | undefined
  readonly to: Package | undefined
}

const packagesByName = ({ variants }: Context) => new Map(variants.map(({ package: pkg }) => [pkg.name, pkg]))

export const differencesBetween = (first: Context, second: Context): Array<Difference> => {
  const before = packagesByName(first)
  const after = packagesByName(second)
  return [...new Set([...before.keys(), ...after.keys()])].sort(compareText).flatMap((name): Array<Difference> => {
    const from = before.get(name)
    const to = after.get(name)
    if (!from || !to) return [{ name, change: to ? "added" : "removed", from, to }]
    const order = compareVersions(from.version, to.version)
    return order === 0 ? [] : [{ name, change: order < 0 ? "newer" : "older", from, to }]
  })
}
