// Keeps the commands that use one home out of each other's way.

import * as Effect from "effect/Effect"
import * as Scope from "effect/Scope"
import { hashOf, shortHash } from "../../../domain/text/hash.ts"
import { Lock } from "../../../services/Lock.ts"
import { holding, takeLock } from "../../support/locks/holding.ts"
import { freshName, type Home, inHome, makeFolders, prepareHome, trustingHome } from "./home.ts"
import { withModesOf } from "./sharing.ts"

/** Keeps other commands from `what`, such as "the environment main", during the work. */
export const withLock =
  (home: Home, what: string) =>
  <A, E, R>(work: Effect.Effect<A, E, R>) =>
    makeFolders(home, [".locks"]).pipe(
      Effect.andThen(
        holding({ path: inHome(home, ".locks", shortHash(hashOf(what))), what, holder: home.holder })(work)
      ),
      withModesOf(home.root),
      trustingHome(home)
    )

/** For work that adds to the home. Any number run at once, but none beside `withHomeAlone`. */
export const withHomeShared =
  (home: Home) =>
  <A, E, R>(work: Effect.Effect<A, E, R>) =>
    Effect.gen(function* () {
      const scope = yield* Effect.scope
      const mine = takeLock({
        path: inHome(home, ".locks", `users/${yield* freshName}`),
        what: "a part of the home",
        holder: home.holder
      })
      yield* withLock(home, "the home")(Effect.andThen(prepareHome(home), Scope.extend(mine, scope)))
      return yield* work
    }).pipe(Effect.scoped, withModesOf(home.root), trustingHome(home))

export const withHomeAlone =
  (home: Home) =>
  <A, E, R>(work: Effect.Effect<A, E, R>) =>
    Effect.gen(function* () {
      const lock = yield* Lock
      for (const user of yield* (lock.listOrFail ?? lock.list)(inHome(home, ".locks", "users"))) {
        yield* holding({ path: user, what: "a part of the home", holder: home.holder })(Effect.void)
      }
      return yield* work
    }).pipe(withLock(home, "the home"))
