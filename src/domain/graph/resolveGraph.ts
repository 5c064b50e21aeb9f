import { type Asked, chosenName, requestFacts } from "../explain/chains.ts"
import type { Solved } from "../solver/solve.ts"
import { type Graph, GraphBuilder } from "./graph.ts"

type Resolve = Pick<Solved, "packages" | "ephemerals">

export const addRequest = (
  builder: GraphBuilder,
  { requirement, implicit }: { requirement: string; implicit: boolean }
): number => builder.node("request", implicit ? `${requirement} (implicit)` : requirement, requirement)

/** Requests and requirements, each pointing at the package that meets it. */
export const resolveGraph = (asked: Asked, { packages, ephemerals }: Resolve, builder = new GraphBuilder()): Graph => {
  const requests = requestFacts(asked).map((fact) => [fact.family, addRequest(builder, fact)] as const)
  const resolved = new Map([
    ...packages.map(
      (each) => [each.name, builder.node("package", `${chosenName(each)}[${each.variant ?? ""}]`)] as const
    ),
    ...ephemerals.map(({ name, text }) => [name, builder.node("ephemeral", text)] as const)
  ])
  const pointAt = (family: string, from: number) => {
    const to = resolved.get(family)
    if (to !== undefined) builder.edge(from, to)
  }
  for (const [family, node] of requests) pointAt(family, node)
  for (const { name, requires } of packages) {
    for (const requirement of requires) {
      const known = builder.nodes.length
      const node = builder.node("requirement", requirement.text)
      builder.edge(resolved.get(name) as number, node)
      if (node === known && requirement.kind === "needs") pointAt(requirement.name, node)
    }
  }
  return builder
}

/** Only the packages, each pointing at those that it requires. */
export const dependencyGraph = ({ packages, ephemerals }: Resolve): Graph => {
  const builder = new GraphBuilder()
  const nodes = new Map([
    ...packages.map((each) => [each.name, builder.node("package", chosenName(each))] as const),
    ...ephemerals.map(({ name, text }) => [name, builder.node("ephemeral", text)] as const)
  ])
  for (const { name, requires } of packages) {
    for (const requirement of requires) {
      const to = requirement.kind === "needs" ? nodes.get(requirement.name) : undefined
      if (to !== undefined) builder.edge(nodes.get(name) as number, to)
    }
  }
  return builder
}
