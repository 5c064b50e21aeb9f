// Names were once guessed in another way. A source keeps such a name wherever something already depends on it.
import * as Effect from "effect/Effect"
import { formerName, goesBy, type ManifestSource } from "../../../domain/manifest/source.ts"
import { originKey } from "../../../domain/source/origin.ts"
import { type Home, inHome } from "../home/home.ts"
import { installsStarting } from "../installRecords/installs.ts"

export interface NamesInUse {
  /** The entries of the manifest's lock. */
  readonly locked?: ReadonlyArray<{ readonly name: string; readonly url: string }>
  /** Those of recipes, and those that other lines refer to. */
  readonly mentioned?: ReadonlyArray<string>
}

/** A lock has the first say, since every home must read it alike. */
export const withKeptNames = <S extends ManifestSource>(
  home: Home,
  sources: ReadonlyArray<S>,
  { locked = [], mentioned = [] }: NamesInUse = {}
) => {
  const taken = new Set(sources.map(({ name }) => name))
  return Effect.forEach(sources, (source) =>
    Effect.gen(function* () {
      const former = formerName(source)
      if (!former || taken.has(former) || locked.some(({ name }) => name === source.name)) return source
      const installs = yield* installsStarting(inHome(home, "installs", `${former}/`))
      const isKept =
        locked.some((entry) => goesBy(source, entry)) ||
        (mentioned.includes(former) && !mentioned.includes(source.name)) ||
        installs.some(({ record }) => record.originKey === originKey(source.origin) || goesBy(source, record))
      if (!isKept) return source
      taken.add(former)
      return { ...source, name: former }
    })
  )
}
