// Copying and moving packages by name. Each gives the lines that say what was done.

import * as Effect from "effect/Effect"
import { Refusal } from "../../../domain/errors/errors.ts"
import { isFamilyName } from "../../../domain/requirement/requirement.ts"
import { onlyMatch, type Where } from "../../inspecting/packages/packages.ts"
import { locationOf } from "../../resolving/repository/location.ts"
import { variantOfUri } from "../../resolving/repository/variantOfUri.ts"
import type { Site } from "../../site/site.ts"
import { entriesIn } from "../../support/files/files.ts"
import { placeNamed } from "../store/removal.ts"
import { type CopyPackageOptions, copyVariants, type MoveOptions, movePackage, variantsIn } from "./copyPackage.ts"

export interface CopyNamedOptions extends Omit<CopyPackageOptions, "changes">, Where {
  /** Either this or `uri` says what to copy. */
  readonly request: string | undefined
  readonly variants: ReadonlyArray<string>
  readonly uri: string | undefined
  /** By default the package's own repository. */
  readonly destination: string | undefined
  readonly rename: string | undefined
  readonly reversion: string | undefined
  readonly allowEmpty: boolean
}

export const copyNamed = (site: Site, options: CopyNamedOptions) =>
  Effect.gen(function* () {
    const { request, rename, reversion, uri, destination } = options
    const variants =
      uri === undefined
        ? yield* variantsIn(yield* onlyMatch(site, request ?? "", options), options.variants)
        : [yield* variantOfUri(site, uri)]
    const location = yield* locationOf(destination ?? variants[0]?.package.location ?? "")
    if (!options.allowEmpty && !(yield* entriesIn(location)).some(({ name }) => isFamilyName(name)))
      return yield* new Refusal({
        code: "wrong-folder",
        problem: `${location} has no packages`,
        hint: "check the path, or give --allow-empty"
      })
    const changes = { ...(rename && { name: rename }), ...(reversion && { version: reversion }) }
    return yield* copyVariants(site, variants, location, { ...options, changes })
  })

export interface MoveNamedOptions extends MoveOptions {
  /** The repository that it is in. */
  readonly path: string | undefined
  readonly destination: string
}

export const moveNamed = (site: Site, exact: string, { path, destination, ...options }: MoveNamedOptions) =>
  Effect.gen(function* () {
    const from = yield* placeNamed(site, exact, path)
    const copied = yield* movePackage(site, from, yield* locationOf(destination), options)
    return [...copied, `${exact} is now hidden in ${from.location}`]
  })
