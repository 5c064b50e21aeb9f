// What keeps payloads from being evicted. A lease is a file that names them, and either a process or the record of an
// environment. No reeve stays behind a launch to remove its lease, so later ones do.
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { idOf, idsIn, READY } from "../../../domain/remote/fetched.ts"
import { decodeJson, Schema } from "../../../domain/schema/schema.ts"
import { DAY } from "../../../domain/text/amounts.ts"
import { quickHash } from "../../../domain/text/hash.ts"
import { once } from "../../../domain/text/memoize.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { Fs, FsError } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import { Process } from "../../../services/Process.ts"
import type { Services } from "../../site/site.ts"
import { namesIn, namesInAny, readTextIfAny, statsOf } from "../../support/files/files.ts"
import { putFile } from "../../support/files/replace.ts"
import type { PayloadsFolder } from "./PayloadsFolder.ts"

/** Another machine's processes cannot be seen, so its leases count for this long. */
const UNSEEN_MILLISECONDS = 7 * DAY
const LAUNCHES_PER_SWEEP = 32

const leaseSchema = once(() =>
  Schema.Struct({
    format: Schema.Literal(1),
    /** Each as `NAME/ID`. */
    packages: Schema.Array(Schema.String.pipe(Schema.filter((text) => /^\w[^/]*\/[\da-f]{16}$/.test(text)))),
    host: Schema.String,
    holder: Schema.Union(
      Schema.Struct({ pid: Schema.Int, started: Schema.String, namespace: Schema.String }),
      Schema.Struct({ record: Schema.String })
    )
  })
)

type Lease = ReturnType<typeof leaseSchema>["Type"]

const leasesIn = ({ top }: PayloadsFolder): string => joinPath(top, ".leases")

/** Tells a process from a later one with its pid. Empty where that cannot be seen, and undefined for a zombie. */
const startOf = (pid: number): Effect.Effect<string | undefined, never, Fs> =>
  Effect.map(readTextIfAny(`/proc/${pid}/stat`), (stat = "") => {
    const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ")
    return fields[0] === "Z" ? undefined : (fields[19] ?? "")
  })

/** Containers may share a host name, and still not see each other's processes. */
const ownNamespace = Effect.gen(function* () {
  return (yield* (yield* Fs).readLink(`/proc/${(yield* Host).pid}/ns/pid`)) ?? ""
})

const writeLease = (payloads: PayloadsFolder, folders: ReadonlyArray<string>, holder: Lease["holder"]) =>
  Effect.gen(function* () {
    const packages = folders.map((folder) => folder.slice(payloads.top.length + 1))
    const text = JSON.stringify({ format: 1, packages, host: (yield* Host).hostname, holder } satisfies Lease)
    const hash = quickHash(text)
    const writing = putFile(joinPath(leasesIn(payloads), `${hash.toString(36)}.json`), text, payloads.fileMode)
    yield* Effect.orElse(writing, () => Effect.andThen(payloads.make(leasesIn(payloads)), writing))
    return hash
  })

/** Keeps the packages in `folders` while a process runs. Now and then it also removes the leases that have ended. */
export const leaseToProcess = (payloads: PayloadsFolder, folders: ReadonlyArray<string>, pid: number) =>
  Effect.gen(function* () {
    const holder = { pid, started: (yield* startOf(pid)) ?? "", namespace: yield* ownNamespace }
    const hash = yield* writeLease(payloads, folders, holder)
    if (hash % LAUNCHES_PER_SWEEP === 0) yield* Effect.ignore(sweepLeases(payloads))
  })

/** Keeps them while the file `record` names a path in them. */
export const leaseToRecord = (payloads: PayloadsFolder, folders: ReadonlyArray<string>, record: string) =>
  Effect.asVoid(writeLease(payloads, folders, { record }))

/** Whether it still holds. What cannot be told counts as holding. */
const holds = ({ packages, host, holder }: Lease, age: number): Effect.Effect<boolean, never, Services> =>
  Effect.gen(function* () {
    const isHere = host === (yield* Host).hostname
    if ("record" in holder) {
      const [text] = yield* (yield* Fs).readTexts([holder.record])
      if (typeof text !== "string") return text instanceof FsError || !isHere
      const named = new Set(idsIn(text))
      return packages.every((each) => named.has(idOf(each)))
    }
    if (!isHere || holder.namespace !== (yield* ownNamespace)) return age < UNSEEN_MILLISECONDS
    if (!(yield* (yield* Process).isRunning(holder.pid))) return false
    const started = yield* startOf(holder.pid)
    return started !== undefined && (started === holder.started || started === "" || holder.started === "")
  })

/** Gives the IDs that are leased, and removes the other leases. A package then takes the date of its last one. */
export const sweepLeases = (payloads: PayloadsFolder): Effect.Effect<Set<string>, FsError, Services> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const now = yield* Clock.currentTimeMillis
    const names = yield* namesIn(leasesIn(payloads))
    const paths = names.map((name) => joinPath(leasesIn(payloads), name))
    const [texts, stats] = [yield* fs.readTexts(paths), yield* statsOf(paths)]
    const leased = new Set<string>()
    const ended: Array<string> = []
    const lastUses = new Map<string, number>()
    for (const [i, text] of texts.entries()) {
      const [path, modified] = [paths[i] as string, stats[i]?.modified ?? now]
      const isUnfinished = names[i]?.startsWith(".")
      if (text instanceof FsError && !isUnfinished) return yield* text
      const lease = typeof text === "string" && !isUnfinished && Either.getOrNull(decodeJson(leaseSchema(), text))
      if (!lease) {
        if (now - modified > DAY) ended.push(path)
      } else if (yield* holds(lease, now - modified)) for (const each of lease.packages) leased.add(idOf(each))
      else {
        ended.push(path)
        for (const each of lease.packages) lastUses.set(each, Math.max(modified, lastUses.get(each) ?? 0))
      }
    }
    const markers = [...lastUses].map(([each, time]) => ({ path: `${payloads.top}/${each}/${READY}`, time }))
    const dates = yield* fs.statAll(markers.map(({ path }) => path))
    for (const { path, time } of markers.filter(({ time }, i) => time > (dates[i]?.modified ?? time)))
      yield* Effect.ignore(Effect.orElse(fs.touch(path, time), () => fs.touch(path, now)))
    for (const path of ended) yield* Effect.ignore(fs.remove(path))
    return leased
  })

/** A program may outlive the process that was launched. On Linux its variables still show which packages it has. */
export const idsOfRunningPrograms: Effect.Effect<Array<string>, never, Fs> = Effect.gen(function* () {
  const [names = []] = yield* namesInAny(["/proc"])
  const files = names.filter((name) => /^\d+$/.test(name)).map((pid) => `/proc/${pid}/environ`)
  return (yield* (yield* Fs).readTexts(files)).flatMap((text) => (typeof text === "string" ? idsIn(text) : []))
})
