import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import * as Random from "effect/Random"
import type * as Scope from "effect/Scope"
import { contextFolderPrefix, contextFoldersOf, ownerOf, STARTED_FILE } from "../../../domain/context/folders.ts"
import { DAY } from "../../../domain/text/amounts.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { Fs, type FsError } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import { Process } from "../../../services/Process.ts"
import { fromWorkingFolder, namesInAny, readTextIfAny } from "../../support/files/files.ts"
import type { Services, Site } from "../site.ts"

// A launch adds one folder and looks at this many, so a busy machine's are removed as fast as they come.
const MOST_EXAMINED = 64

const removeAbandoned = (parent: string): Effect.Effect<void, never, Services> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const [names = []] = yield* namesInAny([parent])
    const { hostname } = yield* Host
    const all = contextFoldersOf(hostname, names)
    const start = all.length > MOST_EXAMINED ? yield* Random.nextIntBetween(0, all.length) : 0
    const examined = [...all.slice(start), ...all.slice(0, start)].slice(0, MOST_EXAMINED)
    const stats = yield* fs.statAll(examined.map((name) => joinPath(parent, name)))
    const now = yield* Clock.currentTimeMillis
    for (const name of examined.filter((_, i) => now - (stats[i]?.modified ?? now) > DAY)) {
      const started = Number(yield* readTextIfAny(joinPath(parent, `${name}/${STARTED_FILE}`)))
      const users = [ownerOf(hostname, name), ...(Number.isInteger(started) && started > 0 ? [started] : [])]
      // Another user's folder cannot be removed, and is theirs to remove.
      if (!(yield* Effect.exists(users, (yield* Process).isRunning)))
        yield* Effect.ignore(fs.remove(joinPath(parent, name)))
    }
  })

/** Makes the folder for a launch's files. No process stays behind to remove it, so later launches do. */
export const makeContextFolder = ({ settings, environment }: Site): Effect.Effect<string, FsError, Services> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const { hostname, pid } = yield* Host
    const makeIn = (path: string) =>
      Effect.gen(function* () {
        const parent = yield* fromWorkingFolder(path)
        if (!environment.REZ_KEEP_TMPDIRS) yield* removeAbandoned(parent)
        return yield* fs.makePrivateFolder(joinPath(parent, contextFolderPrefix(hostname, pid)))
      })
    const configured = settings.context_tmpdir || settings.tmpdir
    if (configured) return yield* makeIn(configured)
    // A TMPDIR that a finished job left behind must not stop a launch.
    return yield* Effect.orElse(makeIn(environment.TMPDIR || "/tmp"), () => makeIn("/tmp"))
  })

/** Such a folder for as long as the scope lasts. */
export const temporaryFolder = (site: Site): Effect.Effect<string, FsError, Services | Scope.Scope> =>
  Effect.acquireRelease(makeContextFolder(site), (folder) =>
    Effect.flatMap(Fs, (fs) => Effect.ignore(fs.remove(folder)))
  )

/** Keeps a launch's folder while that program runs, which may be for longer than its maker does. */
export const keepFolderFor = (folder: string, pid: number): Effect.Effect<void, never, Fs> =>
  Effect.flatMap(Fs, (fs) => Effect.ignore(fs.writeText(joinPath(folder, STARTED_FILE), `${pid}\n`)))
