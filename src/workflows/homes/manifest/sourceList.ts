// From what the user wrote to the list of sources to install.
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { Refusal } from "../../../domain/errors/errors.ts"
import { memberNameOf, packageMemberName } from "../../../domain/home/members.ts"
import { distinctSources } from "../../../domain/manifest/duplicates.ts"
import { readWords } from "../../../domain/manifest/flags.ts"
import { isRequest, type Request, requestOf } from "../../../domain/manifest/request.ts"
import { invalidAt, type ManifestSource, placeText, revised, sourceOf } from "../../../domain/manifest/source.ts"
import { chooseVariants, variantsOf } from "../../../domain/manifest/variants.ts"
import { isLocal } from "../../../domain/source/origin.ts"
import { joinPath, parentFolder } from "../../../domain/text/path.ts"
import { listed } from "../../../domain/text/words.ts"
import { caution } from "../../site/messages.ts"
import { exists, namesIn } from "../../support/files/files.ts"
import { userPath, type Work } from "../home/home.ts"
import { type LoadedManifest, loadManifest } from "./load.ts"
import { type Recipe, readRecipe } from "./recipe.ts"

/** A source whose local path is absolute, with its surroundings. */
export interface LocatedSource extends ManifestSource {
  /** What `repo:` stands for. */
  readonly repoFolder?: string | undefined
  readonly recipe?: Recipe | undefined
  /** Its place among the variants of its line. */
  readonly variantIndex?: number
  /** `locked` takes its pin or checksum from a lock file. `fresh` asks the origin, whatever is installed or downloaded. */
  readonly standing?: "locked" | "fresh"
}

/** One manifest of a list, as it applies on this machine. */
export interface AppliedManifest extends Omit<LoadedManifest, "sources"> {
  readonly file: string
  readonly sources: ReadonlyArray<LocatedSource>
}

export interface SourceList {
  /** Each source's variants. */
  readonly choices: ReadonlyArray<ReadonlyArray<LocatedSource>>
  /** The first of those that meet each other's demands. */
  readonly sources: ReadonlyArray<LocatedSource>
  readonly requests: ReadonlyArray<Request>
  readonly manifests: ReadonlyArray<AppliedManifest>
}

/** A relative path is sought in `folder`, and then in the working folder, which is the only place where VEE looks. */
export const located = <S extends ManifestSource>(source: S, folder: string | undefined): Work<S> =>
  Effect.gen(function* () {
    const { origin } = source
    if (!isLocal(origin)) return source
    const near = yield* userPath(origin.address, folder)
    const far = yield* userPath(origin.address)
    const address = near === far || (yield* exists(near)) || !(yield* exists(far)) ? near : far
    return { ...source, origin: { ...origin, address } }
  })

const withRecipes = (sources: ReadonlyArray<ManifestSource>, repoFolder: string): Work<Array<LocatedSource>> =>
  Effect.gen(function* () {
    const folder = joinPath(repoFolder, "packages")
    const files = new Set(yield* namesIn(folder))
    return yield* Effect.forEach(sources, (source): Work<LocatedSource> => {
      const name = [`${source.name}.py`, `${source.name}.sh`].find((each) => files.has(each))
      if (!name) return Effect.succeed({ ...source, repoFolder })
      return Effect.flatMap(readRecipe(joinPath(folder, name)), (recipe) =>
        Either.map(
          revised(source, { url: recipe.url, flags: recipe.version ? { version: [recipe.version] } : {} }),
          (next) => ({ ...next, repoFolder, recipe })
        )
      )
    })
  })

/** Settles duplicates, variants and relative paths. */
const settled = (
  parts: ReadonlyArray<Pick<AppliedManifest, "sources" | "requests"> | AppliedManifest>
): Work<SourceList> =>
  Effect.gen(function* () {
    const { sources, overridden } = yield* distinctSources(parts.flatMap((part) => part.sources))
    for (const [loser, winner] of overridden) {
      yield* caution(`${placeText(loser.place)}: ${loser.name} is taken from ${placeText(winner.place)}`)
    }
    const choices = yield* Effect.forEach(sources, (source) =>
      Effect.flatMap(variantsOf(source), (variants) =>
        Effect.forEach(variants, (variant, variantIndex) =>
          located({ ...source, ...variant, variantIndex }, variant.place && parentFolder(variant.place.file))
        )
      )
    )
    const manifests = parts.filter((part) => "file" in part)
    return {
      choices,
      sources: yield* chooseVariants(choices),
      requests: parts.flatMap((part) => part.requests),
      manifests
    }
  })

const applyManifest = (file: string): Work<AppliedManifest> =>
  Effect.flatMap(loadManifest(file), (loaded) =>
    Effect.map(withRecipes(loaded.sources, parentFolder(file)), (sources) => ({ ...loaded, file, sources }))
  )

export const requirementsOfManifest = (file: string): Work<SourceList> =>
  Effect.flatMap(applyManifest(file), (part) => settled([part]))

/** URLs with their flags, `rez:` requests, and manifests, which end in `.txt`. */
export const requirementsOfWords = (words: ReadonlyArray<string>): Work<SourceList> =>
  Effect.gen(function* () {
    const invalid = invalidAt(undefined)
    const parts = yield* Effect.forEach(yield* Either.mapLeft(readWords(words, undefined), invalid), (written) =>
      Effect.gen(function* () {
        if (isRequest(written)) return { sources: [], requests: [yield* requestOf(written, undefined)] }
        if (!/\.txt$/i.test(written.url) || /^\w+:\/\//.test(written.url))
          return { sources: [yield* sourceOf(written, undefined)], requests: [] }
        const [flag] = Object.keys(written.flags)
        if (flag) return yield* invalid(`${written.url} is a manifest, so --${flag} cannot follow it`)
        return yield* applyManifest(yield* userPath(written.url.replace(/^file:/, "")))
      })
    )
    return yield* settled(parts)
  })

/** With no names, all of them. A request goes by `rez:NAME`. */
export const subsetOf = (
  list: Pick<SourceList, "sources" | "requests">,
  names: ReadonlyArray<string>
): Either.Either<Pick<SourceList, "sources" | "requests">, Refusal> => {
  if (names.length === 0) return Either.right(list)
  const known = [
    ...list.sources.map(({ name }) => name),
    ...list.requests.map(({ requirement }) => packageMemberName(requirement.name))
  ]
  const wanted = names.map(memberNameOf)
  const unknown = wanted.filter((name) => !known.includes(name))
  if (unknown.length > 0)
    return Either.left(
      new Refusal({
        code: "name-not-found",
        problem: `no source is named ${listed(unknown, "or")}`,
        hint: `there are: ${known.join(", ")}`
      })
    )
  return Either.right({
    sources: list.sources.filter(({ name }) => wanted.includes(name)),
    requests: list.requests.filter(({ requirement }) => wanted.includes(packageMemberName(requirement.name)))
  })
}
