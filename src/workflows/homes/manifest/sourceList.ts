// From what the user wrote to the list of sources to install.

import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type { InvalidFile, Refusal } from "../../../domain/errors/errors.ts"
import { distinctSources } from "../../../domain/manifest/duplicates.ts"
import { readWords } from "../../../domain/manifest/flags.ts"
import { isRequest, requestOf } from "../../../domain/manifest/request.ts"
import {
  formerName,
  type InvalidSource,
  invalidAt,
  type ManifestSource,
  placeText,
  revised,
  sourceOf
} from "../../../domain/manifest/source.ts"
import type { AppliedManifest, SourceList } from "../../../domain/manifest/sourceList.ts"
import { packagesNamedIn } from "../../../domain/manifest/variables.ts"
import { chooseVariants, variantsOf } from "../../../domain/manifest/variants.ts"
import { isLocal } from "../../../domain/source/origin.ts"
import { baseName, joinPath, parentFolder } from "../../../domain/text/path.ts"
import type { FsError } from "../../../services/Fs.ts"
import type { ProcessError } from "../../../services/Process.ts"
import { caution } from "../../site/messages.ts"
import type { Services } from "../../site/site.ts"
import { exists, namesIn, userPath } from "../../support/files/files.ts"
import type { Home } from "../home/home.ts"
import { withKeptNames } from "./keptNames.ts"
import { loadManifest } from "./load.ts"
import { lockPathFor, readLock } from "./lockFile.ts"
import { readRecipe } from "./recipe.ts"

export type ManifestError = FsError | InvalidFile | InvalidSource | ProcessError | Refusal

/** A relative path is sought in `folder`, and then in the working folder, which is the only place where VEE looks. */
export const located = <S extends ManifestSource>(source: S, folder: string | undefined) =>
  Effect.gen(function* () {
    const { origin } = source
    if (!isLocal(origin)) return source
    const near = yield* userPath(origin.address, folder)
    const far = yield* userPath(origin.address)
    const address = near === far || (yield* exists(near)) || !(yield* exists(far)) ? near : far
    return { ...source, origin: { ...origin, address } }
  })

const withRecipes = (sources: ReadonlyArray<ManifestSource>, repoFolder: string) =>
  Effect.gen(function* () {
    const folder = joinPath(repoFolder, "packages")
    const files = new Set(yield* namesIn(folder))
    return yield* Effect.forEach(sources, (source) => {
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
const settled = (parts: ReadonlyArray<Pick<AppliedManifest, "sources" | "requests"> | AppliedManifest>) =>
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

const asNamedBefore = (home: Home, file: string, sources: ReadonlyArray<ManifestSource>) =>
  Effect.gen(function* () {
    if (!sources.some(formerName)) return sources
    // Whatever obeys the lock says what is wrong with it.
    const sections = yield* Effect.catchTag(readLock(lockPathFor(file)), "InvalidFile", () => Effect.succeed([]))
    const recipes = yield* namesIn(joinPath(parentFolder(file), "packages"))
    const texts = sources.flatMap(({ flags, environ }) => [...Object.values(flags).flat(), ...Object.values(environ)])
    return yield* withKeptNames(home, sources, {
      locked: sections.flatMap((section) => (section.manifest === baseName(file) ? section.sources : [])),
      mentioned: [
        ...recipes.map((name) => name.replace(/\.(?:py|sh)$/, "")),
        ...sources.flatMap(({ requires }) => requires.map(({ name }) => name)),
        ...packagesNamedIn(texts.filter(Boolean)),
        ...(texts.join(" ").match(/(?<=VEE\}?\/opt\/)[\w.-]+/g) ?? [])
      ]
    })
  })

const applyManifest = (home: Home, file: string): Effect.Effect<AppliedManifest, ManifestError, Services> =>
  Effect.gen(function* () {
    const loaded = yield* loadManifest(file)
    const sources = yield* withRecipes(yield* asNamedBefore(home, file, loaded.sources), parentFolder(file))
    return { ...loaded, file, sources }
  })

export const requirementsOfManifest = (home: Home, file: string): Effect.Effect<SourceList, ManifestError, Services> =>
  Effect.flatMap(applyManifest(home, file), (part) => settled([part]))

/** URLs with their flags, `rez:` requests, and manifests, which end in `.txt`. */
export const requirementsOfWords = (
  home: Home,
  words: ReadonlyArray<string>
): Effect.Effect<SourceList, ManifestError, Services> =>
  Effect.gen(function* () {
    const invalid = invalidAt(undefined)
    const parts = yield* Effect.forEach(yield* Either.mapLeft(readWords(words, undefined), invalid), (written) =>
      Effect.gen(function* () {
        if (isRequest(written)) return { sources: [], requests: [yield* requestOf(written, undefined)] }
        if (!/\.txt$/i.test(written.url) || /^\w+:\/\//.test(written.url))
          return { sources: [yield* sourceOf(written, undefined)], requests: [] }
        const [flag] = Object.keys(written.flags)
        if (flag) return yield* invalid(`${written.url} is a manifest, so --${flag} cannot follow it`)
        return yield* applyManifest(home, yield* userPath(written.url.replace(/^file:/, "")))
      })
    )
    const loose = parts.flatMap((part) => ("file" in part ? [] : part.sources))
    const named = yield* withKeptNames(home, loose)
    return yield* settled(
      parts.map((part) => ({ ...part, sources: part.sources.map((source) => named[loose.indexOf(source)] ?? source) }))
    )
  })
