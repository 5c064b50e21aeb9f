import * as Effect from "effect/Effect"
import { ROOT_KEY } from "../../../domain/remote/layout.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { Fs } from "../../../services/Fs.ts"
import type { Bucket } from "../../../services/Store.ts"
import { retrying } from "../../resolving/remote/connection.ts"
import type { Site } from "../../site/site.ts"
import { fromWorkingFolder } from "../../support/files/files.ts"
import { withClaim } from "./claim.ts"
import type { Destination } from "./Destination.ts"

export const bucketDestination = ({ settings, environment }: Site, bucket: Bucket, location: string): Destination => ({
  location,
  read: (key, most) => retrying(settings, bucket.read(key, { most, changes: key === ROOT_KEY })),
  has: (key) => retrying(settings, bucket.has(key)),
  // Nothing at the top is ever listed, and the whole bucket is too much to ask for.
  list: (folder) => (folder ? retrying(settings, bucket.list(`${folder}/`)) : Effect.succeed([])),
  write: (key, bytes) => retrying(settings, bucket.write(key, bytes)),
  staging: Effect.gen(function* () {
    const fs = yield* Fs
    const temporary = yield* fromWorkingFolder(settings.tmpdir || environment.TMPDIR || "/tmp")
    const folder = yield* Effect.acquireRelease(fs.makePrivateFolder(joinPath(temporary, "reeve-publish-")), (made) =>
      Effect.ignore(fs.remove(made))
    )
    return joinPath(folder, "payload")
  }),
  send: (file, key) => retrying(settings, bucket.write(key, { file })),
  replaceRoot: (bytes, previous) => retrying(settings, bucket.replace(ROOT_KEY, bytes, previous)),
  remove: (key) => retrying(settings, bucket.remove(key)),
  exclusively: (task, work) => withClaim({ settings, bucket, location }, task, work)
})
