import * as Effect from "effect/Effect"
import { elementsOf, textOf } from "../../../domain/remote/s3Xml.ts"
import type { Bucket, Listed, Stored, StoreOptions } from "../../../services/Store.ts"
import { Fault } from "../web/Fault.ts"
import type { KeysOf } from "./awsProfile.ts"
import { type Get, isFound, readingWith, storeError } from "./reading.ts"
import { type Reply, S3Client } from "./S3Client.ts"
import { bodyOf, upload } from "./s3Upload.ts"

const CHANGING = { "cache-control": "no-cache", "content-type": "application/json" }

const isMissing = ({ status, code = "NoSuchKey" }: Reply): boolean => status === 404 && code === "NoSuchKey"

const conditionFor = (previous: Stored | undefined | "any"): Record<string, string> | undefined => {
  if (!previous) return { "if-none-match": "*" }
  // A proxy that compresses marks a tag as weak, and a weak one matches nothing.
  return previous !== "any" && previous.tag ? { "if-match": previous.tag.replace(/^W\//, "") } : undefined
}

const replace = (s3: S3Client, key: string, bytes: Uint8Array, condition?: object): Effect.Effect<boolean, Fault> =>
  Effect.gen(function* () {
    const hasChanged = ({ status, code }: Reply) =>
      status === 412 || code === "ConditionalRequestConflict" || code === "NoSuchKey"
    const reply = yield* s3.call(
      { method: "PUT", key, headers: { ...CHANGING, ...condition }, body: bodyOf(bytes) },
      (refusal) => condition !== undefined && (hasChanged(refusal) || refusal.status === 501)
    )
    return reply.status === 501 ? yield* replace(s3, key, bytes) : !hasChanged(reply)
  })

const list = (s3: S3Client, prefix: string): Effect.Effect<Array<Listed>, Fault> =>
  Effect.gen(function* () {
    const invalid = new Fault({ problem: "the server's answer is not an S3 listing", hint: "check the endpoint" })
    const found: Array<Listed> = []
    let token: string | undefined
    for (;;) {
      const query = { "list-type": "2", prefix: s3.prefix + prefix, ...(token && { "continuation-token": token }) }
      const [page] = elementsOf((yield* s3.call({ method: "GET", query })).xml, "ListBucketResult")
      if (page === undefined) return yield* invalid
      for (const entry of elementsOf(page, "Contents")) {
        const [key, size, modified] = ["Key", "Size", "LastModified"].map((name) => textOf(entry, name))
        const facts = { size: Number(size), modified: Date.parse(modified ?? "") }
        if (!key?.startsWith(query.prefix) || Number.isNaN(facts.size + facts.modified)) return yield* invalid
        found.push({ key: key.slice(s3.prefix.length), ...facts })
      }
      if (textOf(page, "IsTruncated") !== "true") return found
      const next = textOf(page, "NextContinuationToken")
      if (!next || next === token) return yield* invalid
      token = next
    }
  })

export const s3Bucket = (location: string, options: StoreOptions, keysOf: KeysOf): Bucket => {
  const s3 = new S3Client(location, options, keysOf)
  const get: Get = (key, headers) =>
    Effect.gen(function* () {
      const answer = yield* s3.send({ method: "GET", key, headers })
      if (isFound(answer, headers)) return answer
      const reply = yield* s3.replyIn(answer)
      return isMissing(reply) ? undefined : yield* s3.faultIn(reply)
    })
  return {
    ...readingWith(s3.web, location, get),
    write: (key, body) =>
      Effect.catchTag(upload(s3, key, body), "Fault", (fault) => storeError("write", location, key)(fault)),
    replace: (key, bytes, previous) =>
      Effect.mapError(replace(s3, key, bytes, conditionFor(previous)), storeError("write", location, key)),
    list: (prefix) => Effect.mapError(list(s3, prefix), storeError("list", location, prefix)),
    remove: (key) =>
      s3
        .call({ method: "DELETE", key }, isMissing)
        .pipe(Effect.asVoid, Effect.mapError(storeError("remove", location, key)))
  }
}
