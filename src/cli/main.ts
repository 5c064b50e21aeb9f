import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { FsLive } from "../layers/live/Fs.ts"
import { HostLive } from "../layers/live/Host.ts"
import { LockLive } from "../layers/live/Lock.ts"
import { MemcacheLive } from "../layers/live/Memcache.ts"
import { OutputLive } from "../layers/live/Output.ts"
import { ProcessLive } from "../layers/live/Process.ts"
import { PythonLive } from "../layers/live/Python.ts"
import type { Commands } from "./options.ts"
import { type Base, run } from "./run.ts"

/** What a bundle exports. `launcher` is the descriptor that bin/reeve reads. */
export type Main = (args: ReadonlyArray<string>, installation: string, launcher?: number) => Promise<number>

/** The one place that composes the live layers. `extra` has those that only some bundles hold. */
export const mainFor =
  <Extra>(commands: Commands<Extra>, extra: Layer.Layer<Extra, never, Base>): Main =>
  (args, installation, launcher) => {
    const base = Layer.mergeAll(
      FsLive,
      HostLive(installation),
      LockLive,
      MemcacheLive,
      OutputLive,
      ProcessLive(launcher)
    )
    return Effect.runPromise(Effect.provide(run(commands, args, PythonLive), Layer.provideMerge(extra, base)))
  }
