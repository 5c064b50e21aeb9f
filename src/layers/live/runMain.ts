import * as NodeRuntime from "@effect/platform-node/NodeRuntime"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Scheduler from "effect/Scheduler"
import { afterPendingSignals, catchSignals, statusOrSignal } from "./signals.ts"

const LONGEST_DEAF_MILLISECONDS = 50

/**
 * File calls block, so with Effect's own scheduler a whole command could pass before Node looked for a signal or for
 * input. `beforeTask` is called whenever a fiber goes on.
 */
export const listeningScheduler = (longestDeaf: number, beforeTask?: () => void): Scheduler.Scheduler => {
  const usual = Scheduler.defaultScheduler
  let listened = Date.now()
  const isOverdue = () => Math.abs(Date.now() - listened) > longestDeaf
  let held: Array<() => void> = []
  const release = () => {
    const tasks = held
    held = []
    listened = Date.now()
    for (const task of tasks) task()
  }
  return Scheduler.make(
    (step, priority, fiber) => {
      const task = () => {
        beforeTask?.()
        step()
      }
      if (held.length === 0 && !isOverdue()) usual.scheduleTask(task, priority, fiber)
      else if (held.push(() => usual.scheduleTask(task, priority, fiber)) === 1) afterPendingSignals(release)
    },
    (fiber) => (isOverdue() ? 0 : usual.shouldYield(fiber))
  )
}

/** Runs a command that writes. INT, TERM and HUP interrupt it, and end reeve once its finalizers have run. */
export const runWriting = (command: Effect.Effect<number>): Promise<number> =>
  new Promise((resolve) => {
    // runMain itself knows no HUP.
    catchSignals(() => process.emit("SIGTERM", "SIGTERM"))
    NodeRuntime.runMain(Effect.withScheduler(command, listeningScheduler(LONGEST_DEAF_MILLISECONDS)), {
      disablePrettyLogger: true,
      teardown: (exit) => resolve(statusOrSignal(Exit.isSuccess(exit) ? Number(exit.value) : 1))
    })
  })
