import * as Effect from "effect/Effect"
import { compareText } from "../../../domain/text/words.ts"
import type { Site } from "../../site/site.ts"
import { openRepositories, sortedVersions } from "./packages.ts"

/** What comes between the family and the version being typed, such as `-`, `==` or `-1+<`. */
const operatorsIn = (range: string): string =>
  /^(?:.*(?:[=<>|,]|\.\.)|[-@#])/.exec(range)?.[0].replace(/(?<![=<>])=$/, "==") ?? "-"

/** Families, and once the name is complete or the only one, its versions. */
export const completeRequest = (site: Site, typed: string) =>
  Effect.gen(function* () {
    const [, mark = "", start = "", range = ""] = /^([!~^]?)([^-@#=<>]*)(.*)$/s.exec(typed) ?? []
    const repositories = yield* openRepositories(site)
    const names = repositories
      .familyNames()
      .filter((name) => (range ? name === start : name.startsWith(start)))
      .sort(compareText)
    const [versions = []] = names.length === 1 ? yield* sortedVersions(repositories, names) : []
    const versioned = versions.flatMap(({ text }) => (text === "" ? [] : `${names[0]}${operatorsIn(range)}${text}`))
    return [...names, ...versioned].map((word) => mark + word)
  })
