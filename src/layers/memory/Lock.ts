import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { parentFolder } from "../../domain/text/path.ts"
import { Lock } from "../../services/Lock.ts"

/** Each call makes its own set of locks. */
export const LockMemory = (): Layer.Layer<Lock> => {
  const held = new Map<string, { readonly holder: string; readonly released: Deferred.Deferred<void> }>()
  return Layer.succeed(Lock, {
    acquire: (path, holder, onWait) =>
      Effect.uninterruptibleMask((interruptibly) =>
        Effect.gen(function* () {
          const released = yield* Deferred.make<void>()
          for (let other = held.get(path); other; other = held.get(path)) {
            yield* interruptibly(onWait(other.holder))
            yield* interruptibly(Deferred.await(other.released))
          }
          held.set(path, { holder, released })
          yield* Effect.addFinalizer(() =>
            Effect.andThen(
              Effect.sync(() => held.delete(path)),
              Deferred.succeed(released, undefined)
            )
          )
        })
      ),
    list: (folder) => Effect.sync(() => [...held.keys()].filter((path) => parentFolder(path) === folder))
  })
}
