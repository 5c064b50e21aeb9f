import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import type * as Fiber from "effect/Fiber"
import type * as Layer from "effect/Layer"
import { liveFs } from "../layers/live/Fs.ts"
import { liveHost } from "../layers/live/Host.ts"
import { liveLock } from "../layers/live/Lock.ts"
import { liveMemcache } from "../layers/live/Memcache.ts"
import { liveOutput } from "../layers/live/Output.ts"
import { liveProcess } from "../layers/live/Process.ts"
import { livePython } from "../layers/live/Python.ts"
import { catchSignals, statusOrSignal } from "../layers/live/signals.ts"
import { Fs } from "../services/Fs.ts"
import { Host } from "../services/Host.ts"
import { Lock } from "../services/Lock.ts"
import { Memcache } from "../services/Memcache.ts"
import { Output } from "../services/Output.ts"
import { Process } from "../services/Process.ts"
import { type Base, run } from "./run.ts"
import type { Commands } from "./syntax/command.ts"

/** What a bundle exports. `launcher` is the descriptor that bin/reeve reads. */
export type Main = (args: ReadonlyArray<string>, installation: string, launcher?: number) => Promise<number>

let mainFiber: Fiber.RuntimeFiber<number> | undefined

/** Leaves signals to end reeve at once, as there is nothing to undo. */
const runReading = (command: Effect.Effect<number>): Promise<number> =>
  new Promise((resolve) => {
    mainFiber = Effect.runFork(command)
    mainFiber.addObserver((exit) => resolve(statusOrSignal(exit._tag === "Success" ? exit.value : 1)))
  })

/** A launch writes after all when it fills the package cache, and that begins with a lock. */
const lockThatCatchesSignals = Lock.of({
  ...liveLock,
  acquire: (...args) =>
    Effect.suspend(() => {
      catchSignals(() => mainFiber?.unsafeInterruptAsFork(mainFiber.id()))
      return liveLock.acquire(...args)
    })
})

/** The one place that composes the live layers. `extra` has those that only some bundles hold. */
export const mainFor =
  <Extra = never>(commands: Commands<Extra>, extra?: Layer.Layer<Extra, never, Base>, runner = runReading): Main =>
  (args, installation, launcher) => {
    // These need no setting up, and building them as layers would cost every launch 6 ms.
    const base = Context.make(Fs, liveFs).pipe(
      Context.add(Host, liveHost(installation)),
      Context.add(Lock, lockThatCatchesSignals),
      Context.add(Memcache, liveMemcache),
      Context.add(Output, liveOutput),
      Context.add(Process, liveProcess(launcher))
    )
    const running = run(commands, args, livePython)
    return runner(
      Effect.provide(extra ? Effect.provide(running, extra) : (running as Effect.Effect<number, never, Base>), base)
    )
  }
