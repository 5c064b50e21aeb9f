// Turns what a package says it needs into sources.
import * as Effect from "effect/Effect"
import type { Install } from "../../../domain/home/installs.ts"
import type { Written } from "../../../domain/manifest/flags.ts"
import { sourceOf } from "../../../domain/manifest/source.ts"
import type { LocatedSource } from "../../../domain/manifest/sourceList.ts"
import { parentFolder } from "../../../domain/text/path.ts"
import { exists, statOf } from "../../support/files/files.ts"
import { readDependencyList } from "../build/hooks.ts"
import { located } from "../manifest/sourceList.ts"

export const recordedDependencies = ({ record }: Install) =>
  Effect.gen(function* () {
    const file = record.dependencyFile
    return file && (yield* exists(file)) ? yield* readDependencyList(file) : record.dependencies
  })

/** A relative path starts from the dependant, if that is on disk. */
export const dependencySources = (dependant: LocatedSource, dependencies: ReadonlyArray<Written>) =>
  Effect.gen(function* () {
    const { origin, repoFolder, place } = dependant
    const stat = origin.kind === "file" ? yield* statOf(origin.address) : undefined
    const folder = stat && (stat.kind === "folder" ? origin.address : parentFolder(origin.address))
    return yield* Effect.forEach(dependencies, (written) =>
      Effect.flatMap(sourceOf(written, place), (source) => located({ ...source, repoFolder }, folder))
    )
  })
