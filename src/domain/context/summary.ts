import { packageName, type Variant, variantUri } from "../package/package.ts"
import { isEphemeral, textsOf } from "../requirement/requirement.ts"
import { providerNames, wantedName } from "../solver/provided.ts"
import type { Paint, Role } from "../text/colour.ts"
import { columns, compareText } from "../text/words.ts"
import { type Context, isLocal } from "./context.ts"
import { providedData } from "./rxt.ts"

export interface SummaryView {
  /** In the order that commands run, and not by name. */
  readonly sourceOrder?: boolean
  readonly uris?: boolean
  /** Also who made the context, and from which repositories. */
  readonly verbose?: boolean
}

export interface SummaryOptions extends SummaryView {
  readonly paint: Paint
  readonly localRepository: string
  /** Roots that are not on disk. */
  readonly missingRoots: ReadonlySet<string>
}

const notes = (...words: ReadonlyArray<string | false>): string => {
  const present = words.filter((word) => word !== false)
  return present.length > 0 ? `(${present.join(", ")})` : ""
}

const ROLES: ReadonlyArray<readonly [note: string, role: Role]> = [
  ["NOT FOUND", "critical"],
  ["local", "local"],
  ["implicit", "implicit"],
  ["ephemeral", "ephemeral"]
]

/** A row takes its colour from the notes in its last cell. */
const painted = (rows: ReadonlyArray<ReadonlyArray<string>>, paint: Paint): Array<string> =>
  columns(rows).map((line, i) =>
    paint(
      ROLES.find(([note]) =>
        rows[i]
          ?.at(-1)
          ?.split(/[()]|, /)
          .includes(note)
      )?.[1],
      line
    )
  )

const originOf = ({ origin, paths, solveSeconds, fromCache }: Context, paint: Paint): Array<string> => [
  `resolved by ${origin.user}@${origin.host} at ${origin.created} (seconds since 1970), in ${solveSeconds.toFixed(3)} s${fromCache ? " from a cache" : ""}`,
  "",
  paint("heading", "search paths:"),
  ...paths,
  ""
]

/** The request as a table, then the resolve or why there is none. */
export const summarise = (context: Context, options: SummaryOptions): string => {
  const { paint } = options
  const requests = [
    ...context.request.map(({ name, text }) => [text, notes(isEphemeral(name) && "ephemeral")]),
    ...context.implicits.map(({ text }) => [text, notes("implicit")])
  ]
  const byName = (a: Variant, b: Variant) => compareText(a.package.name.toLowerCase(), b.package.name.toLowerCase())
  const packages = (options.sourceOrder ? context.variants : context.variants.toSorted(byName)).map((variant) => [
    packageName(variant.package),
    (!options.uris && variant.root) || variantUri(variant),
    notes(
      variant.package.remote ? "remote" : options.missingRoots.has(variant.root ?? "") && "NOT FOUND",
      variant.originalRoot !== undefined && "cached",
      isLocal(variant, options.localRepository) && "local"
    )
  ])
  const ephemerals = context.ephemerals.map(({ text }) => [text, "", notes("ephemeral")])
  const provided = (context.provided ?? []).map((each) => [
    wantedName(each),
    "",
    `(provided by ${providerNames(each)})`
  ])
  const result =
    context.status === "solved"
      ? [paint("heading", "resolved packages:"), ...painted([...packages, ...provided, ...ephemerals], paint)]
      : [paint("critical", "the resolve failed:"), context.failureDescription ?? ""]
  return [
    ...(options.verbose ? originOf(context, paint) : []),
    paint("heading", "requested packages:"),
    ...painted(requests, paint),
    "",
    ...result
  ].join("\n")
}

/** What `--json` prints. */
export const resolveData = ({ status, variants, ephemerals, provided }: Context) => ({
  status: status === "solved" ? "solved" : "failed",
  packages: variants.map(({ package: { name, version }, index, root }) => ({
    name,
    version: version.text,
    variant: index,
    root
  })),
  ephemerals: textsOf(ephemerals),
  ...(provided && { provided: provided.map(providedData) })
})
