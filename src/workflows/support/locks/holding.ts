import * as Effect from "effect/Effect"
import type { FsError } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import { Lock } from "../../../services/Lock.ts"
import { Output } from "../../../services/Output.ts"

/** How a lock names this process to those who wait. */
export const holderFor = (task: string): Effect.Effect<string, never, Host> =>
  Effect.map(Host, ({ user, hostname, pid }) => `${user}@${hostname}/${pid} (${task})`)

/** Does the work under the lock at `path`. `what` is for the line that says whom it waits for. */
export const holding =
  (holder: string, path: string, what: string) =>
  <A, E, R>(work: Effect.Effect<A, E, R>): Effect.Effect<A, E | FsError, R | Lock | Output> =>
    Effect.flatMap(Effect.all([Lock, Output]), ([lock, output]) => {
      const onWait = (other: string) => output.report(`waiting for ${other}, who holds ${what}\n`)
      return Effect.scoped(Effect.andThen(lock.acquire(path, holder, onWait), work))
    })
