import type { Package, Variant } from "../package/package.ts"
import { compareText } from "../text/words.ts"
import { compareVersions } from "../version/version.ts"
import type { Context } from "./context.ts"

/** In the order that they are shown. */
export const CHANGES = ["newer", "older", "added", "removed", "variant", "order"] as const

export interface Difference {
  readonly name: string
  readonly change: (typeof CHANGES)[number]
  readonly from: Package | undefined
  readonly to: Package | undefined
}

const byName = ({ variants }: Context) => new Map(variants.map((variant) => [variant.package.name, variant]))

const changeOf = (from: Variant | undefined, to: Variant | undefined, hasMoved: boolean) => {
  if (!from || !to) return to ? "added" : "removed"
  const order = compareVersions(from.package.version, to.package.version)
  if (order !== 0) return order < 0 ? "newer" : "older"
  if (from.index !== to.index) return "variant"
  return hasMoved ? "order" : undefined
}

/** A package has moved if its place differs among those that both contexts have. */
export const differencesBetween = (first: Context, second: Context): Array<Difference> => {
  const before = byName(first)
  const after = byName(second)
  const sharedBefore = [...before.keys()].filter((name) => after.has(name))
  const sharedAfter = [...after.keys()].filter((name) => before.has(name))
  return [...new Set([...before.keys(), ...after.keys()])].sort(compareText).flatMap((name): Array<Difference> => {
    const from = before.get(name)
    const to = after.get(name)
    const change = changeOf(from, to, sharedBefore.indexOf(name) !== sharedAfter.indexOf(name))
    return change ? [{ name, change, from: from?.package, to: to?.package }] : []
  })
}
