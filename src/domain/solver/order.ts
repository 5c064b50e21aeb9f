// Rules 5 and 6 of docs/solver.md: refuse a cycle, then put dependencies before what needs them.
import * as Either from "effect/Either"
import * as Bits from "../collections/bits.ts"
import { compareText } from "../text/words.ts"
import type { SearchFamily, SearchState } from "./searchState.ts"

type Edges = ReadonlyArray<ReadonlyArray<number>>

/** For each node, all that it depends on at any depth; or the nodes of a cycle. */
const reachability = (edges: Edges): Either.Either<Array<Bits.Bits>, Array<number>> => {
  const reach = new Array<Bits.Bits | undefined>(edges.length).fill(undefined)
  const nextEdge = new Array<number>(edges.length).fill(-1)
  for (let start = 0; start < edges.length; start++) {
    if (reach[start]) continue
    const path = [start]
    for (let node: number | undefined = start; node !== undefined; node = path.at(-1)) {
      const targets = edges[node] as ReadonlyArray<number>
      const edge = (nextEdge[node] as number) + 1
      nextEdge[node] = edge
      const target = targets[edge]
      if (target === undefined) {
        const reached: Array<number> = []
        for (const each of targets) {
          if (Bits.has(reached, each)) continue
          Bits.add(reached, each)
          Bits.addAll(reached, reach[each] as Bits.Bits)
        }
        reach[node] = reached
        path.pop()
      } else if (!reach[target]) {
        if (nextEdge[target] !== -1) return Either.left(path.slice(path.indexOf(target)))
        path.push(target)
      }
    }
  }
  return Either.right(reach as Array<Bits.Bits>)
}

const dependenciesFirst = (reach: ReadonlyArray<Bits.Bits>): Array<number> => {
  const order: Array<number> = []
  const placed: Array<number> = []
  for (let start = 0; start < reach.length; start++) {
    const waiting = Bits.has(placed, start) ? [] : [start]
    for (let front = waiting.at(-1); front !== undefined; front = waiting.at(-1)) {
      const dependency = Bits.first(Bits.without(reach[front] as Bits.Bits, placed))
      if (dependency >= 0) waiting.push(dependency)
      else {
        waiting.pop()
        order.push(front)
        Bits.add(placed, front)
      }
    }
  }
  return order
}

/** Each node after all that it depends on, and otherwise by number; or the nodes of a cycle. */
export const orderNodes = (edges: Edges): Either.Either<Array<number>, Array<number>> =>
  Either.map(reachability(edges), dependenciesFirst)

/** Orders the decided slots, of which the first `requested` come from the request; or gives a cycle among them. */
export const orderSlots = (
  state: SearchState,
  requested: number
): Either.Either<Array<SearchFamily>, Array<SearchFamily>> => {
  const others = state.inOrder.slice(requested).sort((a, b) => compareText(a.family.name, b.family.name))
  const nodes = [...state.inOrder.slice(0, requested), ...others].filter((slot) => slot.live || slot.family.ephemeral)
  const nodeAt = new Array<number>(state.inOrder.length).fill(0)
  for (const [node, slot] of nodes.entries()) nodeAt[slot.position] = node
  const edges = nodes.map((slot) => {
    const targets: Array<number> = []
    for (const need of slot.live ? slot.sample.needs : []) {
      if (need.positive) targets.push(nodeAt[(state.of(need.target) as SearchFamily).position] as number)
    }
    return targets
  })
  const toSlots = (list: ReadonlyArray<number>) => list.map((node) => nodes[node] as SearchFamily)
  return Either.mapBoth(orderNodes(edges), { onLeft: toSlots, onRight: toSlots })
}
