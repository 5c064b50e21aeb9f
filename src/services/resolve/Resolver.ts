import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import type { ResolveInputs } from "../../domain/context/context.ts"
import { InvalidFile } from "../../domain/errors.ts"
import { lineOf } from "../../domain/package/definition.ts"
import type { Package, Variant } from "../../domain/package/package.ts"
import { brokenRelease, type LateAttribute, lateAttributes, lateKey, releaseOf } from "../../domain/package/release.ts"
import { describeVariant, replies } from "../../domain/python/protocol.ts"
import type { Value } from "../../domain/python/value.ts"
import { commandsNeedPython } from "../../domain/rex/phases.ts"
import { Catalog } from "../../domain/solver/catalog.ts"
import type { Answer, Asking, Release, Wanted } from "../../domain/solver/questions.ts"
import type { Chosen } from "../../domain/solver/solve.ts"
import { Python } from "../Python.ts"
import { callPython, faultIn } from "../python/callPython.ts"
import { describeContext } from "../python/describeContext.ts"
import { locateVariants, variantOf } from "../repository/locateVariant.ts"
import { Repositories } from "../repository/Repositories.ts"
import type { Services, Site } from "../site/site.ts"
import { policyOf } from "./inputs.ts"

export const preciseSeconds: Effect.Effect<number> = Effect.map(
  Clock.currentTimeNanos,
  (nanos) => Number(nanos / 1000n) / 1e6
)

/** Runs the pure solver against real repositories, by answering its questions. */
export class Resolver {
  readonly catalog: Catalog
  /** The time that has gone into answering. */
  loadSeconds = 0
  sawLateRequirements = false

  private constructor(
    private readonly site: Site,
    private readonly inputs: ResolveInputs,
    readonly repositories: Repositories,
    /** While true, the worker is started as soon as a likely package has commands that need it. */
    private watchForPython: boolean
  ) {
    this.catalog = new Catalog(policyOf(site.settings, inputs))
  }

  static open(site: Site, inputs: ResolveInputs, willLaunch = false): Effect.Effect<Resolver, InvalidFile, Services> {
    return Effect.map(
      Repositories.open(site, inputs.paths),
      (repositories) => new Resolver(site, inputs, repositories, willLaunch)
    )
  }

  /** A resolver on the same definitions that evaluates `@late` requirements afresh. */
  forRequest(request: ResolveInputs["request"]): Resolver {
    return new Resolver(this.site, { ...this.inputs, request }, this.repositories, false)
  }

  /** Undefined when the clock passes `deadline` first. */
  run<A>(asking: Asking<A>, deadline = Infinity): Effect.Effect<A | undefined, never, Services> {
    return Effect.gen(this, function* () {
      for (let step = asking.next([]); ; ) {
        if (step.done) return step.value
        const question = step.value
        const asked = yield* preciseSeconds
        if (asked >= deadline) return undefined
        let answer: Answer = []
        if (question._tag === "List") answer = yield* this.repositories.list(question.names)
        else if (question._tag === "Read") answer = yield* this.releases(question.wanted)
        else yield* Effect.yieldNow()
        this.loadSeconds += (yield* preciseSeconds) - asked
        step = asking.next(answer)
      }
    })
  }

  variantsOf(chosen: ReadonlyArray<Chosen>): Effect.Effect<Array<Variant>, never, Services> {
    return Effect.flatMap(this.repositories.load(chosen), (packages) =>
      locateVariants(
        this.site.settings,
        chosen.map(({ variant }, i) => ({ package: packages[i] as Package, index: variant }))
      )
    )
  }

  private releases(wanted: ReadonlyArray<Wanted>): Effect.Effect<Array<Release | undefined>, never, Services> {
    return Effect.gen(this, function* () {
      const { building } = this.inputs
      const releases: Array<Release | undefined> = []
      for (const [i, pkg] of (yield* this.repositories.load(wanted)).entries()) {
        if (pkg === undefined || pkg instanceof InvalidFile) {
          releases.push(pkg && brokenRelease(pkg))
          continue
        }
        const isNewest = wanted[i - 1]?.name !== pkg.name
        if (this.watchForPython && isNewest && commandsNeedPython(pkg)) {
          this.watchForPython = false
          yield* (yield* Python).warmUp
        }
        const late = lateAttributes(pkg, building)
        releases.push(late.length === 0 ? releaseOf(pkg, building) : yield* this.lateRelease(pkg, late))
      }
      return releases
    })
  }

  private lateRelease(pkg: Package, late: ReadonlyArray<LateAttribute>): Effect.Effect<Release, never, Services> {
    const { site, inputs } = this
    this.sawLateRequirements = true
    const evaluate = ({ attribute, index }: LateAttribute) => {
      const variant = describeVariant(variantOf(pkg, index), site.localRepository)
      const occasion = { ...pkg.definition, line: lineOf(pkg.definition, attribute) }
      const request = { op: "late", context: describeContext(site, inputs), variant, attribute } as const
      return Effect.flatMap(callPython(this.repositories.scope, request, replies().late, occasion), (reply) =>
        "fault" in reply
          ? Effect.fail(faultIn(occasion.file, reply.fault, occasion.line))
          : Effect.succeed<[string, Value]>([lateKey({ attribute, index }), reply.result])
      )
    }
    return Effect.match(Effect.forEach(late, evaluate), {
      onSuccess: (values) => releaseOf(pkg, inputs.building, Object.fromEntries(values)),
      onFailure: (fault) => ({ ...releaseOf(pkg, inputs.building), requirements: brokenRelease(fault).requirements })
    })
  }
}
