import * as Either from "effect/Either"
import type { InvalidFile } from "../errors/errors.ts"
import { extensionsOf } from "../package/extensions.ts"
import type { Variant } from "../package/package.ts"
import { type Provided, providedBy } from "../solver/provided.ts"

/** What the packages of a resolve that was made with the extensions provide. */
export const providedIn = (variants: ReadonlyArray<Variant>): Either.Either<Array<Provided>, InvalidFile> =>
  Either.map(
    Either.all(
      variants.map(({ package: pkg }) =>
        Either.map(extensionsOf(pkg, pkg.name), (extensions) => ({ name: pkg.name, version: pkg.version, extensions }))
      )
    ),
    providedBy
  )
