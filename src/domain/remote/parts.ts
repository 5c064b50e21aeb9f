// Shares a package's files out among its archives, and finds where its links lead. All paths are below the base.
import { INCLUDES, stepsTo } from "../package/ownership.ts"
import { liesIn } from "../text/path.ts"
import { compareText } from "../text/words.ts"

export const INCLUDED_MODULES = `${INCLUDES}/include`

const MOST_LINKS = 40

export interface Entry {
  readonly path: string
  readonly kind: string
  readonly target?: string | undefined
}

export interface PlannedPart<E extends Entry> {
  readonly subpath: string
  /** With their paths from the part's own folder. */
  readonly entries: ReadonlyArray<E>
  readonly needs: ReadonlyArray<string>
}

/** The paths that a link passes through, and where it ends. Undefined if it leaves the package. */
const routeOf = (link: string, targets: ReadonlyMap<string, string>) => {
  const at: Array<string> = []
  const ahead = link.split("/")
  const passed: Array<string> = []
  for (let followed = 0; ahead.length > 0 && followed <= MOST_LINKS; ) {
    const step = ahead.shift() as string
    if (step === ".." && at.pop() === undefined) return undefined
    if (step === ".." || step === "." || step === "") continue
    const path = [...at, step].join("/")
    const target = targets.get(path)
    passed.push(path)
    if (target?.startsWith("/")) return undefined
    if (target === undefined) at.push(step)
    else {
      ahead.unshift(...target.split("/"))
      followed++
    }
  }
  return { passed, end: at.join("/") }
}

/** A folder that is there only for the sake of `elsewhere` is made by whoever puts those in place. */
const withoutScaffolding = <E extends Entry>(entries: ReadonlyArray<E>, elsewhere: ReadonlyArray<string>): Array<E> => {
  const above = new Set(elsewhere.flatMap(stepsTo))
  const own = entries.filter(({ path }) => !above.has(path))
  return entries.filter(({ path }) => !above.has(path) || own.some((entry) => liesIn(entry.path, path)))
}

/**
 * `entries` have each folder before its contents. `subpaths` are the variants' roots, and `leftOut` is what readers
 * get from the shard or do without. `leaving` are the links that lead out of the package.
 */
export const planParts = <E extends Entry>(
  entries: ReadonlyArray<E>,
  subpaths: ReadonlyArray<string>,
  leftOut: ReadonlyArray<string>
): { readonly parts: Array<PlannedPart<E>>; readonly leaving: Array<E> } => {
  const kept = entries.filter(({ path }) => !leftOut.some((other) => liesIn(path, other)))
  const roots = kept.filter(({ path, kind }) => kind === "folder" && subpaths.includes(path)).map(({ path }) => path)
  const deepestFirst = roots.toSorted((a, b) => b.length - a.length)
  const partOf = (path: string): string => deepestFirst.find((root) => liesIn(path, root)) ?? ""
  const parts = new Map(["", ...roots].map((root) => [root, { members: [] as Array<E>, needs: new Set<string>() }]))
  for (const entry of kept) if (!parts.has(entry.path)) parts.get(partOf(entry.path))?.members.push(entry)

  const links = kept.filter(({ kind }) => kind === "link")
  const targets = new Map(links.map(({ path, target = "" }) => [path, target]))
  const leaving = links.filter(({ path }) => {
    const route = routeOf(path, targets)
    if (!route) return true
    const below = roots.filter((root) => route.end === "" || liesIn(root, route.end))
    for (const other of [...route.passed.map(partOf), ...below]) parts.get(partOf(path))?.needs.add(other)
    return false
  })

  const planned = [...parts].map(([subpath, { members, needs }]) => {
    // A set's iteration takes in what is added meanwhile. Everyone gets the part at "", and what that needs.
    for (const other of needs) if (other !== "") for (const next of parts.get(other)?.needs ?? []) needs.add(next)
    const start = subpath === "" ? 0 : subpath.length + 1
    const inside = members.filter(({ path }) => path !== subpath)
    return {
      subpath,
      entries: withoutScaffolding(inside, [...roots, ...leftOut]).map((each) => ({
        ...each,
        path: each.path.slice(start)
      })),
      needs: [...needs].filter((other) => other !== "" && other !== subpath).sort(compareText)
    }
  })
  return { parts: planned.filter((part) => part.subpath !== "" || part.entries.length > 0), leaving }
}
