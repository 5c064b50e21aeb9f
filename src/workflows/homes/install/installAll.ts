// Installs a list of sources: fetches several at once, and builds one at a time, each after its dependencies.
// A run has one install of each name, and a listed source takes the place of a dependency of that name. An install is
// reused only if its inputs, its content and the prefixes that it names are the same. A failure skips that source and
// those that need it, and is reported with the others at the end.

import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type { InvalidVariable } from "../../../domain/config/variables.ts"
import { Refusal, severalProblems } from "../../../domain/errors/errors.ts"
import type { EnvironmentMember, InstallRecord } from "../../../domain/home/records.ts"
import { replacementFor, widened } from "../../../domain/manifest/dependencies.ts"
import type { Written } from "../../../domain/manifest/flags.ts"
import { fitsSpecifier } from "../../../domain/manifest/provisions.ts"
import { hasFlag, type InvalidSource, placeText, revised } from "../../../domain/manifest/source.ts"
import type { LocatedSource } from "../../../domain/manifest/sourceList.ts"
import { packagesNamedIn } from "../../../domain/manifest/variables.ts"
import type { ArchiveError } from "../../../services/Archive.ts"
import type { HttpError } from "../../../services/Http.ts"
import { caution, say } from "../../site/messages.ts"
import type { BuildError } from "../build/job.ts"
import { requireRpm } from "../build/systemPackages.ts"
import { showingProgress } from "../fetch/progress.ts"
import type { Home, HomeServices } from "../home/home.ts"
import { targetPythonVersion } from "../home/targetPython.ts"
import { requireInstalled } from "../installRecords/installs.ts"
import { withKeptNames } from "../manifest/keptNames.ts"
import { dependencySources, recordedDependencies } from "./dependencies.ts"
import { extract, installOne, refreshRecord } from "./installOne.ts"
import { fetchMaterial, type Prepared, prepare } from "./prepare.ts"

const FETCHES_AT_ONCE = 6

export interface InstallOptions {
  /** Build again what is installed. */
  readonly force?: boolean
  /** Fetch and build nothing. */
  readonly onlyInstalled?: boolean
  readonly noDependencies?: boolean
  /** The whole list that the sources were picked from, whose lines replace dependencies of the same name. */
  readonly listed?: ReadonlyArray<LocatedSource>
  /** Gives a source, or a dependency, as a lock file has it. `dependant` is the listed source that led to it. */
  readonly pinned?: (source: LocatedSource, dependant: LocatedSource) => Either.Either<LocatedSource, Refusal>
}

/** Why one source could not be fetched, built or put in its place. */
export type SourceError = ArchiveError | BuildError | HttpError | InvalidSource | InvalidVariable

export interface SourceFailure {
  readonly source: LocatedSource
  readonly cause: SourceError
}

export class InstallFailed extends Data.TaggedError("InstallFailed")<{
  readonly failures: ReadonlyArray<SourceFailure>
}> {
  readonly code = "install-failed"
  override get message(): string {
    const describe = ({ source: { name, place }, cause }: SourceFailure) =>
      cause._tag === "InvalidSource"
        ? cause.message
        : `${name}${place ? ` (${placeText(place)})` : ""}: ${cause.message}`
    return severalProblems(this.failures.map(describe))
  }
  get hint(): string | undefined {
    return this.failures[0]?.cause.hint
  }
}

export interface Installed {
  /** Dependencies first. */
  readonly members: ReadonlyArray<EnvironmentMember>
  /** For each member: the source as it was asked for, and what was installed. */
  readonly installs: ReadonlyMap<string, { readonly source: LocatedSource; readonly record: InstallRecord }>
  /** A failure skips that source and those that need it, and the rest go on. */
  readonly failure: InstallFailed | undefined
}

/** One command's installs. */
class Run {
  readonly members = new Map<string, EnvironmentMember>()
  readonly installs = new Map<string, { source: LocatedSource; record: InstallRecord }>()
  readonly failures = new Map<string, SourceFailure>()
  private readonly taken = new Map<string, LocatedSource>()
  private readonly prepared = new Map<LocatedSource, Either.Either<Prepared, SourceError>>()
  private readonly needs = new Map<LocatedSource, Array<string>>()
  /** Listed sources again, with the extras that their dependants want. */
  private readonly extended = new Set<LocatedSource>()
  private readonly underWay: Array<string> = []

  constructor(
    private readonly home: Home,
    private readonly listed: ReadonlyArray<LocatedSource>,
    private readonly options: InstallOptions,
    private readonly python: typeof targetPythonVersion
  ) {}

  installEach(sources: ReadonlyArray<LocatedSource>): Effect.Effect<void, never, HomeServices> {
    return Effect.gen(this, function* () {
      const fresh = sources.filter((source) => this.taken.get(source.name) === undefined && !this.prepared.has(source))
      if (fresh.length > 0 && !this.options.onlyInstalled)
        yield* this.prepareAll(fresh.filter(({ origin }) => origin.kind !== "rpm"))
      for (const source of sources) {
        if (this.taken.has(source.name)) continue
        this.taken.set(source.name, source)
        this.underWay.push(source.name)
        const outcome = yield* Effect.either(source.origin.kind === "rpm" ? requireRpm(source) : this.install(source))
        this.underWay.pop()
        if (Either.isLeft(outcome)) this.failures.set(source.name, { source, cause: outcome.left })
      }
    })
  }

  private isListed(source: LocatedSource): boolean {
    return this.listed.includes(source) || this.extended.has(source)
  }

  private pinned(source: LocatedSource) {
    return this.options.pinned?.(source, this.taken.get(this.underWay[0] ?? "") ?? source) ?? Effect.succeed(source)
  }

  private prepareAll(sources: ReadonlyArray<LocatedSource>) {
    const { home, python, options } = this
    return showingProgress((progress) =>
      Effect.forEach(
        sources,
        (source) => {
          const purpose = { force: options.force ?? false, isDependency: !this.isListed(source), python }
          const preparing = Effect.flatMap(this.pinned(source), (exact) => prepare(home, exact, purpose, progress))
          return Effect.map(Effect.either(preparing), (outcome) => this.prepared.set(source, outcome))
        },
        { concurrency: FETCHES_AT_ONCE, discard: true }
      )
    )
  }

  private install(source: LocatedSource) {
    return Effect.gen(this, function* () {
      const install = this.options.onlyInstalled
        ? yield* requireInstalled(this.home, yield* this.pinned(source))
        : yield* this.reuseOrBuild(source)
      const needs = yield* this.installDependencies(source, yield* recordedDependencies(install))
      const { version, time } = install.record
      const requested = this.isListed(source)
      const linked = !hasFlag(source, "virtual")
      this.installs.set(source.name, { source, record: install.record })
      this.members.set(source.name, {
        name: source.name,
        version,
        root: install.folder,
        time,
        requested,
        linked,
        needs,
        runtime: source.runtime
      })
    })
  }

  private reuseOrBuild(source: LocatedSource) {
    return Effect.gen(this, function* () {
      const { home, python } = this
      const { inputs, current, material } = yield* this.prepared.get(source) as Either.Either<Prepared, SourceError>
      if (current[0]) {
        // Its variables may name its dependencies.
        if (Object.keys(current[0].record.prefixes).length > 0)
          yield* this.installDependencies(source, yield* recordedDependencies(current[0]))
        const prefixes = JSON.stringify(yield* this.prefixesFor(source))
        const same = current.find(({ record }) => JSON.stringify(record.prefixes) === prefixes)
        if (same && home.verbose) yield* say(`${source.name} is installed in ${same.folder}`)
        if (same) return yield* Effect.as(refreshRecord(home, same, material), same)
      }
      const exact = yield* this.pinned(source)
      const extracted = yield* extract(home, exact, material ?? (yield* fetchMaterial(home, exact, inputs, new Map())))
      yield* this.installDependencies(source, extracted.list?.dependencies ?? [])
      return yield* installOne(extracted, {
        inputs,
        prefixes: yield* this.prefixesFor(source),
        python,
        force: this.options.force ?? false
      })
    })
  }

  /** Gives the names that they go by. */
  private installDependencies(dependant: LocatedSource, written: ReadonlyArray<Written>) {
    const known = this.needs.get(dependant)
    if (known || written.length === 0 || this.options.noDependencies) return Effect.succeed(known ?? [])
    return Effect.gen(this, function* () {
      const asked = yield* withKeptNames(this.home, yield* dependencySources(dependant, written), {
        mentioned: this.listed.map(({ name }) => name)
      })
      const sources = asked.map((source) => replacementFor(source, this.listed) ?? source)
      yield* this.installEach(sources)
      for (const [i, source] of sources.entries())
        yield* this.reconcile(dependant, asked[i] as LocatedSource, source.name)
      const failed = sources.find(({ name }) => this.failures.has(name))
      if (failed)
        return yield* new Refusal({
          code: "dependency-failed",
          problem: `it needs ${failed.name}, which failed`,
          hint: `mend ${failed.name}`
        })
      const names = sources.map(({ name }) => name)
      this.needs.set(dependant, names)
      return names
    })
  }

  /** There is one package of a name, however many ask for it. */
  private reconcile(dependant: LocatedSource, asked: LocatedSource, name: string) {
    return Effect.gen(this, function* () {
      const first = this.taken.get(name) as LocatedSource
      const member = this.members.get(name)
      // Python's packages often need each other, and need nothing to be built.
      if (this.underWay.includes(name) && asked.origin.kind !== "pypi") {
        yield* caution(
          `dependencies go round in a circle: ${[...this.underWay.slice(this.underWay.indexOf(name)), name].join(", ")}`
        )
      }
      if (!member) return
      if (member.requested && asked.origin.kind === "pypi") {
        if (first.origin.kind === "pypi" && !fitsSpecifier(member.version, asked.pin))
          yield* caution(`${dependant.name} wants ${name}${asked.pin}, and gets ${member.version}`)
        if (first.origin.kind !== "pypi" && asked.origin.address.includes("["))
          yield* caution(
            `${dependant.name} wants ${asked.origin.address}; list what those extras need, as ${name} is no pypi source`
          )
      }
      // A listed source keeps its version, and only gains extras.
      const both = widened(first, member.version, member.requested ? { ...asked, pin: undefined } : asked)
      if (!both) return
      const wider = { ...first, ...(yield* revised(first, both)) }
      if (member.requested) this.extended.add(wider)
      this.taken.delete(name)
      this.members.delete(name)
      yield* this.installEach([wider])
    })
  }

  private prefixesFor({ environ, flags }: LocatedSource) {
    const texts = [
      ...Object.values(environ),
      ...(flags.relocate ?? []),
      ...(flags["set-rpath"] ?? []),
      ...(flags.config ?? [])
    ]
    const prefixOf = (name: string) =>
      Effect.gen(this, function* () {
        yield* this.installEach(this.listed.filter((source) => source.name === name))
        const root = this.members.get(name)?.root
        const reason = this.failures.has(name) ? "failed" : "is not installed before it"
        return root
          ? [name, root]
          : yield* new Refusal({
              code: "name-not-found",
              problem: `it uses $(prefix ${name}), and ${name} ${reason}`,
              hint: `list ${name} above it`
            })
      })
    return Effect.map(Effect.forEach(packagesNamedIn(texts).sort(), prefixOf), Object.fromEntries)
  }
}

/** The caller shares the home. */
export const installAll = (
  home: Home,
  sources: ReadonlyArray<LocatedSource>,
  options: InstallOptions = {}
): Effect.Effect<Installed, never, HomeServices> =>
  Effect.gen(function* () {
    const run = new Run(home, options.listed ?? sources, options, yield* Effect.cached(targetPythonVersion))
    yield* run.installEach(sources)
    const failures = [...run.failures.values()]
    return {
      members: [...run.members.values()],
      installs: run.installs,
      failure: failures.length > 0 ? new InstallFailed({ failures }) : undefined
    }
  })
