// From a package on disk to the JSON of its line, with its archives sent.
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { InvalidFile, Refusal } from "../../../domain/errors/errors.ts"
import { combinedPackages } from "../../../domain/package/layout.ts"
import { INCLUDES } from "../../../domain/package/ownership.ts"
import { type Package, packageAt, variantOf } from "../../../domain/package/package.ts"
import { baseOf, rootOf } from "../../../domain/package/place.ts"
import { validatePackage } from "../../../domain/package/validate.ts"
import { INCLUDED_MODULES, type PlannedPart, planParts } from "../../../domain/remote/parts.ts"
import { type Content, contentOf, type Part, type ShardLine, writePublished } from "../../../domain/remote/shard.ts"
import { qualifiedName } from "../../../domain/requirement/requirement.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { quoted } from "../../../domain/text/words.ts"
import { FsError, type TreeEntry } from "../../../services/Fs.ts"
import { subpathsOf } from "../../resolving/repository/neighbours.ts"
import { isRelocatable } from "../../resolving/repository/portability.ts"
import { definitionInBytes } from "../../site/python/readDefinitions.ts"
import { readLimited } from "../../support/files/files.ts"
import type { Work } from "./Destination.ts"
import type { Run } from "./Run.ts"
import { hasInstallBegun, type Installed, rulesOf } from "./sources.ts"
import { areSettled, type Survey, stampOfEntries, surveyOf, throughLinkedRoots } from "./survey.ts"

const TRIES = 3
const PARTS_AT_ONCE = 8

export interface Description {
  readonly json: string
  /** To be worked out only if the line is new. */
  readonly warnings: Work<ReadonlyArray<string>>
}

export const nameOf = ({ name, version }: Installed): string => qualifiedName(name, version)

const definitionAt = ({ python, scope }: Run, file: string, bytes: Uint8Array) =>
  python.withPermits(1)(Effect.either(definitionInBytes(scope, file, bytes)))

const unpublishable = ({ file, line, problem, hint }: InvalidFile, wayRound: string): InvalidFile =>
  new InvalidFile({ file, line, problem, hint: `${hint}; nothing is published until it is mended, or ${wayRound}` })

/** Each version of a combined file has the same line. */
export const describeCombined = (run: Run, name: string, location: string, file: string) =>
  Effect.gen(function* () {
    const path = joinPath(location, file)
    const bytes = yield* readLimited(path)
    const packages = yield* (yield* definitionAt(run, path, bytes)).pipe(
      Either.flatMap((definition) => combinedPackages(name, location, definition, rulesOf(run.site))),
      Either.mapLeft((fault) => unpublishable(fault, "the patterns leave it out"))
    )
    return { json: writePublished({ file, combined: true, definition: contentOf(bytes), parts: [] }), packages }
  })

const warningsOfDefinition = ({ site, python }: Run, name: string, pkg: Either.Either<Package, InvalidFile>) =>
  Effect.flatMap(
    Either.flatMap(pkg, (read) => Either.map(validatePackage(read), () => read)),
    (valid) => python.withPermits(1)(isRelocatable(site, variantOf(valid, null)))
  ).pipe(
    Effect.match({
      onSuccess: (isSo) => (isSo ? [] : [`${name} is not relocatable, and may not work from a reader's cache`]),
      onFailure: ({ message }) => [`${name} is published as it is, although it is broken: ${message}`]
    })
  )

const warningsOfEntries = (name: string, leaving: ReadonlyArray<TreeEntry>, special: ReadonlyArray<TreeEntry>) => {
  const more = ({ length }: ReadonlyArray<TreeEntry>) => (length > 1 ? `, and ${length - 1} more` : "")
  const [link] = leaving
  const [odd] = special
  return [
    link &&
      `${name} has a link that leaves the package: ${quoted(link.path)} -> ${quoted(link.target ?? "")}${more(leaving)}`,
    odd && `${name} is published without the pipe, socket or device ${quoted(odd.path)}${more(special)}`
  ].filter((text) => text !== undefined)
}

const leftOutOf = ({ site }: Run, { file }: Installed, pkg: Package | undefined, { entries }: Survey) => {
  const shortLinks = pkg?.attributes.hashed_variants ? site.settings.variant_shortlinks_dirname : null
  const isLinked = entries.some(({ path, kind }) => path === INCLUDES && kind === "link")
  return [file, isLinked ? INCLUDES : INCLUDED_MODULES, ...(shortLinks ? [shortLinks] : [])]
}

const describeOnce = (run: Run, installed: Installed, survey: Survey, isLikelyThere: boolean) =>
  Effect.gen(function* () {
    const name = nameOf(installed)
    const base = baseOf(installed)
    const earlier = run.stamps.of(name)
    const known = new Map<string, string>()
    const bytes = yield* readLimited(joinPath(base, installed.file))
    const read = yield* definitionAt(run, joinPath(base, installed.file), bytes)
    if (Either.isLeft(read) && !installed.ignored)
      return yield* unpublishable(read.left, `${name} is hidden with reeve pkg-ignore`)
    const pkgOrFault = Either.map(read, (definition) => packageAt(installed, base, definition))
    const pkg = Either.getOrUndefined(pkgOrFault)
    // With no variants to go by, all is in the one part that every variant needs.
    const subpaths = yield* Effect.orElseSucceed(subpathsOf(pkg), () => [])
    const entries = yield* throughLinkedRoots(base, survey.entries, subpaths)
    const special = entries.filter(({ kind }) => kind === "other")
    const plain = entries.filter(({ kind }) => kind !== "other")
    const planned = planParts(plain, subpaths, leftOutOf(run, installed, pkg, survey))

    const provide = ({ subpath, entries, needs }: PlannedPart<TreeEntry>): Work<Part> =>
      Effect.gen(function* () {
        const stamp = stampOfEntries(run.catalog.codec, `part ${rootOf(installed, subpath)}`, entries)
        const [hash, size] = earlier.get(stamp)?.split(" ") ?? []
        const archive = yield* run.sender.provide(rootOf(installed, subpath), entries, {
          known: hash ? { hash, size: Number(size) } : undefined,
          isLikelyThere
        })
        if (areSettled(entries, survey.settledBefore)) known.set(stamp, `${archive.hash} ${archive.size}`)
        return { subpath, ...archive, needs }
      })
    const parts = yield* Effect.forEach(planned.parts, provide, { concurrency: PARTS_AT_ONCE })
    const includes = yield* Effect.forEach(survey.includes, (module) =>
      Effect.map(readLimited(`${base}/${INCLUDED_MODULES}/${module}`), (text): [string, Content] => [
        module,
        contentOf(text)
      ])
    )
    const json = writePublished({
      file: installed.file,
      definition: contentOf(bytes),
      includes: Object.fromEntries(includes),
      parts
    })
    // What Python computes may differ next time, and the stamp does not reach through links.
    if (survey.isSettled && pkg && !pkg.definition.nature && entries === survey.entries) known.set(survey.stamp, json)
    const warnings = Effect.map(
      Effect.suspend(() => warningsOfDefinition(run, name, pkgOrFault)),
      (texts) => [...texts, ...warningsOfEntries(name, planned.leaving, special)]
    )
    return { json, warnings, known }
  })

/** A package that is only a definition need not be loaded to tell that it is published as it is. */
export const isOnlyDefinitionOf = (
  run: Run,
  installed: Installed,
  survey: Survey,
  { json }: ShardLine
): Work<boolean> =>
  Effect.gen(function* () {
    const { file } = installed
    if (survey.entries.length > 1) return false
    const definition = contentOf(yield* readLimited(joinPath(baseOf(installed), file)))
    if (writePublished({ file, definition, parts: [] }) !== json) return false
    if (survey.isSettled) run.stamps.set(nameOf(installed), new Map([[survey.stamp, json]]))
    return true
  })

/** Undefined if an install has begun meanwhile. The files are as they were at one moment, or it is tried again. */
export const describeInstalled = (
  run: Run,
  installed: Installed,
  first: Survey,
  isLikelyThere: boolean
): Work<Description | undefined> =>
  Effect.gen(function* () {
    let survey = first
    for (let tries = 0; tries < TRIES; tries++) {
      const result = yield* Effect.either(describeOnce(run, installed, survey, isLikelyThere))
      const isOfSource = (error: unknown) => error instanceof FsError && error.action === "read"
      if (Either.isLeft(result) && !isOfSource(result.left)) return yield* result.left
      if (yield* hasInstallBegun(installed)) return undefined
      const after = yield* surveyOf(run.site, run.catalog.codec, installed)
      if (after.stamp === survey.stamp)
        return yield* Effect.tap(result, ({ known }) => run.stamps.set(nameOf(installed), known))
      survey = after
    }
    return yield* new Refusal({
      code: "busy",
      problem: `the files of ${baseOf(installed)} keep changing`,
      hint: "publish it when nothing writes there"
    })
  })
