import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import type * as Fiber from "effect/Fiber"
import { launchServices } from "../layers/live/machine.ts"
import { livePython } from "../layers/live/Python.ts"
import { catchSignals, statusOrSignal } from "../layers/live/signals.ts"
import { Lock } from "../services/Lock.ts"
import { type Choice, runChosen } from "./run.ts"

/** What a bundle exports. `launcher` is the descriptor that bin/reeve reads. */
export type Main = (args: ReadonlyArray<string>, installation: string, launcher?: number) => Promise<number>

let mainFiber: Fiber.RuntimeFiber<number> | undefined

/** Leaves signals to end reeve at once, as there is nothing to undo. */
export const runReading = (command: Effect.Effect<number>): Promise<number> =>
  new Promise((resolve) => {
    mainFiber = Effect.runFork(command)
    mainFiber.addObserver((exit) => resolve(statusOrSignal(exit._tag === "Success" ? exit.value : 1)))
  })

/** A launch writes after all when it fills the package cache, and that begins with a lock. */
const catchingSignals = (lock: Lock["Type"]) =>
  Lock.of({
    ...lock,
    acquire: (...args) =>
      Effect.suspend(() => {
        catchSignals(() => mainFiber?.unsafeInterruptAsFork(mainFiber.id()))
        return lock.acquire(...args)
      })
  })

export const runLive = <Extra>(choice: Choice<Extra>) => runChosen(choice, livePython)

export const onThisMachine = (installation: string, launcher: number | undefined) => {
  const services = launchServices(installation, launcher)
  return Effect.provide(Context.add(services, Lock, catchingSignals(Context.get(services, Lock))))
}
