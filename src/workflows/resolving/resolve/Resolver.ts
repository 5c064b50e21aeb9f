// The solver is a pure generator that asks for listings and definitions. This is the only code that answers it, so
// whatever can change a resolve passes through here, where the witness and `computed` see it.

import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { describeRelease } from "../../../domain/cache/cachedResolve.ts"
import { isOutline } from "../../../domain/cache/outline.ts"
import type { ResolveInputs } from "../../../domain/context/context.ts"
import { policyOf } from "../../../domain/context/policy.ts"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import type { Trial } from "../../../domain/explain/hint.ts"
import { type Overlay, withOverlay } from "../../../domain/manifest/offers.ts"
import { hasCustom } from "../../../domain/package/orderer.ts"
import type { Package, Variant } from "../../../domain/package/package.ts"
import { variantOf } from "../../../domain/package/package.ts"
import {
  brokenRelease,
  type LateAttribute,
  lateAttributes,
  lateKey,
  releaseOf,
  withExtensions
} from "../../../domain/package/release.ts"
import type { Value } from "../../../domain/python/value.ts"
import { mergeByName } from "../../../domain/requirement/merge.ts"
import { commandsNeedPython } from "../../../domain/rex/phases.ts"
import { Catalog } from "../../../domain/solver/catalog.ts"
import type { Answer, Asking, Question, Release, Wanted } from "../../../domain/solver/questions.ts"
import type { Chosen } from "../../../domain/solver/solve.ts"
import type { Trace } from "../../../domain/solver/trace.ts"
import { Host } from "../../../services/Host.ts"
import { Output } from "../../../services/Output.ts"
import { Process } from "../../../services/Process.ts"
import { Python } from "../../../services/Python.ts"
import { preciseSeconds } from "../../site/machine/clock.ts"
import { attributeOf } from "../../site/python/attributeOf.ts"
import { withSettings } from "../../site/settings/unread.ts"
import type { Services, Site } from "../../site/site.ts"
import type { Amend } from "../repository/listFamilies.ts"
import { locateVariants } from "../repository/locateVariant.ts"
import { Repositories } from "../repository/Repositories.ts"
import type { Reader } from "../repository/reader.ts"
import { askOrderer, type ScriptOrderers, withFamilies } from "./customOrderers.ts"

/**
 * Lets other fibers run. A signal sent to the launcher alone ends only it, and then nobody is waiting for the
 * answer.
 */
const pause = Effect.gen(function* () {
  yield* Effect.yieldNow()
  if (!(yield* (yield* Process).isRunning((yield* Host).pid))) yield* Effect.interrupt
})

export interface ResolverOptions {
  /** Whether to start the worker as soon as a likely package has commands that need it. */
  readonly willLaunch?: boolean
  readonly reader?: Reader | undefined
  readonly withIgnored?: boolean
  readonly amend?: Amend
  /** Sources to solve with, beside the packages. */
  readonly overlay?: Overlay
  readonly scriptOrderers?: ScriptOrderers | undefined
}

/** What a resolver has in common with those that are varied from it. */
interface Shared {
  readonly repositories: Repositories
  readonly overlay: Overlay | undefined
  /** Those of the inputs, where each custom one names its families. */
  readonly orderers: ResolveInputs["orderers"]
  readonly scriptOrderers: ScriptOrderers | undefined
  readonly ordererFaults: Array<InvalidFile>
  /** Catalogs that hold `@late` requirements, which may depend on the request. */
  readonly lateCatalogs: WeakSet<Catalog>
  /** What the solver saw of each package that may be another next time, though its file is the same. */
  readonly computed: Map<string, readonly [name: string, version: string, seen: string]>
}

/** Runs the pure solver against real repositories, by answering its questions. */
export class Resolver {
  /** The time that has gone into answering. */
  loadSeconds = 0

  /** Whether the names of all families have been asked for. */
  hasSuggested = false

  private constructor(
    readonly site: Site,
    readonly inputs: ResolveInputs,
    readonly catalog: Catalog,
    private readonly shared: Shared,
    private watchForPython = false,
    /** What `@late` requirements have given in attempts at these inputs, so that none runs again in the next. */
    private readonly attempted = new Map<Package, Release>(),
    private readonly isAttempt = false
  ) {}

  static open(
    site: Site,
    inputs: ResolveInputs,
    { willLaunch, overlay, scriptOrderers, ...reading }: ResolverOptions = {}
  ): Effect.Effect<Resolver, InvalidFile, Services> {
    return Effect.gen(function* () {
      const repositories = yield* Repositories.open(site, inputs.paths, reading)
      const orderers = hasCustom(inputs.orderers)
        ? yield* withFamilies(site, scriptOrderers, inputs.orderers)
        : inputs.orderers
      const shared = {
        repositories,
        overlay,
        orderers,
        scriptOrderers,
        ordererFaults: [],
        lateCatalogs: new WeakSet(),
        computed: new Map()
      }
      return new Resolver(
        site,
        inputs,
        new Catalog(policyOf(site.settings, { ...inputs, orderers })),
        shared,
        willLaunch
      )
    })
  }

  get repositories(): Repositories {
    return this.shared.repositories
  }

  get computed(): Shared["computed"] {
    return this.shared.computed
  }

  /** A search goes on after a custom orderer has raised, but what it finds must not be used. */
  get checkOrderers(): Effect.Effect<void, InvalidFile> {
    return Effect.suspend(() => this.shared.ordererFaults[0] ?? Effect.void)
  }

  /** A resolver on the same definitions. It shares the catalog too, unless the changes could alter what is in it. */
  varied({ settings, ...changes }: Trial): Resolver {
    const inputs = { ...this.inputs, ...changes }
    const onlyRequests = !settings && !("filters" in changes || "requestedTime" in changes)
    const catalog =
      onlyRequests && !this.shared.lateCatalogs.has(this.catalog)
        ? this.catalog
        : new Catalog(
            policyOf(withSettings(this.site, settings ?? {}).settings, { ...inputs, orderers: this.shared.orderers })
          )
    return new Resolver(this.site, inputs, catalog, this.shared)
  }

  /** Runs a search on another catalog of the same policy. This resolver can then still do it with its own. */
  attempt<A>(
    catalog: Catalog,
    asking: Asking<A>,
    proceeds: () => boolean
  ): Effect.Effect<A | undefined, never, Services> {
    const other = new Resolver(this.site, this.inputs, catalog, this.shared, this.watchForPython, this.attempted, true)
    return Effect.tap(
      other.runUntil(Infinity, asking, undefined, () => Effect.sync(proceeds)),
      () => {
        this.loadSeconds += other.loadSeconds
      }
    )
  }

  run<A>(asking: Asking<A>): Effect.Effect<A, never, Services> {
    return this.runUntil(Infinity, asking) as Effect.Effect<A, never, Services>
  }

  /** Undefined when the clock passes `deadline` first, or `proceeds` says no. What `trace` gathers is printed on the way. */
  runUntil<A>(
    deadline: number,
    bare: Asking<A>,
    trace?: Trace,
    proceeds?: (question: Question) => Effect.Effect<boolean, never, Services>
  ): Effect.Effect<A | undefined, never, Services> {
    const asking = this.shared.overlay ? withOverlay(bare, this.shared.overlay) : bare
    return Effect.gen(this, function* () {
      for (let step = asking.next([]); ; ) {
        if (!step.done) trace?.asked(step.value)
        for (const line of trace?.take() ?? []) yield* (yield* Output).report(`${line}\n`)
        if (step.done) return step.value
        if (proceeds && !(yield* proceeds(step.value))) return undefined
        const asked = yield* preciseSeconds
        if (asked >= deadline) return undefined
        const answer = yield* this.answer(step.value)
        if (step.value._tag !== "Pause") this.loadSeconds += (yield* preciseSeconds) - asked
        step = asking.next(answer)
      }
    })
  }

  /** Variants of a context, with the requirements that their definitions have now. */
  requirementsOf(variants: ReadonlyArray<Variant>): Effect.Effect<Array<Chosen>, InvalidFile, Services> {
    return Effect.forEach(variants, ({ package: pkg, index }) =>
      Effect.gen(this, function* () {
        const { shared, variants: all, extensions } = yield* (yield* this.release(pkg)).requirements
        const written = [...shared, ...(all[index ?? -1] ?? [])]
        const requires = Either.getOrElse(mergeByName(written), () => written)
        return { name: pkg.name, version: pkg.version, variant: index, requires, extensions }
      })
    )
  }

  variantsOf(chosen: ReadonlyArray<Chosen>): Effect.Effect<Array<Variant>, InvalidFile, Services> {
    return Effect.gen(this, function* () {
      yield* this.checkOrderers
      const packages = yield* this.repositories.load(chosen)
      // The solver may have seen only its outline, and the file itself may be closed to this user.
      const fault = packages.find((pkg) => pkg instanceof InvalidFile)
      if (fault) return yield* fault
      const gone = chosen[packages.indexOf(undefined)]
      if (gone)
        return yield* new InvalidFile({
          file: gone.name,
          problem: "it was removed during the resolve",
          hint: "try again"
        })
      return yield* locateVariants(
        this.site.settings,
        chosen.map(({ variant }, i) => ({ package: packages[i] as Package, index: variant }))
      )
    })
  }

  releasesOf(wanted: ReadonlyArray<Wanted>): Effect.Effect<Array<Release | undefined>, never, Services> {
    return Effect.andThen(this.repositories.list(wanted.map(({ name }) => name)), this.releases(wanted))
  }

  private answer(question: Question): Effect.Effect<Answer, never, Services> {
    switch (question._tag) {
      case "List":
        return this.repositories.list(question.names)
      case "Read":
        return this.releases(question.wanted)
      case "Names":
        this.hasSuggested = true
        return Effect.sync(() => this.repositories.familyNames())
      case "Order":
        return this.places(question)
      case "Pause":
        return Effect.as(pause, [])
    }
  }

  private places({ orderer, family, versions }: Extract<Question, { _tag: "Order" }>) {
    const { scriptOrderers, ordererFaults } = this.shared
    const question = { orderer: orderer.asWritten ?? orderer, family, versions: versions.map(({ text }) => text) }
    if (ordererFaults.length > 0) return Effect.succeed([])
    return Effect.match(askOrderer(this.site, scriptOrderers, question), {
      onSuccess: ({ places }) => places,
      onFailure: (fault) => {
        ordererFaults.push(fault)
        return []
      }
    })
  }

  private releases(wanted: ReadonlyArray<Wanted>): Effect.Effect<Array<Release | undefined>, never, Services> {
    return Effect.gen(this, function* () {
      const { building } = this.inputs
      const releases: Array<Release | undefined> = []
      for (const [i, pkg] of (yield* this.repositories.load(wanted, "outline")).entries()) {
        const { name, version } = wanted[i] as Wanted
        const isRead = pkg !== undefined && !(pkg instanceof InvalidFile)
        if (isRead && this.watchForPython && wanted[i - 1]?.name !== name && commandsNeedPython(pkg)) {
          this.watchForPython = false
          yield* (yield* Python).warmUp
        }
        const isLate = isRead && lateAttributes(pkg, building).length > 0
        let release: Release | undefined
        if (isLate) {
          release = this.attempted.get(pkg) ?? (yield* this.release(pkg))
          this.shared.lateCatalogs.add(this.catalog)
          if (this.isAttempt) this.attempted.set(pkg, release)
        } else if (isRead) release = this.extended(releaseOf(pkg, building), pkg)
        else release = pkg && brokenRelease(pkg)
        if (isRead && isOutline(pkg.definition) && release?.requirements._tag === "Left") {
          // Only the whole file can give the line of the fault.
          release = (yield* Effect.andThen(this.repositories.load([pkg]), this.releases([pkg])))[0]
        }
        if (isLate || pkg instanceof InvalidFile || pkg?.definition.nature === "computed") {
          this.computed.set(`${name} ${version.text}`, [name, version.text, describeRelease(release)])
        }
        releases.push(release)
      }
      yield* this.repositories.expect(() =>
        releases.flatMap((release, i) =>
          release?.requirements._tag === "Right" && wanted[i - 1]?.name !== wanted[i]?.name
            ? release.requirements.right.shared
            : []
        )
      )
      return releases
    })
  }

  private extended(release: Release, pkg: Package): Release {
    return this.catalog.policy.extensions ? withExtensions(release, pkg) : release
  }

  private release(pkg: Package): Effect.Effect<Release, never, Services> {
    const { site, inputs } = this
    const late = lateAttributes(pkg, inputs.building)
    const evaluate = ({ attribute, index }: LateAttribute) =>
      Effect.map(
        attributeOf(site, this.repositories.scope, inputs, variantOf(pkg, index), attribute),
        (value = null): [string, Value] => [lateKey({ attribute, index }), value]
      )
    return Effect.match(Effect.forEach(late, evaluate), {
      onSuccess: (values) => this.extended(releaseOf(pkg, inputs.building, Object.fromEntries(values)), pkg),
      onFailure: (fault) => ({ ...releaseOf(pkg, inputs.building), requirements: brokenRelease(fault).requirements })
    })
  }
}
