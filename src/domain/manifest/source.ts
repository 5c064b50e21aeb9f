// A requirement of a manifest, with its values checked. The solver's own requirements are another thing.
import * as Data from "effect/Data"
import * as Either from "effect/Either"
import { CHECKSUM_FRAGMENT, type Checksum, parseChecksum } from "../source/checksum.ts"
import { earlierName, guessName, type Origin, parseOrigin } from "../source/origin.ts"
import { withoutSecrets } from "../text/credentials.ts"
import { listed, quoted } from "../text/words.ts"
import type { Flag, Written } from "./flags.ts"
import { checkInnerPath, checkName, checkNestedName } from "./names.ts"
import { type Demand, type Provisions, parseDemands, parseProvisions, specifierOf } from "./provisions.ts"
import { parseAssignments, type Variables } from "./variables.ts"

export interface Place {
  readonly file: string
  readonly line: number
}

export const placeText = (place: Place | undefined): string =>
  place ? `${place.file}, line ${place.line}` : "the command line"

/** A fault in a requirement, which has no place when it was given on the command line. */
export class InvalidSource extends Data.TaggedError("InvalidSource")<{
  readonly place: Place | undefined
  readonly problem: string
  readonly hint: string
}> {
  readonly code = "invalid-source"
  override get message(): string {
    return withoutSecrets(this.place ? `${placeText(this.place)}: ${this.problem}` : this.problem)
  }
}

export const invalidAt =
  (place: Place | undefined) =>
  (problem: string): InvalidSource =>
    new InvalidSource({ place, problem, hint: "correct it; docs/manifests.md gives the grammar and every flag" })

export interface ManifestSource extends Written {
  readonly place: Place | undefined
  readonly origin: Origin
  readonly name: string
  /** A git revision, a PEP 440 specifier for pypi, and otherwise a label. */
  readonly pin: string | undefined
  readonly checksum: Checksum | undefined
  readonly config: ReadonlyArray<string>
  /** For the build. */
  readonly environ: Variables
  /** For `exec`. */
  readonly runtime: Variables
  readonly provides: Provisions
  readonly requires: ReadonlyArray<Demand>
}

export const flagValue = ({ flags }: Written, flag: Flag): string | undefined => flags[flag]?.at(-1)

export const hasFlag = ({ flags }: Written, flag: Flag): boolean => flags[flag] !== undefined

/** The name that was once guessed for a source, if today's is another. */
export const formerName = (source: ManifestSource): string | undefined =>
  hasFlag(source, "name") || earlierName(source.url) === source.name ? undefined : earlierName(source.url) || undefined

/** Whether a record or a lock's entry has a source's name, or had it when it was written. */
export const goesBy = (source: ManifestSource, { name, url }: { name: string; url: string }): boolean =>
  name === source.name || (name === formerName(source) && guessName(url) === source.name)

const BUILD_SYSTEMS = ["python", "make", "cmake", "none"]

const checkBuildSystem = (name: string): Either.Either<string, string> =>
  BUILD_SYSTEMS.includes(name)
    ? Either.right(name)
    : Either.left(`the build system ${quoted(name)} is not ${listed(BUILD_SYSTEMS, "or")}`)

const checkPin = ({ kind }: Origin, pin: string): Either.Either<string, string> => {
  if (kind === "pypi")
    return Either.fromNullable(specifierOf(pin), () => `the pin ${quoted(pin)} is no version expression`)
  if (kind === "git") {
    return /^-|\.\.|[\s:\p{Cc}]|^$/u.test(pin)
      ? Either.left(`the pin ${quoted(pin)} is no git revision`)
      : Either.right(pin)
  }
  return checkName("version", pin)
}

const ifGiven = <A>(value: string | undefined, check: (value: string) => Either.Either<A, string>) =>
  value === undefined ? Either.right(undefined) : check(value)

export const sourceOf = (written: Written, place: Place | undefined): Either.Either<ManifestSource, InvalidSource> =>
  Either.mapLeft(
    Either.gen(function* () {
      const { url, flags } = written
      const value = (flag: Flag) => flagValue(written, flag)
      const origin = yield* parseOrigin(url)
      const name = value("name")?.toLowerCase() ?? guessName(url)
      if (name === "" && !flags.name)
        return yield* Either.left(`no name can be guessed for ${quoted(url)}, so give --name`)
      yield* checkName("name", name)
      yield* ifGiven(value("install-name"), (path) => checkNestedName("install name", path))
      yield* ifGiven(value("build-system"), checkBuildSystem)
      for (const flag of ["build-subdir", "install-prefix"] as const) {
        yield* ifGiven(value(flag), (path) => checkInnerPath(flag, path))
      }
      const fragment = CHECKSUM_FRAGMENT.test(url) ? url.slice(url.search(CHECKSUM_FRAGMENT) + 1) : undefined
      const checksum = yield* ifGiven(value("checksum") ?? fragment, parseChecksum)
      if (checksum && !["file", "http", "pypi"].includes(origin.kind)) {
        return yield* Either.left(`a ${origin.kind} source has no archive for a checksum to check`)
      }
      const provided = yield* parseProvisions(flags.provides ?? [])
      const version = value("version") ?? (provided.version || undefined)
      return {
        url,
        flags,
        place,
        origin,
        name,
        pin: yield* ifGiven(version, (pin) => checkPin(origin, pin)),
        checksum,
        config: (flags.config ?? []).flatMap((text) => text.split(",")).filter((argument) => argument !== ""),
        environ: yield* parseAssignments([...(flags["base-environ"] ?? []), ...(flags.environ ?? [])]),
        runtime: yield* parseAssignments(flags.runtime ?? []),
        provides: version === undefined ? provided : { ...provided, version },
        requires: yield* parseDemands(flags.requires ?? [])
      }
    }),
    invalidAt(place)
  )

/** With another URL or other flags, and the same name unless they give one. Variables of the manifest stay. */
export const revised = (
  source: ManifestSource,
  change: Partial<Written>
): Either.Either<ManifestSource, InvalidSource> =>
  Either.map(
    sourceOf(
      { url: change.url ?? source.url, flags: { name: [source.name], ...source.flags, ...change.flags } },
      source.place
    ),
    (next) => ({ ...next, environ: { ...source.environ, ...next.environ } })
  )
