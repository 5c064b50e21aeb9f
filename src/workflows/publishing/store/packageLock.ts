import * as Effect from "effect/Effect"
import type { PackagePlace } from "../../../domain/package/place.ts"
import { qualifiedName } from "../../../domain/requirement/requirement.ts"
import { absolutePath } from "../../../domain/text/path.ts"
import type { Site } from "../../site/site.ts"
import { holderFor, holding } from "../../support/locks/holding.ts"

/** The lock has the path of rez's own, so that each tool finds it taken while the other holds it. */
export const withPackageLock =
  ({ settings }: Site, { location, name, version }: PackagePlace) =>
  <A, E, R>(work: Effect.Effect<A, E, R>) =>
    Effect.gen(function* () {
      const { file_lock_type, file_lock_dir, file_lock_timeout } = settings.plugins.package_repository.filesystem
      const what = qualifiedName(name, version)
      return yield* holding({
        path: absolutePath(absolutePath(location, file_lock_dir ?? "."), `.lock.${what}.lock`),
        what,
        holder: yield* holderFor("install"),
        seconds: file_lock_timeout > 0 ? file_lock_timeout : undefined,
        type: file_lock_type === "default" ? undefined : file_lock_type
      })(work)
    })
