import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import { Refusal } from "../../../domain/errors/errors.ts"
import { qualifiedName } from "../../../domain/requirement/requirement.ts"
import { absolutePath } from "../../../domain/text/path.ts"
import { Lock } from "../../../services/Lock.ts"
import { Output } from "../../../services/Output.ts"
import type { PackagePlace } from "../../resolving/repository/packagePlace.ts"
import type { Site } from "../../site/site.ts"
import { holderFor } from "../../support/locks/holding.ts"

/** The lock has the path of rez's own, so that each tool finds it taken while the other holds it. */
export const withPackageLock =
  ({ settings }: Site, { location, name, version }: PackagePlace) =>
  <A, E, R>(work: Effect.Effect<A, E, R>) =>
    Effect.gen(function* () {
      const {
        file_lock_type: type,
        file_lock_dir: folder,
        file_lock_timeout: seconds
      } = settings.plugins.package_repository.filesystem
      const output = yield* Output
      const what = qualifiedName(name, version)
      const path = absolutePath(absolutePath(location, folder ?? "."), `.lock.${what}.lock`)
      let other = "another process"
      const onWait = (holder: string) => {
        other = holder
        return output.report(`waiting for ${holder}, who holds ${what}\n`)
      }
      const taking = (yield* Lock).acquire(path, yield* holderFor("install"), onWait, {
        type: type === "default" ? undefined : type
      })
      const giveUp = Effect.andThen(
        Clock.sleep(seconds * 1000),
        () =>
          new Refusal({
            code: "busy",
            problem: `${other} still holds ${what}`,
            hint: `try again, or remove ${path} if that process has ended`
          })
      )
      // The loser of the race must be interruptible even in a finalizer.
      yield* seconds > 0 ? Effect.raceFirst(Effect.interruptible(taking), Effect.interruptible(giveUp)) : taking
      return yield* work
    }).pipe(Effect.scoped)
