// Fills an empty folder with one part of a package, and checks it against the hash that was signed.

import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { Refusal } from "../../../domain/errors/errors.ts"
import { pathsBelow, stepsTo } from "../../../domain/package/ownership.ts"
import { markerOf, placeOfPart, type Wanted } from "../../../domain/remote/fetched.ts"
import { keyOf } from "../../../domain/remote/layout.ts"
import { INCLUDED_MODULES } from "../../../domain/remote/parts.ts"
import type { Part } from "../../../domain/remote/shard.ts"
import { joinPath, parentFolder } from "../../../domain/text/path.ts"
import { Fs } from "../../../services/Fs.ts"
import type { Site } from "../../site/site.ts"
import { bucketAt, isUnreachable, packerFor, retrying } from "../remote/connection.ts"
import { packagesIn } from "./evict.ts"
import type { PayloadsFolder } from "./PayloadsFolder.ts"

/** How often a download that broke off on its way is begun again. */
const RESTARTS = 2

export interface PartJob {
  readonly site: Site
  readonly payloads: PayloadsFolder
  readonly wanted: Wanted
  readonly part: Part
  readonly into: string
  readonly onProgress: (bytes: number) => void
}

const makeEmpty = ({ payloads, into }: PartJob) =>
  Effect.flatMap(Fs, (fs) => Effect.andThen(fs.remove(into), payloads.make(into)))

/** A package that was published again often has the same files. A program may have changed them, so the copy is hashed. */
const copyFromEarlier = (job: PartJob) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const { part, into } = job
    const { folder, parts, file, address } = job.wanted.origin
    const family = yield* packagesIn([parentFolder(folder)])
    const earlier = family.find((each) => each.folder !== folder && each.names.includes(markerOf(part)))
    const base = earlier?.names.find((name) => !name.startsWith("."))
    if (!earlier || !base) return false
    const leaveOut = pathsBelow(part.subpath, [...parts.map(({ subpath }) => subpath), file, INCLUDED_MODULES])
    yield* makeEmpty(job)
    yield* fs.copyTree(placeOfPart(joinPath(earlier.folder, base), part), into, { leaveOut })
    for (const above of leaveOut.flatMap((path) => stepsTo(path).toReversed()))
      if (above !== "") yield* fs.removeIfEmpty(joinPath(into, above))
    const { hash } = yield* (yield* packerFor(address.location)).pack(into, yield* fs.walk(into))
    return hash === part.hash
  }).pipe(Effect.orElseSucceed(() => false))

const downloadOnce = (job: PartJob) =>
  Effect.gen(function* () {
    const { site, part, into, onProgress } = job
    const { address } = job.wanted.origin
    const key = keyOf("payloads", part)
    yield* makeEmpty(job)
    const stored = yield* (yield* bucketAt(site, address)).stream(key)
    if (stored) return yield* (yield* packerFor(address.location)).unpack(stored, part, into, onProgress)
    return yield* new Refusal({
      code: "fetch-failed",
      problem: `${key} is not on the server`,
      hint: "tell its publisher; if the server is a mirror, try again when it has caught up"
    })
  }).pipe(Effect.scoped)

export const obtainPart = (job: PartJob) =>
  Effect.gen(function* () {
    if (yield* copyFromEarlier(job)) return job.onProgress(job.part.size)
    // `retrying` gives up after a time that a large download takes anyway.
    for (let restarts = 0; ; restarts++) {
      let hasBegun = false
      const onProgress = (bytes: number) => {
        hasBegun = true
        job.onProgress(bytes)
      }
      const attempt = downloadOnce({ ...job, onProgress })
      const result = yield* Effect.either(restarts === 0 ? retrying(job.site.settings, attempt) : attempt)
      if (Either.isRight(result) || !isUnreachable(result.left) || !hasBegun || restarts === RESTARTS)
        return yield* result
    }
  })
