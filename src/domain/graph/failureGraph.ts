import * as Either from "effect/Either"
import { type Asked, wholeRequest } from "../explain/chains.ts"
import { bringsIn, describeHidden, describeSupport, describeUnknown, describeUnmatched } from "../explain/describe.ts"
import type { Conflict, Cycle, Reason } from "../explain/reason.ts"
import { allows, parseRequirement } from "../requirement/requirement.ts"
import type { Catalog } from "../solver/catalog.ts"
import type { Chosen } from "../solver/solve.ts"
import { chosenOf } from "../solver/solveOnce.ts"
import { versionOf } from "../version/version.ts"
import { type Graph, GraphBuilder } from "./graph.ts"
import { addRequest, resolveGraph } from "./resolveGraph.ts"

const addConflict = (builder: GraphBuilder, conflict: Conflict): void => {
  const { requests, requires, hidden, unmatched, clashes, support = [] } = conflict
  const requirementNode = (text: string) => builder.node("requirement", text)
  for (const request of requests) addRequest(builder, request)
  const leads = [...requests, ...requires.map(({ target, requirement }) => ({ family: target, requirement }))].filter(
    ({ requirement }) => bringsIn(requirement)
  )
  /** Points each requirement that allows one of `versions` at `node`. */
  const attach = (node: number, family: string, versions: ReadonlyArray<string>) => {
    for (const { requirement } of leads.filter((lead) => lead.family === family)) {
      const parsed = Either.getOrThrow(parseRequirement(requirement))
      if (versions.some((version) => allows(parsed, versionOf(version))))
        builder.edge(requirementNode(requirement), node)
    }
  }
  for (const { family, subject, versions, requirement, provides } of requires) {
    const node = builder.node("package", provides ? `${subject} (provider)` : subject)
    attach(
      node,
      family,
      versions.map(({ version }) => version)
    )
    builder.edge(node, requirementNode(requirement))
  }
  for (const fact of hidden) attach(builder.node("problem", describeHidden(fact)), fact.family, fact.versions)
  for (const fact of support) {
    const node = builder.node("problem", describeSupport(fact))
    for (const lead of leads) if (lead.family === fact.family) builder.edge(requirementNode(lead.requirement), node)
  }
  for (const fact of unmatched.filter(({ allHidden }) => !allHidden)) {
    builder.edge(requirementNode(fact.requirement), builder.node("problem", describeUnmatched(fact)))
  }
  for (const {
    requirements: [first = "", ...others]
  } of clashes) {
    for (const other of others) builder.edge(requirementNode(first), requirementNode(other), "conflict")
  }
}

const addCycle = (builder: GraphBuilder, { request, chain, cycle }: Cycle): void => {
  const hops = [...chain, ...cycle]
  builder.edge(addRequest(builder, request), builder.node("package", hops[0]?.package ?? ""))
  for (const [i, hop] of hops.entries()) {
    const kind = i < chain.length ? "plain" : "cycle"
    const requirement = builder.node("requirement", hop.requires)
    builder.edge(builder.node("package", hop.package), requirement, kind)
    builder.edge(requirement, builder.node("package", (hops[i + 1] ?? cycle[0])?.package ?? ""), kind)
  }
}

/** What the other requests would bring in: for each family, the newest version read that its first mention allows. */
const bystanders = (catalog: Catalog, asked: Asked, involved: ReadonlySet<string>): Array<Chosen> => {
  const found = new Map<string, Chosen>()
  const wanted = new Set(wholeRequest(asked))
  for (const requirement of wanted) {
    if (requirement.kind !== "needs" || found.has(requirement.name) || involved.has(requirement.name)) continue
    const entry = catalog
      .family(requirement.name)
      .entries.find((each) => each.state === "usable" && allows(requirement, each.version))
    const candidate = entry?.candidates.at(-1)
    if (!candidate) continue
    found.set(requirement.name, chosenOf(candidate))
    for (const need of candidate.needs) wanted.add(need.requirement)
  }
  return [...found.values()]
}

const familiesIn = (reason: Reason): Array<string> => {
  if (reason.kind === "cycle") return [...reason.chain, ...reason.cycle].map((hop) => hop.package.split("-")[0] ?? "")
  return reason.kind === "conflict"
    ? [...reason.requests.map(({ family }) => family), ...reason.requires.map(({ target }) => target)]
    : []
}

/** The reason as a picture. Unless it is `pruned`, the rest of the request is drawn around it. */
export const failureGraph = (catalog: Catalog, asked: Asked, reason: Reason, pruned: boolean): Graph => {
  const builder = new GraphBuilder()
  const hasNoPicture = reason.kind === "max-fails" || reason.kind === "time-limit"
  if (!pruned || hasNoPicture) {
    const packages = pruned ? [] : bystanders(catalog, asked, new Set(familiesIn(reason)))
    resolveGraph(asked, { packages, ephemerals: [] }, builder)
  }
  if (reason.kind === "conflict") addConflict(builder, reason)
  else if (reason.kind === "cycle") addCycle(builder, reason)
  else if (reason.kind === "missing-variant-requirement") {
    const requirement = builder.node("requirement", reason.family)
    builder.edge(builder.node("package", `${reason.package}[${reason.variant}]`), requirement)
    builder.edge(requirement, builder.node("problem", describeUnknown(reason.family, reason.similar)))
  }
  return builder
}
