import * as Effect from "effect/Effect"
import { isShared } from "../../../domain/home/modes.ts"
import { ROOT_KEY } from "../../../domain/remote/layout.ts"
import { joinPath, parentFolder } from "../../../domain/text/path.ts"
import type { Fs } from "../../../services/Fs.ts"
import { namesIn, statOf, statsOf } from "../../support/files/files.ts"
import { asideOf, putFile, setModeOfNew } from "../../support/files/replace.ts"
import { holderFor, holding } from "../../support/locks/holding.ts"
import type { Destination } from "./Destination.ts"

/** A web server runs as another user. Who may enter the destination is for its own mode to say. */
const FILE_MODE = 0o644

/** `mode` is that of the folder, if it exists. Where a group shares it, each member must be able to publish. */
export const folderDestination = (fs: Fs["Type"], location: string, mode = 0o755): Destination => {
  const pathOf = (key: string) => joinPath(location, key)
  const makeFolder = (path: string) =>
    Effect.scoped(
      Effect.andThen(fs.holdUmask?.(() => (isShared(mode) ? 0o002 : 0o022)) ?? Effect.void, fs.makeFolder(path))
    )
  const write = (key: string, bytes: Uint8Array) =>
    Effect.andThen(makeFolder(parentFolder(pathOf(key))), putFile(pathOf(key), bytes, FILE_MODE))
  return {
    location,
    read: (key, most) =>
      Effect.catchIf(
        Effect.map(fs.readBytes(pathOf(key), most), (bytes) => ({ bytes })),
        ({ code }) => code === "ENOENT",
        () => Effect.succeed(undefined)
      ),
    // No object is empty, but a power cut may leave one so.
    has: (key) => Effect.map(statOf(pathOf(key)), (stat) => Boolean(stat?.size)),
    list: (folder) =>
      Effect.gen(function* () {
        const keys = (yield* namesIn(pathOf(folder))).map((name) => (folder ? `${folder}/${name}` : name))
        const stats = yield* statsOf(keys.map(pathOf))
        return keys.flatMap((key, i) => {
          const stat = stats[i]
          return stat?.kind === "file" ? { key, size: stat.size, modified: stat.modified } : []
        })
      }),
    write,
    staging: Effect.andThen(
      makeFolder(pathOf("payloads")),
      Effect.acquireRelease(asideOf(pathOf("payloads/new")), (aside) => Effect.ignore(fs.remove(aside)))
    ),
    send: (file, key) => Effect.andThen(setModeOfNew(file, FILE_MODE), fs.rename(file, pathOf(key))),
    // The lock is what keeps the root as it was read.
    replaceRoot: (bytes) => Effect.as(write(ROOT_KEY, bytes), true),
    remove: (key) => fs.remove(pathOf(key)),
    exclusively: (task, work) =>
      Effect.gen(function* () {
        const holder = yield* holderFor(task)
        yield* makeFolder(location)
        return yield* holding({ path: pathOf(".lock"), what: `the repository ${location}`, holder })(work)
      })
  }
}
