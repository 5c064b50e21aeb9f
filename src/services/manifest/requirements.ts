// From what the user wrote to the list of sources to install.
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { Refusal } from "../../domain/errors.ts"
import { distinctSources } from "../../domain/manifest/duplicates.ts"
import { readWords } from "../../domain/manifest/flags.ts"
import { invalidAt, placeText, revised, type Source, sourceOf } from "../../domain/manifest/source.ts"
import { chooseVariants } from "../../domain/manifest/variants.ts"
import { isLocal } from "../../domain/source/origin.ts"
import { joinPath, parentFolder } from "../../domain/text/path.ts"
import { listed } from "../../domain/text/words.ts"
import { entriesIn, exists } from "../files/files.ts"
import { caution, userPath, type Work } from "../home/home.ts"
import { loadManifest } from "./load.ts"
import { type Recipe, readRecipe } from "./recipe.ts"

/** A source whose local path is absolute, with its surroundings. */
export interface Wanted extends Source {
  /** What `repo:` stands for. */
  readonly repoFolder?: string | undefined
  readonly recipe?: Recipe | undefined
}

/** A relative path is sought in `folder`, and then in the working folder, which is the only place where VEE looks. */
export const located = <S extends Source>(source: S, folder: string | undefined): Work<S> =>
  Effect.gen(function* () {
    const { origin } = source
    if (!isLocal(origin)) return source
    const [near, far] = [yield* userPath(origin.address, folder), yield* userPath(origin.address)]
    const address = near === far || (yield* exists(near)) || !(yield* exists(far)) ? near : far
    return { ...source, origin: { ...origin, address } }
  })

const withRecipes = (sources: ReadonlyArray<Source>, repoFolder: string): Work<Array<Wanted>> =>
  Effect.gen(function* () {
    const folder = joinPath(repoFolder, "packages")
    const files = new Set((yield* entriesIn(folder)).map(({ name }) => name))
    return yield* Effect.forEach(sources, (source): Work<Wanted> => {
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
const settled = (wanted: ReadonlyArray<Wanted>): Work<Array<Wanted>> =>
  Effect.gen(function* () {
    const { sources, overridden } = yield* distinctSources(wanted)
    for (const [loser, winner] of overridden) {
      yield* caution(`${placeText(loser.place)}: ${loser.name} is taken from ${placeText(winner.place)}`)
    }
    return yield* Effect.forEach(yield* chooseVariants(sources), (variant, i) =>
      located({ ...sources[i], ...variant }, variant.place && parentFolder(variant.place.file))
    )
  })

export const requirementsOfManifest = (
  file: string
): Work<{ sources: Array<Wanted>; headers: ReadonlyMap<string, string> }> =>
  Effect.gen(function* () {
    const { sources, headers } = yield* loadManifest(file)
    return { sources: yield* settled(yield* withRecipes(sources, parentFolder(file))), headers }
  })

/** URLs with their flags, and manifests, which end in `.txt`. */
export const requirementsOfWords = (words: ReadonlyArray<string>): Work<Array<Wanted>> =>
  Effect.gen(function* () {
    const invalid = invalidAt(undefined)
    const lists = yield* Effect.forEach(yield* Either.mapLeft(readWords(words, undefined), invalid), (written) =>
      Effect.gen(function* () {
        if (!/\.txt$/i.test(written.url) || /^\w+:\/\//.test(written.url)) return [yield* sourceOf(written, undefined)]
        const [flag] = Object.keys(written.flags)
        if (flag) return yield* invalid(`${written.url} is a manifest, so --${flag} cannot follow it`)
        const file = yield* userPath(written.url.replace(/^file:/, ""))
        return yield* withRecipes((yield* loadManifest(file)).sources, parentFolder(file))
      })
    )
    return yield* settled(lists.flat())
  })

/** With no names, all of them. */
export const subsetOf = (
  sources: ReadonlyArray<Wanted>,
  names: ReadonlyArray<string>
): Either.Either<ReadonlyArray<Wanted>, Refusal> => {
  const known = sources.map(({ name }) => name)
  const wanted = names.map((name) => name.toLowerCase())
  const unknown = wanted.filter((name) => !known.includes(name))
  if (unknown.length === 0)
    return Either.right(names.length === 0 ? sources : sources.filter(({ name }) => wanted.includes(name)))
  return Either.left(
    new Refusal({ problem: `no source is named ${listed(unknown, "or")}`, hint: `there are: ${known.join(", ")}` })
  )
}
