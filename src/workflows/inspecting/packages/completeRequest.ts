import * as Effect from "effect/Effect"
import { qualifiedName } from "../../../domain/requirement/requirement.ts"
import { compareText } from "../../../domain/text/words.ts"
import type { Site } from "../../site/site.ts"
import { openRepositories, sortedVersions } from "./packages.ts"

/** Families, and once the name is whole or alone, its versions. */
export const completeRequest = (site: Site, typed: string) =>
  Effect.gen(function* () {
    const [, mark = "", start = "", dash] = /^([!~^]?)([^-]*)(-)?/.exec(typed) ?? []
    const repositories = yield* openRepositories(site)
    const names = repositories
      .familyNames()
      .filter((name) => (dash ? name === start : name.startsWith(start)))
      .sort(compareText)
    const [versions = []] = names.length === 1 ? yield* sortedVersions(repositories, names) : []
    return [...new Set([...names, ...versions.map((version) => qualifiedName(names[0] as string, version))])].map(
      (word) => mark + word
    )
  })
