// The one way in which workflows take a lock.
import * as Clock from "effect/Clock"
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { Refusal } from "../../../domain/errors/errors.ts"
import type { FsError } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import { Lock, type LockType } from "../../../services/Lock.ts"
import { Output } from "../../../services/Output.ts"

export interface LockRequest {
  readonly path: string
  /** What the lock guards, such as "the suite /tools", for messages. */
  readonly what: string
  /** From `holderFor`. */
  readonly holder: string
  /** How long to wait for another holder. By default there is no limit. */
  readonly seconds?: number | undefined
  /** Whether to wait without saying so. */
  readonly quietly?: boolean
  readonly type?: LockType | undefined
}

/** How a lock names this process to those who wait. */
export const holderFor = (task: string): Effect.Effect<string, never, Host> =>
  Effect.map(Host, ({ user, hostname, pid }) => `${user}@${hostname}/${pid} (${task})`)

/** Holds the lock until the scope closes. When the time is up, it fails with the code `busy`. */
export const takeLock = (request: LockRequest): Effect.Effect<void, FsError | Refusal, Lock | Output | Scope.Scope> =>
  Effect.gen(function* () {
    const { path, what, holder, seconds, quietly, type } = request
    const lock = yield* Lock
    const output = yield* Output
    const waiting = yield* Deferred.make<void>()
    let other = "another process"
    const onWait = (latest: string) => {
      other = latest
      const saying = quietly ? Effect.void : output.report(`waiting for ${other}, who holds ${what}\n`)
      return Effect.asVoid(Effect.andThen(saying, Deferred.succeed(waiting, undefined)))
    }
    const taking = lock.acquire(path, holder, onWait, { type })
    if (seconds === undefined) return yield* taking
    const givingUp = Effect.gen(function* () {
      yield* Deferred.await(waiting)
      if (seconds > 0) yield* Clock.sleep(seconds * 1000)
      return yield* new Refusal({
        code: "busy",
        problem: `${other} still holds ${what}`,
        hint: `try again, or remove ${path} if that process has ended`
      })
    })
    // The loser of the race must be interruptible even in a finalizer.
    yield* Effect.raceFirst(Effect.interruptible(taking), Effect.interruptible(givingUp))
  })

export const holding =
  (request: LockRequest) =>
  <A, E, R>(work: Effect.Effect<A, E, R>): Effect.Effect<A, E | FsError | Refusal, R | Lock | Output> =>
    Effect.scoped(Effect.andThen(takeLock(request), work))
