// The one way to the files of remote packages.
import * as Effect from "effect/Effect"
import { groupBy } from "../../../domain/collections/groupBy.ts"
import type { Settings } from "../../../domain/config/table.ts"
import { type Failure, InvalidFile, Refusal } from "../../../domain/errors/errors.ts"
import type { Variant } from "../../../domain/package/package.ts"
import { topOf, type Wanted, wantedBy } from "../../../domain/remote/fetched.ts"
import { describeFetching } from "../../../domain/remote/progress.ts"
import type { Part } from "../../../domain/remote/shard.ts"
import { ArchiveError } from "../../../services/Archive.ts"
import { Fs, FsError } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import { StoreError } from "../../../services/Store.ts"
import type { Services, Site } from "../../site/site.ts"
import { withProgressLine } from "../../support/terminal/statusLine.ts"
import { packerFor } from "../remote/connection.ts"
import { tidyPayloads } from "./evict.ts"
import { fetchPackage, signsOf } from "./fetchPackage.ts"
import { leaseToProcess, leaseToRecord } from "./leases.ts"
import { PayloadsFolder } from "./PayloadsFolder.ts"

const PACKAGES_AT_ONCE = 8
const MAY_NOT_WRITE = ["EACCES", "EPERM", "EROFS"]

export interface Fetched {
  readonly name: string
  /** Of its archives, unpacked. */
  readonly size: number
}

const hintFor = (error: Failure): string => {
  if (error instanceof FsError) return `${error.hint}; remote_payloads_path names the folder for payloads`
  if (error instanceof ArchiveError) return "try again, and tell its publisher if the file on the server is damaged"
  return error.hint ?? "try again"
}

const notFetched = ({ name, origin }: Wanted, error: Failure): Refusal => {
  const isOfRemote = error instanceof StoreError || error instanceof InvalidFile
  return new Refusal({
    code: "fetch-failed",
    problem: `cannot fetch ${name} from ${origin.address.location}: ${isOfRemote ? error.problem : error.message}`,
    hint: hintFor(error)
  })
}

const fetchMissing = (site: Site, payloads: PayloadsFolder, missing: ReadonlyArray<Wanted>) => {
  const arrived = new Map<Part, number>()
  const fetchOne = (wanted: Wanted) =>
    Effect.mapBoth(
      fetchPackage(site, payloads, wanted, (part, bytes) => arrived.set(part, bytes)),
      {
        onFailure: (error) => notFetched(wanted, error),
        onSuccess: (parts): Fetched => ({ name: wanted.name, size: parts.reduce((sum, { size }) => sum + size, 0) })
      }
    )
  const fetching = Effect.forEach(missing, fetchOne, { concurrency: PACKAGES_AT_ONCE })
  return withProgressLine(site.settings, () => describeFetching(missing, arrived), fetching)
}

const lacking = (all: ReadonlyArray<Wanted>): Effect.Effect<Array<Wanted>, never, Fs> =>
  Effect.gen(function* () {
    const signs = all.flatMap((wanted) => signsOf(wanted).map((path) => ({ wanted, path })))
    const stats = yield* (yield* Fs).statAll(signs.map(({ path }) => path))
    return [...new Set(signs.flatMap(({ wanted }, i) => (stats[i] ? [] : [wanted])))]
  })

/**
 * Makes sure that the files of the remote ones of `variants` are at their roots, and that they stay while the process
 * `pid` runs, which by default is the caller. Gives the packages that were missing.
 */
export const fetchPayloads = (
  site: Site,
  variants: ReadonlyArray<Variant>,
  options: { readonly pid?: number; readonly alwaysTidies?: boolean } = {}
): Effect.Effect<Array<Fetched>, Refusal, Services> => {
  const all = wantedBy(variants)
  const [first] = all
  if (!first) return Effect.succeed([])
  return Effect.gen(function* () {
    const { settings } = site
    const payloads = yield* PayloadsFolder.open(settings, topOf(first.origin.folder))
    const folders = all.map(({ origin }) => origin.folder)
    const leasing = leaseToProcess(payloads, folders, options.pid ?? (yield* Host).pid)
    const failure = yield* Effect.match(leasing, { onFailure: (error) => error, onSuccess: () => undefined })
    const missing = yield* lacking(all)
    // What is there may be used from a folder that is full, or that only another user fills.
    if (failure && missing[0] && !MAY_NOT_WRITE.includes(failure.code)) return yield* notFetched(missing[0], failure)
    if (missing[0]) yield* (yield* packerFor(missing[0].origin.address.location)).willUnpack ?? Effect.void
    const fetched = missing[0] ? yield* fetchMissing(site, payloads, missing) : []
    if (missing[0] || (options.alwaysTidies && !failure)) yield* tidyPayloads(settings, payloads)
    return fetched
  }).pipe(Effect.mapError((error) => (error instanceof Refusal ? error : notFetched(first, error))))
}

/** Keeps the payloads that `roots` lie in for as long as the file `record` names them. Other roots are passed over. */
export const keepPayloadsFor = (settings: Settings, record: string, roots: ReadonlyArray<string>) => {
  const folders = roots.flatMap((root) => /^.*\/payloads-v1[^/]*\/[^/]+\/[\da-f]{16}(?=\/)/.exec(root)?.[0] ?? [])
  return Effect.forEach(
    groupBy(folders, topOf),
    ([top, some]) =>
      Effect.flatMap(PayloadsFolder.open(settings, top), (payloads) => leaseToRecord(payloads, some, record)),
    { discard: true }
  )
}
