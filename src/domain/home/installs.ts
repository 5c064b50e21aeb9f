// An install, and the dependencies that its record names.

import * as Either from "effect/Either"
import type { Written } from "../manifest/flags.ts"
import { goesBy, sourceOf } from "../manifest/source.ts"
import { shownUrl, withoutSecrets } from "../text/credentials.ts"
import { answersTo } from "./identity.ts"
import type { InstallRecord } from "./records.ts"

export interface Install {
  readonly folder: string
  readonly record: InstallRecord
}

/** Of `installs`, newest first, those that stand for the dependencies of one. */
export const installedDependencies = ({ record }: Install, installs: ReadonlyArray<Install>): Array<Install> =>
  record.dependencies.flatMap((written) => {
    const source = Either.getOrUndefined(sourceOf(written, undefined))
    const named = installs.filter((install) => source && goesBy(source, install.record))
    return named.find((install) => source && answersTo(source, install.record)) ?? named.slice(0, 1)
  })

export const storedDependencies = (dependencies: ReadonlyArray<Written>, file: string | undefined) => {
  const text = withoutSecrets(JSON.stringify(dependencies.map(({ url, flags }) => ({ url: shownUrl(url), flags }))))
  return {
    dependencies: JSON.parse(text) as Array<Written>,
    dependencyFile: text === JSON.stringify(dependencies) ? undefined : file
  }
}
