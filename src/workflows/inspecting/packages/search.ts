import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { fillFields } from "../../../domain/build/fill.ts"
import { InvalidFile, type InvalidText } from "../../../domain/errors/errors.ts"
import { extensionsOf } from "../../../domain/package/extensions.ts"
import {
  type Package,
  timestampOf,
  type Variant,
  variantIndexes,
  variantName,
  variantOf,
  variantsOf
} from "../../../domain/package/package.ts"
import { portableData, portableOf } from "../../../domain/package/portable.ts"
import { validatePackage } from "../../../domain/package/validate.ts"
import { fieldsOf } from "../../../domain/python/template.ts"
import { isList, isSpecial, type Value } from "../../../domain/python/value.ts"
import { fieldFor, ownRequires, placeFields } from "../../../domain/query/fields.ts"
import { parsePattern } from "../../../domain/query/pattern.ts"
import { qualifiedName } from "../../../domain/requirement/requirement.ts"
import { compareText } from "../../../domain/text/words.ts"
import { contains } from "../../../domain/version/range.ts"
import { locateVariants } from "../../resolving/repository/locateVariant.ts"
import { warn } from "../../site/messages.ts"
import { valueOfAttribute } from "../../site/python/attributeOf.ts"
import { faultIn } from "../../site/python/callPython.ts"
import { checkCode } from "../../site/python/checkCode.ts"
import type { Services, Site } from "../../site/site.ts"
import { openRepositories, sortedVersions, type Where } from "./packages.ts"

export interface SearchOptions extends Where {
  /** A name or a glob, with or without a range. */
  readonly pattern?: string | undefined
  /** By default packages if there is a range or just one family, and otherwise families. */
  readonly type?: "family" | "package" | "variant" | undefined
  readonly latest?: boolean
  /** Seconds since 1970. */
  readonly before?: number | undefined
  readonly after?: number | undefined
  readonly validate?: boolean
  readonly format?: string | undefined
}

export interface Match {
  readonly name: string
  readonly version?: string
  readonly variant?: number | null
  /** By `format`, or else the qualified name. */
  readonly text: string
  readonly error?: string
}

const fillFormat = (format: string, values: Readonly<Record<string, Value>>): string =>
  fillFields(format.replaceAll("\\n", "\n"), values)

const formatted = (site: Site, variant: Variant, asVariant: boolean, format: string) =>
  Effect.gen(function* () {
    const { attributes } = variant.package
    const place = placeFields(variant, asVariant, site.localRepository)
    const values = new Map<string, Value>()
    for (const { name: written } of fieldsOf(format)) {
      const field = fieldFor(written, Object.keys({ ...place, ...attributes }))
      if (!field) continue
      const value = attributes[field]
      if (field in place) values.set(written, place[field] as Value)
      else if (isSpecial(value, "code") && !value.late)
        values.set(written, portableData(yield* portableOf(variant.package))[field] as string)
      else if (field === "requires" && asVariant) {
        const shared = yield* valueOfAttribute(site, variant, field)
        values.set(written, [...(isList(shared) ? shared : []), ...ownRequires(variant)])
      } else values.set(written, yield* valueOfAttribute(site, variant, field))
    }
    return fillFormat(format, Object.fromEntries(values))
  })

const matchesIn = (site: Site, pkg: Package, bare: Match, { type, before, after, validate, format }: SearchOptions) =>
  Effect.gen(function* () {
    const released = before || after ? yield* timestampOf(pkg) : undefined
    if (released && (released < (after ?? 0) || released >= (before || Infinity))) return []
    if (validate) yield* validatePackage(pkg)
    if (validate && site.settings.solver_extensions) yield* extensionsOf(pkg, pkg.name)
    if (type !== "variant")
      return [format ? { ...bare, text: yield* formatted(site, variantOf(pkg, null), false, format) } : bare]
    const indexes = variantIndexes((yield* variantsOf(pkg)).length)
    const variants = yield* locateVariants(
      site.settings,
      indexes.map((index) => ({ package: pkg, index }))
    )
    return yield* Effect.forEach(variants, (variant) =>
      Effect.map(
        format ? formatted(site, variant, true, format) : Effect.succeed(variantName(variant)),
        (text): Match => ({ ...bare, variant: variant.index, text })
      )
    )
  })

/** By name, and then lowest version first. What cannot be read is a match with an `error`. */
export const searchPackages = (
  site: Site,
  options: SearchOptions
): Effect.Effect<Array<Match>, InvalidFile | InvalidText, Services> =>
  Effect.gen(function* () {
    const pattern = yield* parsePattern(options.pattern || "*")
    const repositories = yield* openRepositories(site, options)
    const candidates = repositories
      .familyNames()
      .filter((name) => pattern.names.test(name))
      .sort(compareText)
    const names = yield* repositories.realFamilies(candidates)
    if (names.length === 0) yield* repositories.warnOfMissingPaths
    const needsDefinitions = Boolean(
      options.format || options.validate || options.before || options.after || options.type === "variant"
    )
    const type =
      options.type ??
      (pattern.hasRange || names.length === 1 || needsDefinitions || options.latest ? "package" : "family")
    if (type === "family") {
      const textOf = (name: string) => fillFormat(options.format ?? "{name}", { name, qualified_name: name })
      return names.map((name) => ({ name, text: textOf(name) }))
    }
    const broken = (yield* repositories.list(names)).flatMap((listing, i) => {
      const name = names[i] as string
      return Either.isLeft(listing) ? [{ name, text: name, error: listing.left.message }] : []
    })
    const wanted = (yield* sortedVersions(repositories, names)).flatMap((versions, i) =>
      versions
        .filter((version) => contains(pattern.range, version))
        .slice(options.latest ? -1 : 0)
        .map((version) => ({ name: names[i] as string, version }))
    )
    const bare = wanted.map(({ name, version }) => ({
      name,
      version: version.text,
      text: qualifiedName(name, version)
    }))
    if (!needsDefinitions) return [...bare, ...broken]
    const loaded = yield* repositories.load(wanted)
    const readable = loaded.flatMap((pkg) => (!pkg || pkg instanceof InvalidFile ? [] : [pkg]))
    const faults = yield* Effect.either(checkCode(site, options.validate ? readable : []))
    const checked = (pkg: Package, matches: Array<Match>) => {
      const { file } = pkg.definition
      const error = Either.getOrUndefined(faults)
        ?.get(file)
        ?.map((fault) => faultIn(file, fault).message)
        .join("; ")
      return error ? matches.map((match) => ({ ...match, error })) : matches
    }
    const found = yield* Effect.forEach(loaded, (pkg, i) => {
      if (!pkg) return Effect.succeed([])
      const matching =
        pkg instanceof InvalidFile
          ? pkg
          : Effect.map(matchesIn(site, pkg, bare[i] as Match, options), (matches) => checked(pkg, matches))
      return Effect.catchAll(matching, (error) => Effect.succeed([{ ...(bare[i] as Match), error: error.message }]))
    })
    const matches: Array<Match> = [...found.flat(), ...broken]
    if (Either.isRight(faults)) return matches
    // With no Python, the errors that were found are still worth having, but finding none proves nothing.
    if (!matches.some(({ error }) => error)) return yield* faults.left
    yield* warn(site.settings, `functions were not checked: ${faults.left.message}`)
    return matches
  })
