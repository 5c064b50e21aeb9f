import * as Effect from "effect/Effect"
import { Refusal } from "../../../domain/errors/errors.ts"
import { parseAddress } from "../../../domain/remote/address.ts"
import { baseName, joinPath, parentFolder } from "../../../domain/text/path.ts"
import { Fs, type FsError } from "../../../services/Fs.ts"
import { bucketAt } from "../../resolving/remote/connection.ts"
import type { Site } from "../../site/site.ts"
import { exists, fromWorkingFolder, realPathOf, statOf } from "../../support/files/files.ts"
import { bucketDestination } from "./bucketDestination.ts"
import type { Destination, Work } from "./Destination.ts"
import { folderDestination } from "./folderDestination.ts"

/** Follows the links of as much of the path as exists. */
const realPathToBe = (path: string): Effect.Effect<string, FsError, Fs> =>
  Effect.if(exists(path), {
    onTrue: () => realPathOf(path),
    onFalse: () => Effect.map(realPathToBe(parentFolder(path)), (folder) => joinPath(folder, baseName(path)))
  })

/** Writes nothing yet. */
export const openDestination = (site: Site, written: string): Work<Destination> =>
  Effect.gen(function* () {
    const scheme = /^([a-z][a-z\d+.-]*):\/\//i.exec(written)?.[1]?.toLowerCase()
    if (scheme === "s3") {
      const address = yield* parseAddress(written)
      return bucketDestination(site, yield* bucketAt(site, address), address.location)
    }
    if (scheme !== undefined || written === "")
      return yield* new Refusal({
        code: "unsupported",
        problem: scheme ? `reeve cannot write to an address that starts with ${scheme}://` : "the destination is empty",
        hint: "name the folder that the web server serves, or s3://BUCKET/PREFIX"
      })
    const folder = yield* realPathToBe(yield* fromWorkingFolder(written))
    const stat = yield* statOf(folder)
    if (stat && stat.kind !== "folder")
      return yield* new Refusal({
        code: "wrong-folder",
        problem: `${folder} is not a folder`,
        hint: "name a folder, or s3://BUCKET/PREFIX"
      })
    return folderDestination(yield* Fs, folder, stat?.mode)
  })
