import { Effect, Layer } from "effect"
import { describe, expect, it } from "vitest"
import { EngineLive } from "../../src/layers/live/Engine.ts"
import { EngineMemory } from "../../src/layers/memory/Engine.ts"
import { HostMemory } from "../../src/layers/memory/Host.ts"
import { Engine } from "../../src/services/Engine.ts"
import { withRuntime } from "../support/engine.ts"
import { ROOT } from "../support/sandbox.ts"

const live = () => Layer.provide(EngineLive, HostMemory({ environment: withRuntime().env, installation: ROOT }))

describe.each([
  ["live", live],
  ["memory", EngineMemory]
])("the %s Engine", (_, layerOf) => {
  it("starts once, and stops once", () =>
    Effect.gen(function* () {
      const engine = yield* Engine
      const limits = { idleSeconds: 60, megabytes: 0 }
      expect([yield* engine.status, yield* engine.stop]).toEqual([undefined, false])
      const { pid } = yield* engine.start(limits)
      expect([yield* engine.start(limits), yield* engine.status]).toMatchObject([{ pid }, { pid, served: 0 }])
      expect([yield* engine.stop, yield* engine.status, yield* engine.stop]).toEqual([true, undefined, false])
    }).pipe(Effect.provide(layerOf()), Effect.runPromise))
})
