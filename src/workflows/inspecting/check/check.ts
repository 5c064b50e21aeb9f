// Finds the variants that no resolve can hold. docs/check.md has the rules.

import * as Effect from "effect/Effect"
import { familyIn, groupByCause } from "../../../domain/check/causes.ts"
import { Judge, requestFor, type Subject, type Verdict } from "../../../domain/check/Judge.ts"
import type { CheckReason, CheckReport, Finding } from "../../../domain/check/report.ts"
import { substitutes } from "../../../domain/check/vouch.ts"
import type { InvalidFile, InvalidText, Refusal } from "../../../domain/errors/errors.ts"
import { qualifiedName, type Requirement } from "../../../domain/requirement/requirement.ts"
import { type ResolveOptions, resolveInputs } from "../../resolving/resolve/inputs.ts"
import { Resolver } from "../../resolving/resolve/Resolver.ts"
import { preciseSeconds } from "../../site/machine/clock.ts"
import { withSettings } from "../../site/settings/unread.ts"
import type { Services, Site } from "../../site/site.ts"
import { withSurveyLine } from "../../support/terminal/surveyLine.ts"
import { RequestReaders } from "./RequestReaders.ts"
import { readSubjects } from "./subjects.ts"

export interface CheckOptions
  extends Pick<ResolveOptions, "paths" | "noLocal" | "noFilters" | "exclude" | "include" | "time" | "timeLimit"> {
  /** A name or a glob, with or without a range. */
  readonly pattern?: string | undefined
  readonly all?: boolean | undefined
}

export const SECONDS_FOR_A_VARIANT = 10

type Ruling = Verdict | { readonly _tag: "Undecided"; readonly reason: CheckReason }

interface Court {
  readonly resolver: Resolver
  readonly judge: Judge
  readonly timeLimit: number
  readonly breathe: Effect.Effect<void>
}

const keyOf = ({ name, version, variant }: Subject): string => `${name} ${variant} ${version.key}`

const rule = ({ resolver, judge, timeLimit, breathe }: Court, subject: Subject, request: ReadonlyArray<Requirement>) =>
  Effect.gen(function* () {
    let isBroken = false
    const asking = judge.verdict(subject, request, () => {
      isBroken = true
    })
    // Only searching counts. Reading may be slow, and is done once for all.
    const started = (yield* preciseSeconds) - resolver.loadSeconds
    const hasTime = Effect.map(preciseSeconds, (now) => now - resolver.loadSeconds - started < timeLimit)
    const verdict = yield* resolver.runUntil(Infinity, asking, undefined, ({ _tag }) =>
      _tag === "Pause" ? Effect.andThen(breathe, hasTime) : Effect.succeed(true)
    )
    const reason = { kind: "time-limit", limit: timeLimit } as const
    return (verdict ?? { _tag: isBroken ? "Broken" : "Undecided", reason }) satisfies Ruling
  })

const familiesBehind = (ruling: Ruling): Array<string> => {
  if (ruling._tag === "Solved") return ruling.packages.map(({ name }) => name)
  const { reason } = ruling
  if (reason.kind === "conflict") return reason.requires.map(({ family }) => family)
  if (reason.kind === "cycle") return [...reason.chain, ...reason.cycle].map((hop) => familyIn(hop.package))
  return reason.kind === "unreadable" ? [familyIn(reason.package)] : []
}

/** The shared catalog was read with no request. Where that may have mattered, real requests decide. */
const ruleWithRequests = (court: Court, readers: RequestReaders, subject: Subject) =>
  Effect.gen(function* () {
    const own = requestFor(subject)
    const shared: Ruling = yield* rule(court, subject, [own])
    const involved = yield* readers.among(() => [subject.name, ...familiesBehind(shared)])
    if (involved.length === 0) return { ruling: shared, isPlain: true }
    if (shared._tag === "Solved") {
      const held = shared.packages.filter(({ name }) => involved.some((pkg) => pkg.name === name))
      if (yield* readers.areUnmoved(held, [own])) return { ruling: shared, isPlain: false }
    }
    const ruleOn = (request: ReadonlyArray<Requirement>) => {
      const resolver = court.resolver.varied({ request })
      return rule({ ...court, resolver, judge: new Judge(resolver.catalog) }, subject, request)
    }
    const alone: Ruling = yield* ruleOn([own])
    for (const companion of alone._tag === "Solved" ? [] : readers.companionsOf(involved)) {
      const ruling = yield* ruleOn([own, companion])
      if (ruling._tag === "Solved") return { ruling, isPlain: false }
    }
    return { ruling: alone, isPlain: false }
  })

const findingOf = ({ name, version, variant }: Subject, reason: CheckReason): Finding => ({
  package: qualifiedName(name, version),
  name,
  version: version.text,
  variant,
  reason
})

/** Orderers choose among answers and a missing family only stops a loose request, so neither bears on what can be held. */
const openResolver = (site: Site, options: CheckOptions) =>
  Effect.flatMap(resolveInputs(site, { ...options, request: [], noImplicit: true, orderers: [] }), (inputs) =>
    Resolver.open(withSettings(site, { error_on_missing_variant_requires: false }), inputs)
  )

export const checkPackages = (
  site: Site,
  options: CheckOptions
): Effect.Effect<CheckReport, InvalidFile | InvalidText | Refusal, Services> =>
  withSurveyLine(site.settings, ({ show, breathe }) =>
    Effect.gen(function* () {
      const resolver = yield* openResolver(site, options)
      const subjects = yield* readSubjects(resolver, options, (done, total) => show("reading families", done, total))
      const judge = new Judge(resolver.catalog)
      const court = { resolver, judge, breathe, timeLimit: options.timeLimit ?? SECONDS_FOR_A_VARIANT }
      const readers = new RequestReaders(resolver)
      const sound = new Set<string>()
      const rulings = new Map<Subject, Exclude<Ruling, { _tag: "Solved" }>>()
      for (const [done, subject] of subjects.entries()) {
        if (sound.has(keyOf(subject))) continue
        yield* show("checking variants", done, subjects.length)
        const { ruling, isPlain } = yield* ruleWithRequests(court, readers, subject)
        if (ruling._tag !== "Solved") {
          rulings.set(subject, ruling)
          continue
        }
        for (const chosen of ruling.packages) sound.add(keyOf(chosen))
        for (const { entry, variant } of isPlain ? substitutes(resolver.catalog, subject, ruling) : [])
          sound.add(keyOf({ name: subject.name, version: entry.version, variant }))
      }
      const findings = (tag: Ruling["_tag"]) =>
        [...rulings].flatMap(([subject, { _tag, reason }]) =>
          _tag === tag && !sound.has(keyOf(subject)) ? findingOf(subject, reason) : []
        )
      const broken = findings("Broken")
      if (broken.length > 0) yield* resolver.repositories.warnOfMissingPaths
      judge.setFaultsAside()
      const told = new Set(broken.flatMap(({ reason }) => (reason.kind === "unreadable" ? reason.file : [])))
      const late = yield* readers.among(() => resolver.repositories.listedNames)
      for (const { definition } of late) told.add(definition.file)
      return {
        format: 1,
        all: options.all ?? false,
        checked: {
          families: new Set(subjects.map(({ name }) => name)).size,
          packages: new Set(subjects.map(({ name, version }) => qualifiedName(name, version))).size,
          variants: subjects.length
        },
        broken,
        causes: groupByCause(broken),
        undecided: findings("Undecided"),
        alsoUnreadable: [...judge.unreadable.values()].filter(({ file }) => !told.has(file))
      }
    })
  )
