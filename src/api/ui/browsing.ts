// The page's questions about packages, outside any resolve.
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { InvalidFile } from "../../domain/errors/errors.ts"
import { LARGEST_FILE } from "../../domain/errors/limits.ts"
import { type Package, requirementsIn, timestampOf, variantOf, variantsOf } from "../../domain/package/package.ts"
import { isList, isSpecial } from "../../domain/python/value.ts"
import { isFamilyName, qualifiedName, textsOf } from "../../domain/requirement/requirement.ts"
import { searchNames } from "../../domain/ui/familySearch.ts"
import type { FamilyRow, PackageDetails } from "../../domain/ui/replies.ts"
import { contains } from "../../domain/version/range.ts"
import { compareVersions } from "../../domain/version/version.ts"
import { Fs } from "../../services/Fs.ts"
import { completeRequest } from "../../workflows/inspecting/packages/completeRequest.ts"
import { GLANCING_READER } from "../../workflows/inspecting/packages/listing.ts"
import { noSuchPackage, openRepositories, sortedVersions } from "../../workflows/inspecting/packages/packages.ts"
import { findDependents } from "../../workflows/inspecting/packages/related.ts"
import { Repositories } from "../../workflows/resolving/repository/Repositories.ts"
import type { Site } from "../../workflows/site/site.ts"
import { type Endpoint, problemOf } from "./endpoint.ts"

const FIRST_ROWS = 60
const MOST_COMPLETIONS = 50
const REQUEST_LISTS = ["requires", "optional_requires", "provides", "build_requires", "private_build_requires"]

/** Lists run no Python, so no definition can hold one up. */
const openForLists = (site: Site) => Repositories.open(site, site.settings.packages_path, { reader: GLANCING_READER })

const descriptionOf = (pkg: Package | InvalidFile | undefined): string => {
  const description = pkg instanceof InvalidFile ? undefined : pkg?.attributes.description
  return typeof description === "string" ? description.trim() : ""
}

export const families: Endpoint<"families"> = (site, { search = "", rows }) =>
  Effect.gen(function* () {
    const repositories = yield* openForLists(site)
    const { found, range } = yield* searchNames(yield* repositories.realFamilies(repositories.familyNames()), search)
    const most = Number(rows) > 0 ? Number(rows) : FIRST_ROWS
    const listed: Array<FamilyRow> = []
    let seen = 0
    // A family is listed only if it is to be shown, and may then prove to have no version that counts.
    while (seen < found.length && listed.length < most) {
      const names = found.slice(seen, seen + most - listed.length)
      seen += names.length
      const listings = yield* repositories.list(names)
      const lists = (yield* sortedVersions(repositories, names)).map((all) =>
        all.filter((version) => !range || contains(range, version))
      )
      const wanted = names.flatMap((name, i) => lists[i]?.slice(-1).map((version) => ({ name, version })) ?? [])
      const loaded = yield* repositories.load(wanted, "outline")
      const latest = new Map(wanted.map(({ name, version }, i) => [name, { version, pkg: loaded[i] }]))
      for (const [i, name] of names.entries()) {
        const [listing, newest] = [listings[i], latest.get(name)]
        const row = { name, latest: newest?.version.text ?? "", versions: lists[i]?.length ?? 0 }
        if (listing?._tag === "Left") listed.push({ ...row, description: "", problem: problemOf(listing.left) })
        else if (newest) listed.push({ ...row, description: descriptionOf(newest.pkg) })
      }
    }
    if (listed.length === 0) yield* repositories.warnOfMissingPaths
    return { total: listed.length + found.length - seen, rows: listed }
  })

const versionsIn = (repositories: Repositories, name: string) =>
  Effect.gen(function* () {
    const found = isFamilyName(name) ? yield* repositories.versionsOf(name, []) : []
    if (found.length === 0) return yield* noSuchPackage(repositories, name)
    return found.sort((a, b) => compareVersions(b, a)).map((version) => ({ name, version }))
  })

export const versions: Endpoint<"versions"> = (site, { name = "" }) =>
  Effect.gen(function* () {
    const repositories = yield* openForLists(site)
    const wanted = yield* versionsIn(repositories, name)
    const loaded = yield* repositories.load(wanted, "outline")
    return wanted.map(({ version }, i) => {
      const pkg = loaded[i] instanceof InvalidFile ? undefined : loaded[i]
      return {
        version: version.text,
        timestamp: pkg && Either.getOrUndefined(timestampOf(pkg)),
        isLocal: pkg?.location === site.localRepository
      }
    })
  })

const detailsOf = (pkg: Package) =>
  Either.gen(function* () {
    const { attributes, definition } = pkg
    const requirements: Array<PackageDetails["requirements"][number]> = []
    for (const attribute of REQUEST_LISTS.filter((each) => attributes[each])) {
      const value = attributes[attribute]
      const items = isSpecial(value, "code") ? null : textsOf(yield* requirementsIn(pkg, attribute, value))
      if (items?.length !== 0) requirements.push({ attribute, items })
    }
    return {
      description: descriptionOf(pkg),
      requirements,
      variants: (yield* variantsOf(pkg)).map((each, i) => ({ requires: textsOf(each), root: variantOf(pkg, i).root })),
      tools: isList(attributes.tools) ? attributes.tools.filter((tool) => typeof tool === "string") : [],
      file: definition.file,
      text: definition.text
    } satisfies PackageDetails
  })

const unreadable = (fault: InvalidFile) =>
  Effect.gen(function* () {
    const [text] = yield* (yield* Fs).readTexts([fault.file], LARGEST_FILE)
    const problem = { ...problemOf(fault), line: fault.line }
    const nothing = { description: "", requirements: [], variants: [], tools: [] }
    return { ...nothing, file: fault.file, text: typeof text === "string" ? text : "", problem }
  })

export const packageDetails: Endpoint<"package"> = (site, { name = "", version }) =>
  Effect.gen(function* () {
    const repositories = yield* openRepositories(site)
    const all = yield* versionsIn(repositories, name)
    const wanted = all.filter((each) => (version ?? each.version.text) === each.version.text).slice(0, 1)
    const [pkg] = yield* repositories.load(wanted)
    if (!pkg)
      return yield* noSuchPackage(
        repositories,
        name,
        wanted[0] ? qualifiedName(name, wanted[0].version) : `${name}-${version}`
      )
    const details = pkg instanceof InvalidFile ? Either.left(pkg) : detailsOf(pkg)
    return Either.isRight(details) ? details.right : yield* unreadable(details.left)
  })

export const dependants: Endpoint<"dependants"> = (site, { name = "" }) =>
  Effect.map(findDependents(site, name, {}), ({ levels }) => levels.slice(1))

/** Names in order, and versions newest first. */
export const complete: Endpoint<"complete"> = (site, { word = "" }) =>
  Effect.map(completeRequest(site, word), (words) => {
    const longer = words.filter((each) => each.startsWith(word))
    const names = longer.filter((each) => !each.includes("-"))
    return [...names, ...longer.filter((each) => each.includes("-")).reverse()].slice(0, MOST_COMPLETIONS)
  })
