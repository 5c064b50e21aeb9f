// Publishes folders of packages as a remote repository. docs/remote-publishing.md has the rules.
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { Refusal } from "../../../domain/errors/errors.ts"
import { parsePattern } from "../../../domain/query/pattern.ts"
import type { Change } from "../../../domain/remote/merge.ts"
import { describePublishing } from "../../../domain/remote/progress.ts"
import { liesIn } from "../../../domain/text/path.ts"
import { compareText, listed, quoted } from "../../../domain/text/words.ts"
import { contains } from "../../../domain/version/range.ts"
import { versionOf } from "../../../domain/version/version.ts"
import { packerFor } from "../../resolving/remote/connection.ts"
import { Repositories } from "../../resolving/repository/Repositories.ts"
import type { Site } from "../../site/site.ts"
import { realPathOf } from "../../support/files/files.ts"
import { withProgressLine } from "../../support/terminal/statusLine.ts"
import { Catalog } from "./Catalog.ts"
import { commit } from "./commit.ts"
import { type Destination, OBJECTS_AT_ONCE } from "./Destination.ts"
import { readKey, type SigningKey } from "./keys.ts"
import { openDestination } from "./openDestination.ts"
import { type FamilyPlan, planFamily } from "./planFamily.ts"
import { Sender, takeInventory } from "./Sender.ts"
import { Stamps } from "./Stamps.ts"
import { familyLister, familyNamesOf, openSources, type Source } from "./sources.ts"

const ROUNDS = 3

export interface PublishOptions {
  readonly destination: string
  readonly keyFile: string
  readonly paths?: ReadonlyArray<string> | undefined
  /** With none, every package. */
  readonly patterns: ReadonlyArray<string>
  /** Whether to remove the published versions that match, and that the sources lack. */
  readonly deletes: boolean
}

export interface Publication {
  readonly location: string
  readonly changes: ReadonlyArray<Change>
  /** How many versions of the sources match. */
  readonly found: number
  /** How many published versions match, are not in the sources, and stay. */
  readonly lacking: number
  /** The archives, and their size before compression. */
  readonly sent: { readonly count: number; readonly bytes: number }
  /** Whether the root was signed by another key until now. */
  readonly hasNewKey: boolean
}

type Pattern = Either.Either.Right<ReturnType<typeof parsePattern>> & { readonly text: string }

const checkPlaces = ({ location }: Destination, sources: ReadonlyArray<Source>, key: SigningKey) =>
  Effect.gen(function* () {
    const around = sources.find((source) => liesIn(location, source.location))
    if (around)
      return yield* new Refusal({
        code: "wrong-folder",
        problem: `the destination ${location} is inside the repository ${around.location} that is to be published`,
        hint: "name a folder outside it, such as the one that the web server serves"
      })
    if (liesIn(yield* realPathOf(key.file), location))
      return yield* new Refusal({
        code: "wrong-folder",
        problem: `the private key ${key.file} is inside the destination, where readers could fetch it`,
        hint: "move it elsewhere, and make a new one if the folder has been served"
      })
  })

/** A mistyped pattern, or a repository that is not mounted, must not pass for one with nothing to publish. */
const checkMatches = (
  { patterns: written, deletes }: PublishOptions,
  patterns: ReadonlyArray<Pattern>,
  plans: ReadonlyArray<FamilyPlan>,
  where: string
) => {
  const versionsOf = ({ found, lacking }: FamilyPlan) =>
    deletes ? [...found, ...lacking.map(({ version }) => versionOf(version))] : found
  const matches = ({ names, range }: Pattern) =>
    plans.some((plan) => names.test(plan.name) && versionsOf(plan).some((version) => contains(range, version)))
  const unmatched = written.length > 0 ? patterns.filter((pattern) => !matches(pattern)) : []
  if (unmatched.length > 0) {
    const problem = `no package of ${where} matches ${listed(
      unmatched.map(({ text }) => quoted(text)),
      "or"
    )}`
    return new Refusal({ code: "no-match", problem, hint: "check the pattern with reeve search" })
  }
  const isEmptying = deletes && written.length === 0 && plans.every(({ found }) => found.length === 0)
  if (!isEmptying || plans.every(({ lacking }) => lacking.length === 0)) return Effect.void
  return new Refusal({
    code: "would-lose-files",
    problem: `there is no package in ${where}, so --delete would remove every published version`,
    hint: "check that it is mounted; to remove them all, give the pattern '*'"
  })
}

export const publish = (site: Site, options: PublishOptions) =>
  Effect.gen(function* () {
    const { settings } = site
    const patterns = yield* Effect.forEach(options.patterns.length > 0 ? options.patterns : ["*"], (text) =>
      Either.map(parsePattern(text), (parsed): Pattern => ({ ...parsed, text }))
    )
    const destination = yield* openDestination(site, options.destination)
    const { location } = destination
    const key = yield* readKey(site, options.keyFile)
    const sources = yield* openSources(site, options.paths)
    yield* checkPlaces(destination, sources, key)
    const locations = sources.map((source) => source.location)
    const repositories = yield* Repositories.open(site, locations)
    const packer = yield* packerFor(location)
    const catalog = new Catalog(destination, packer, [key.publicKey, ...settings.remote_trusted_keys])
    const stamps = yield* Stamps.open(JSON.stringify([locations, settings.variant_shortlinks_dirname]))
    yield* Effect.addFinalizer(() => stamps.save)
    const holdingsOf = familyLister(site, sources)
    const sent = { count: 0, bytes: 0 }
    const progress = { done: 0, all: 0, read: 0 }
    const onRead = (bytes: number) => {
      progress.read += bytes
    }

    const round = Effect.gen(function* () {
      const { root, index } = yield* catalog.snapshot
      const sender = new Sender(destination, packer, yield* takeInventory(destination), onRead, ({ size }) =>
        Object.assign(sent, { count: sent.count + 1, bytes: sent.bytes + size })
      )
      const run = { site, scope: repositories.scope, catalog, sender, stamps, python: yield* Effect.makeSemaphore(1) }
      const names = [...new Set([...familyNamesOf(sources), ...index.keys()])]
        .filter((name) => patterns.some((pattern) => pattern.names.test(name)))
        .sort(compareText)
      Object.assign(progress, { done: 0, all: names.length })
      const planOf = (name: string) =>
        Effect.gen(function* () {
          const ranges = patterns.filter((pattern) => pattern.names.test(name))
          const plan = yield* planFamily(run, {
            name,
            holdings: yield* holdingsOf(name),
            shard: index.get(name),
            isWanted: (version) => ranges.some(({ range }) => contains(range, version))
          })
          progress.done++
          return plan
        })
      const plans = yield* Effect.forEach(names, planOf, { concurrency: OBJECTS_AT_ONCE })
      yield* checkMatches(options, patterns, plans, listed(locations, "or"))
      if (options.patterns.length === 0) stamps.forgetUnasked()

      const lacking = plans.flatMap(({ name, lacking }) =>
        lacking.map((line): Change => ({ name, outcome: "removed", line }))
      )
      const changes = [...plans.flatMap((plan) => plan.changes), ...(options.deletes ? lacking : [])]
      const hasNewKey = root !== undefined && root.key !== key.publicKey
      if ((changes.length > 0 || !root || hasNewKey) && !(yield* commit(catalog, key, changes))) return undefined
      const found = plans.reduce((sum, plan) => sum + plan.found.length, 0)
      return { location, changes, found, lacking: options.deletes ? 0 : lacking.length, sent, hasNewKey }
    })

    const describeProgress = () => describePublishing(progress.done, progress.all, progress.read)
    const shownRound = withProgressLine(settings, describeProgress, round)
    for (let rounds = 0; rounds < ROUNDS; rounds++) {
      const publication: Publication | undefined = yield* shownRound
      if (publication) return publication
    }
    const problem = `archives keep going from ${location} before a root can name them`
    return yield* new Refusal({ code: "busy", problem, hint: "try again when nothing else removes files there" })
  }).pipe(Effect.scoped)
