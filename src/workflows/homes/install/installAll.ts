// Installs a list of sources: fetches at once, and builds in order, each after its dependencies.
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { type Failure, Refusal, severalProblems } from "../../../domain/errors/errors.ts"
import type { EnvironmentMember, InstallRecord } from "../../../domain/home/records.ts"
import type { Written } from "../../../domain/manifest/flags.ts"
import { fitsSpecifier } from "../../../domain/manifest/provisions.ts"
import { hasFlag, placeText, revised } from "../../../domain/manifest/source.ts"
import { packagesNamedIn } from "../../../domain/manifest/variables.ts"
import type { Environment } from "../../../domain/text/expand.ts"
import { caution, say } from "../../site/messages.ts"
import { requireRpm } from "../build/systemPackages.ts"
import { showingProgress } from "../fetch/progress.ts"
import type { Home, Work } from "../home/home.ts"
import { targetPythonVersion } from "../home/targetPython.ts"
import { type Install, requireInstalled } from "../installRecords/installs.ts"
import type { LocatedSource } from "../manifest/sourceList.ts"
import { dependencySources, recordedDependencies, replacementFor, widened } from "./dependencies.ts"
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
  readonly pinned?: (source: LocatedSource, dependant: LocatedSource) => Either.Either<LocatedSource, Failure>
}

export interface SourceFailure {
  readonly source: LocatedSource
  readonly cause: Failure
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
  private readonly prepared = new Map<LocatedSource, Either.Either<Prepared, Failure>>()
  private readonly needs = new Map<LocatedSource, Array<string>>()
  private readonly underWay: Array<string> = []

  constructor(
    private readonly home: Home,
    private readonly listed: ReadonlyArray<LocatedSource>,
    private readonly options: InstallOptions,
    private readonly python: Work<string>
  ) {}

  installEach(sources: ReadonlyArray<LocatedSource>): Work<void> {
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

  private pinned(source: LocatedSource): Work<LocatedSource> {
    return this.options.pinned?.(source, this.taken.get(this.underWay[0] ?? "") ?? source) ?? Effect.succeed(source)
  }

  private prepareAll(sources: ReadonlyArray<LocatedSource>): Work<void> {
    const { home, python, options } = this
    return showingProgress((progress) =>
      Effect.forEach(
        sources,
        (source) => {
          const purpose = { force: options.force ?? false, isDependency: !this.listed.includes(source), python }
          const preparing = Effect.flatMap(this.pinned(source), (exact) => prepare(home, exact, purpose, progress))
          return Effect.map(Effect.either(preparing), (outcome) => this.prepared.set(source, outcome))
        },
        { concurrency: FETCHES_AT_ONCE, discard: true }
      )
    )
  }

  private install(source: LocatedSource): Work<void> {
    return Effect.gen(this, function* () {
      const install = this.options.onlyInstalled
        ? yield* requireInstalled(this.home, yield* this.pinned(source))
        : yield* this.reuseOrBuild(source)
      const needs = yield* this.installDependencies(source, yield* recordedDependencies(install))
      const { version, time } = install.record
      const requested = this.listed.includes(source)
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

  private reuseOrBuild(source: LocatedSource): Work<Install> {
    return Effect.gen(this, function* () {
      const { home, python } = this
      const { inputs, current, material } = yield* this.prepared.get(source) as Either.Either<Prepared, Failure>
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
  private installDependencies(dependant: LocatedSource, written: ReadonlyArray<Written>): Work<Array<string>> {
    const known = this.needs.get(dependant)
    if (known || written.length === 0 || this.options.noDependencies) return Effect.succeed(known ?? [])
    return Effect.gen(this, function* () {
      const asked = yield* dependencySources(dependant, written)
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
  private reconcile(dependant: LocatedSource, asked: LocatedSource, name: string): Work<void> {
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
      if (member.requested) {
        const isUnmet =
          asked.origin.kind === "pypi" && first.origin.kind === "pypi" && !fitsSpecifier(member.version, asked.pin)
        return yield* isUnmet
          ? caution(`${dependant.name} wants ${name}${asked.pin}, and gets ${member.version}`)
          : Effect.void
      }
      const both = widened(first, member.version, asked)
      if (!both) return
      this.taken.delete(name)
      this.members.delete(name)
      yield* this.installEach([{ ...first, ...(yield* revised(first, both)) }])
    })
  }

  private prefixesFor({ environ, flags }: LocatedSource): Work<Environment> {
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
): Work<Installed> =>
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
