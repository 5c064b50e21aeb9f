import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { Engine, type EngineStatus } from "../../services/Engine.ts"

/** It starts and stops, and serves nobody: commands in memory have no launcher. */
export const EngineMemory = (): Layer.Layer<Engine> => {
  let running: EngineStatus | undefined
  let lastPid = 2000
  return Layer.succeed(Engine, {
    status: Effect.sync(() => running),
    start: () =>
      Effect.sync(() => {
        running ??= { pid: ++lastPid, served: 0, megabytes: 0, folder: "/tmp/reeve-engine" }
        return running
      }),
    stop: Effect.sync(() => {
      const ran = running !== undefined
      running = undefined
      return ran
    })
  })
}
