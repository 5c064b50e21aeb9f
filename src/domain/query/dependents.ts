import { groupBy } from "../collections/groupBy.ts"
import { type Graph, GraphBuilder } from "../graph/graph.ts"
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
  return { levels, graph }
}
