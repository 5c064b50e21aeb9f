import { Effect, Layer } from "effect"
import { expect, it } from "vitest"
import { FsLive } from "../../src/layers/live/Fs.ts"
import { ProcessLive } from "../../src/layers/live/Process.ts"
import { PythonLive } from "../../src/layers/live/Python.ts"
import { HostMemory } from "../../src/layers/memory/Host.ts"
import { PythonMemory } from "../../src/layers/memory/Python.ts"
import { Python } from "../../src/services/Python.ts"
import { describeWith } from "../support/programs.ts"
import { ROOT, sandbox } from "../support/sandbox.ts"

const definition = (text) => ({ op: "definition", source: { file: "/package.py", text } })
const ASKS_SYSTEM = definition("import rez.system\nos = rez.system.system.os")

const live = (environment) =>
  Layer.provide(
    PythonLive(2),
    Layer.mergeAll(
      FsLive,
      ProcessLive(undefined),
      HostMemory({ environment, installation: ROOT, cacheFolder: sandbox().home })
    )
  )

const LAYERS = {
  live: { present: () => live(process.env), absent: () => live({ PATH: "/nowhere" }) },
  memory: {
    present: () =>
      PythonMemory(function* ({ source }) {
        return {
          result: { os: source === ASKS_SYSTEM.source ? (yield { ask: "system", args: [] }).value.os : "inner" }
        }
      }),
    absent: () => PythonMemory()
  }
}

const using = (layer, use) => Effect.runPromise(Effect.provide(Effect.flatMap(Python, use), layer))

for (const [name, { present, absent }] of Object.entries(LAYERS)) {
  describeWith(name === "live" ? ["python3"] : [], `the ${name} Python`, () => {
    it("passes queries to the caller, who may call again meanwhile", async () => {
      const queries = []
      const reply = await using(present(), (python) =>
        python.call(ASKS_SYSTEM, (query) => {
          queries.push(query)
          return Effect.map(python.call(definition("os = 'inner'"), Effect.die), ({ result }) => ({ value: result }))
        })
      )
      expect([queries, reply]).toEqual([[{ ask: "system", args: [] }], { result: { os: "inner" } }])
    })

    it("warms up quietly with no Python, and says so when it is called", async () => {
      const error = await using(absent(), (python) =>
        Effect.andThen(python.warmUp, Effect.flip(python.call(ASKS_SYSTEM, Effect.die)))
      )
      expect(error.reason).toBe("python3 is not on PATH")
    })
  })
}

describeWith(["python3"], "a worker that dies", () => {
  it("fails its own call and is replaced for the next", async () => {
    const [error, reply] = await using(live(process.env), (python) =>
      Effect.all([
        Effect.flip(python.call(definition("import os\nos._exit(7)"), Effect.die)),
        python.call(definition("a = 1"), Effect.die)
      ])
    )
    expect([error.reason, reply]).toEqual([expect.stringContaining("status 7"), { result: { a: 1 } }])
  })
})
