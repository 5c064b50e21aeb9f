// The package cache's `.sys` folder: its lock and its logs.
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import { joinPath } from "../../../domain/text/path.ts"
import { Fs, type FsError } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import { entriesIn } from "../../support/files/files.ts"
import { holderFor, holding } from "../../support/locks/holding.ts"

export const inSystem = (cache: string, path: string): string => joinPath(cache, `.sys/${path}`)

/** rez takes its lock by making a link at the same path, so each keeps the other out. It is held only for moments. */
export const withCacheLock =
  (cache: string) =>
  <A, E, R>(work: Effect.Effect<A, E, R>) =>
    Effect.flatMap(holderFor("pkg-cache"), (holder) =>
      holding({ path: inSystem(cache, ".lock.lock"), what: "the package cache", holder, seconds: 10, quietly: true })(
        work
      )
    )

/** Such as `2026-01-31 09:30:00,250`. */
export const localTime = (milliseconds: number): string =>
  new Date(milliseconds - new Date(milliseconds).getTimezoneOffset() * 60_000)
    .toISOString()
    .replace("T", " ")
    .replace(".", ",")
    .slice(0, -1)

/** In the form of rez's own lines, beside which they stand. A log that cannot be written stops nothing. */
export const log = (
  cache: string,
  level: "INFO" | "WARNING" | "ERROR",
  text: string
): Effect.Effect<void, never, Fs | Host> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const { pid } = yield* Host
    const time = localTime(yield* Clock.currentTimeMillis)
    yield* fs.makeFolder(inSystem(cache, "log"))
    yield* fs.appendText(
      inSystem(cache, `log/${time.slice(0, 10)}.log`),
      `rez-pkg-cache ${time} PID-${pid} ${level} ${text.replaceAll("\n", " ")}\n`
    )
  }).pipe(Effect.ignore)

/** Oldest first. */
export const logFiles = (cache: string): Effect.Effect<Array<string>, FsError, Fs> =>
  Effect.map(entriesIn(inSystem(cache, "log")), (entries) =>
    entries.filter(({ name }) => name.endsWith(".log")).map(({ name }) => inSystem(cache, `log/${name}`))
  )
