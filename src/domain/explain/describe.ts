// A reason as text: a headline, then the chain from each request down to where the sides meet.
import { groupBy } from "../collections/groupBy.ts"
import { isTimeRule } from "../package/filter.ts"
import { listed } from "../text/words.ts"
import type {
  Clash,
  Conflict,
  HiddenFact,
  Hop,
  Reason,
  RequestFact,
  RequiresFact,
  SupportFact,
  UnmatchedFact
} from "./reason.ts"

const MOST_LISTED = 8
const DEEPEST_INDENT = 8

export const bringsIn = (requirement: string): boolean => !/^[!~]/.test(requirement)

export const indent = (depth: number, text: string): string => "  ".repeat(Math.min(depth, DEEPEST_INDENT)) + text

/** A long list keeps its ends, and most of all the newest. */
const abridged = (items: ReadonlyArray<string>): string =>
  items.length > MOST_LISTED
    ? `${[...items.slice(0, 2), "...", ...items.slice(2 - MOST_LISTED)].join(", ")} (${items.length} in all)`
    : listed(items)

const describeRequest = ({ requirement, implicit, role }: RequestFact): string =>
  `${requirement} is ${role ?? (implicit ? "an implicit request" : "requested")}`

const describeHop = (hop: Hop): string => `${hop.package} requires ${hop.requires}`

export const describeRule = (rule: string): string => (isTimeRule(rule) ? rule : `the filter rule ${rule}`)

/** Spells out what `!` and `~` mean. */
const inWords = (requirement: string, family: string, isOne: boolean): string => {
  const s = isOne ? "s" : ""
  if (requirement.startsWith("!")) return `rule${s} out ${requirement.slice(1)} (${requirement})`
  if (requirement.startsWith("~"))
    return `allow${s} only ${requirement.slice(1)} if ${family} is present (${requirement})`
  return `require${s} ${requirement}`
}

const describeRequires = (fact: RequiresFact): string => {
  const { subject, versions, target, requirement, written, fromVariants } = fact
  const isOne = versions.length === 1 && (versions[0]?.variants?.length ?? 1) === 1
  if (fact.provides) return `${subject} provide${isOne ? "s" : ""} ${requirement.replace("==", "-")}`
  const demand = inWords(requirement, target, isOne)
  if (!fromVariants || !bringsIn(requirement) || versions.some(({ variants }) => variants !== null)) {
    return `${subject} ${demand}${written.length > 1 && requirement !== target ? ", or part of that range" : ""}`
  }
  const consequence =
    written.length === 1 && written[0] === requirement ? "" : `, so ${isOne ? "it" : "they"} ${demand}`
  return `${subject} ${isOne ? "has" : "have"} variants only for ${abridged(written)}${consequence}`
}

export const describeHidden = ({ subject, versions, rule }: HiddenFact): string =>
  `${subject} ${versions.length > 1 ? "are" : "is"} hidden by ${describeRule(rule)}`

export const describeSupport = ({ subject, isProvided, supporters }: SupportFact): string => {
  if (supporters.length === 0)
    return `nothing that the request leads to ${isProvided ? "provides" : "brings in"} ${subject}`
  const some = supporters.length > MOST_LISTED ? [...supporters.slice(0, MOST_LISTED), "others"] : supporters
  return `${subject} is ${isProvided ? "provided" : "brought in"} only by ${listed(some, "or")}`
}

export const didYouMean = (similar: ReadonlyArray<string>): string =>
  similar.length > 0 ? `; did you mean ${listed(similar, "or")}?` : ""

export const describeUnknown = (family: string, similar: ReadonlyArray<string>): string =>
  `there is no package called ${family}${didYouMean(similar)}`

const describeAvailable = (family: string, available: ReadonlyArray<string>): string =>
  `${family} has ${abridged(available.map((version) => version || "no version"))}`

export const describeUnmatched = (fact: UnmatchedFact): string => {
  const { family, requirement, allHidden, available, similar } = fact
  if (fact.replaces) return `that would replace the package ${family}, which is already chosen`
  if (available.length === 0) return describeUnknown(family, similar)
  return `nothing ${allHidden ? "that is visible " : ""}matches ${requirement}: ${describeAvailable(family, available)}`
}

const describeClashes = (clashes: ReadonlyArray<Clash>): Array<string> => {
  const outright = clashes.filter(({ requirements, available }) => requirements.length === 2 && available.length === 0)
  const lines: Array<string> = []
  // The requirement that is in most pairs is told once, against all its opponents.
  for (let pairs = outright.map(({ requirements }) => requirements); pairs.length > 0; ) {
    const count = (text: string) => pairs.filter((pair) => pair.includes(text)).length
    const centre = pairs.flat().reduce((a, b) => (count(b) > count(a) ? b : a))
    const opponents = pairs
      .filter((pair) => pair.includes(centre))
      .flatMap((pair) => pair.filter((text) => text !== centre))
    lines.push(`${centre} conflicts with ${listed(opponents)}`)
    pairs = pairs.filter((pair) => !pair.includes(centre))
  }
  for (const { family, requirements, available } of clashes.filter((clash) => !outright.includes(clash))) {
    const versions = available.length > 0 ? `: ${describeAvailable(family, available)}` : ""
    lines.push(`nothing matches ${requirements.length > 2 ? "all of" : "both"} ${listed(requirements)}${versions}`)
  }
  return lines
}

type Node = RequestFact | RequiresFact

const targetOf = (node: Node): string => ("target" in node ? node.target : node.family)

/**
 * Each family is told once, beneath the last fact that brings it in, when all that limits it has been said.
 * `told` receives the requirements in the order of their lines.
 */
const chainLines = (conflict: Conflict, told: Array<string>): Array<string> => {
  const { requests, requires, hidden, unmatched } = conflict
  const brings = (node: Node) => bringsIn(node.requirement) && !("target" in node && node.target === node.family)
  const mentionsLeft = new Map<string, number>()
  for (const node of [...requests, ...requires].filter(brings))
    mentionsLeft.set(targetOf(node), (mentionsLeft.get(targetOf(node)) ?? 0) + 1)
  const untold = groupBy(requires, ({ family }) => family)
  const lines: Array<string> = []
  const pending: Array<[Node, number]> = requests.toReversed().map((request) => [request, 1])
  const tell = (family: string, depth: number) => {
    for (const fact of hidden) if (fact.family === family) lines.push(indent(depth, describeHidden(fact)))
    for (const fact of untold.get(family)?.toReversed() ?? []) pending.push([fact, depth])
    untold.delete(family)
  }
  while (pending.length > 0 || untold.size > 0) {
    const [node, depth = 1] = pending.pop() ?? []
    // Families that require each other are never done with being mentioned.
    if (!node) {
      const [family = ""] = untold.keys()
      mentionsLeft.delete(family)
      tell(family, 1)
      continue
    }
    lines.push(indent(depth, "target" in node ? describeRequires(node) : describeRequest(node)))
    told.push(node.requirement)
    const family = targetOf(node)
    const gap = unmatched.find(({ requirement }) => requirement === node.requirement)
    if (gap) lines.push(indent(depth + 1, describeUnmatched(gap)))
    if (!brings(node)) continue
    mentionsLeft.set(family, (mentionsLeft.get(family) ?? 0) - 1)
    if (mentionsLeft.get(family) === 0) tell(family, depth + 1)
  }
  return lines
}

/** The lines beneath the headline. */
const conflictLines = (conflict: Conflict): Array<string> => {
  const told: Array<string> = []
  const chains = chainLines(conflict, told)
  const clashes = conflict.clashes.map((clash) => ({
    ...clash,
    requirements: clash.requirements.toSorted((a, b) => told.indexOf(a) - told.indexOf(b))
  }))
  const support = (conflict.support ?? []).map((fact) => indent(1, describeSupport(fact)))
  return [
    ...chains,
    ...support,
    ...describeClashes(clashes).map((line, i) => indent(1, `${i === 0 ? "but" : "and"} ${line}`))
  ]
}

export const reasonLines = (reason: Reason): Array<string> => {
  switch (reason.kind) {
    case "conflict": {
      const names = reason.requests.map(({ requirement, implicit }) =>
        implicit ? `the implicit ${requirement}` : requirement
      )
      const hasChoices = reason.requires.some(({ versions }) => versions.length > 1)
      const ending = `${names.length > 1 ? " together" : ""}${hasChoices ? ", whichever versions are taken" : ""}`
      return [`${listed(names) || "the request"} cannot be resolved${ending}`, ...conflictLines(reason)]
    }
    case "cycle": {
      const ring = reason.cycle.map((hop) => hop.package)
      const hops = [...reason.chain, ...reason.cycle].map((hop, i) => indent(i + 2, describeHop(hop)))
      return [
        `the packages form a cycle: ${[...ring, ring[0]].join(" -> ")}`,
        indent(1, describeRequest(reason.request)),
        ...hops
      ]
    }
    case "missing-variant-requirement":
      return [
        `variant ${reason.variant} of ${reason.package} requires ${reason.family}`,
        indent(1, describeUnknown(reason.family, reason.similar)),
        indent(
          1,
          `the variants of ${reason.package} are ${abridged(reason.variants.map((each) => `[${each.join(" ")}]`))}`
        ),
        indent(1, "error_on_missing_variant_requires is set, so the search stopped there")
      ]
    default:
      return [`the search gave up at --${reason.kind} ${reason.limit}; with a higher limit it may find an answer`]
  }
}

export const describeReason = (reason: Reason): string => reasonLines(reason).join("\n")
