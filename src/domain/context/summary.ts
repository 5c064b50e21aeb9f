import { packageName, type Variant, variantUri } from "../package/package.ts"
import { isEphemeral } from "../requirement/requirement.ts"
import { columns, compareText } from "../text/words.ts"
import { type Context, isLocal } from "./context.ts"

export interface SummaryView {
  /** In the order that commands run, and not by name. */
  readonly sourceOrder?: boolean
  readonly uris?: boolean
}

export interface SummaryOptions extends SummaryView {
  readonly localRepository: string
  /** Roots that are not on disk. */
  readonly missingRoots: ReadonlySet<string>
}

const notes = (...words: ReadonlyArray<string | false>): string => {
  const present = words.filter((word) => word !== false)
  return present.length > 0 ? `(${present.join(", ")})` : ""
}

/** The request as a table, then the resolve or why there is none. */
export const summarise = (context: Context, options: SummaryOptions): string => {
  const requests = [
    ...context.request.map(({ name, text }) => [text, notes(isEphemeral(name) && "ephemeral")]),
    ...context.implicits.map(({ text }) => [text, notes("implicit")])
  ]
  const byName = (a: Variant, b: Variant) => compareText(a.package.name.toLowerCase(), b.package.name.toLowerCase())
  const packages = (options.sourceOrder ? context.variants : context.variants.toSorted(byName)).map((variant) => [
    packageName(variant.package),
    (!options.uris && variant.root) || variantUri(variant),
    notes(
      options.missingRoots.has(variant.root ?? "") && "NOT FOUND",
      variant.originalRoot !== undefined && "cached",
      isLocal(variant, options.localRepository) && "local"
    )
  ])
  const ephemerals = context.ephemerals.map(({ text }) => [text, "", notes("ephemeral")])
  const result =
    context.status === "solved"
      ? ["resolved packages:", ...columns([...packages, ...ephemerals])]
      : ["the resolve failed:", context.failureDescription ?? ""]
  return ["requested packages:", ...columns(requests), "", ...result].join("\n")
}
