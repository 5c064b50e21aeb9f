import * as Either from "effect/Either"
import { groupBy } from "../collections/groupBy.ts"
import { type Graph, GraphBuilder } from "../graph/graph.ts"
import { type Package, requirementsIn, variantsOf } from "../package/package.ts"
import type { Value } from "../python/value.ts"
import { compareText } from "../text/words.ts"

/** The families that need `target`, level by level, starting with itself. `needs` has what each family needs. */
export const dependentsOf = (
  target: string,
  needs: ReadonlyMap<string, ReadonlySet<string>>,
  depth = Infinity
): { readonly levels: Array<Array<string>>; readonly graph: Graph } => {
  const neededBy = groupBy(
    [...needs].flatMap(([family, names]) => [...names].map((name) => ({ name, family }))),
    ({ name }) => name
  )
  const graph = new GraphBuilder()
  const node = (name: string) => graph.node(name === target ? "request" : "package", name)
  node(target)
  const levels = [[target]]
  const seen = new Set([target])
  while (levels.length <= depth) {
    const next = new Set<string>()
    for (const name of levels.at(-1) ?? [])
      for (const { family } of neededBy.get(name) ?? []) {
        if (seen.has(family)) continue
        next.add(family)
        graph.edge(node(family), node(name))
      }
    if (next.size === 0) break
    for (const family of next) seen.add(family)
    levels.push([...next].sort(compareText))
  }
  const meanings = { request: "the family that you named", package: "a family that depends on it", plain: "requires" }
  return { levels, graph: { nodes: graph.nodes, edges: graph.edges, meanings } }
}

export const PRIVATE = "private_build_requires"

/** `values` are those of the attributes `lists`. What is private to a build is not passed on, so it counts only as a direct need. */
export const familiesNeeded = (
  pkg: Package,
  lists: ReadonlyArray<string>,
  values: ReadonlyArray<Value | undefined>,
  target: string
) =>
  Either.zipWith(
    Either.all(lists.map((list, i) => requirementsIn(pkg, list, values[i] ?? []))),
    variantsOf(pkg),
    (own, variants) => {
      const names = new Set<string>()
      for (const [i, requirements] of [...own, ...variants].entries())
        for (const { name, kind } of requirements)
          if (kind === "needs" && (lists[i] !== PRIVATE || name === target)) names.add(name)
      return names
    }
  )
