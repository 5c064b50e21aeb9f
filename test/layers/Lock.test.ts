import { spawnSync } from "node:child_process"
import { lutimesSync, readlinkSync, symlinkSync } from "node:fs"
import { Deferred, Effect, Fiber } from "effect"
import { describe, expect, it } from "vitest"
import { LockLive } from "../../src/layers/live/Lock.ts"
import { LockMemory } from "../../src/layers/memory/Lock.ts"
import { Lock } from "../../src/services/Lock.ts"
import { sandbox } from "../support/sandbox.ts"

const using = (layer, body) =>
  Effect.runPromise(
    Effect.provide(
      Effect.flatMap(Lock, (lock) => Effect.gen(() => body(lock))),
      layer
    )
  )
const holding = (lock, path, work, onWait = () => Effect.void, holder = "first") =>
  Effect.scoped(Effect.andThen(lock.acquire(path, holder, onWait), work))

describe.each([
  ["live", () => LockLive],
  ["memory", LockMemory]
])("the %s Lock", (_, layer) => {
  it("makes a second holder wait, and tells it for whom", () =>
    using(layer(), function* (lock) {
      const { home } = sandbox()
      const [path, events] = [`${home}/locks/a`, []]
      const [held, waited] = [yield* Deferred.make(), yield* Deferred.make()]
      const note = (event) => Effect.sync(() => events.push(event))
      const first = yield* Effect.fork(
        holding(lock, path, Effect.all([Deferred.succeed(held, true), Deferred.await(waited), note("first ends")]))
      )
      yield* Deferred.await(held)
      expect(yield* lock.list(`${home}/locks`)).toEqual([path])
      yield* holding(
        lock,
        path,
        note("second begins"),
        (holder) => Effect.andThen(note(`waits for ${holder}`), Deferred.succeed(waited, true)),
        "second"
      )
      yield* Fiber.join(first)
      expect([events, yield* lock.list(`${home}/locks`)]).toEqual([
        ["waits for first", "first ends", "second begins"],
        []
      ])
    }))

  it("is given up after a failure, and by one that is interrupted while it waits", () =>
    using(layer(), function* (lock) {
      const [path, waiting] = [`${sandbox().home}/a`, yield* Deferred.make()]
      const interruptWaiter = Effect.gen(function* () {
        const waiter = yield* Effect.fork(holding(lock, path, Effect.void, () => Deferred.succeed(waiting, true)))
        yield* Effect.andThen(Deferred.await(waiting), Fiber.interrupt(waiter))
        return yield* Effect.fail("failed")
      })
      expect(yield* Effect.flip(holding(lock, path, interruptWaiter))).toBe("failed")
      expect(yield* holding(lock, path, Effect.succeed("free"), Effect.die)).toBe("free")
    }))
})

it.each([
  ["whose process has ended", { pid: spawnSync("true").pid }, 0],
  ["whose pid is another process's now", { started: "1" }, 0],
  ["on another machine that has long been silent", { machine: "farm01" }, 3600]
])("the live Lock breaks one %s", (_, difference, age) =>
  using(LockLive, function* (lock) {
    const path = `${sandbox().home}/a`
    const claim = JSON.parse(
      yield* holding(
        lock,
        path,
        Effect.sync(() => readlinkSync(path))
      )
    )
    symlinkSync(JSON.stringify({ ...claim, ...difference }), path)
    lutimesSync(path, Date.now() / 1000 - age, Date.now() / 1000 - age)
    expect(yield* holding(lock, path, Effect.succeed("taken"), Effect.die)).toBe("taken")
  })
)
