import * as Effect from "effect/Effect"
import type { InvalidFile } from "../../../domain/errors/errors.ts"
import { isInMemory } from "../../../domain/package/package.ts"
import { isRemote } from "../../../domain/remote/address.ts"
import { Fs, FsError } from "../../../services/Fs.ts"
import { unreadable } from "../../site/python/readDefinitions.ts"
import type { Services, Site } from "../../site/site.ts"
import { openRemote } from "../remote/openRemote.ts"
import type { Repository } from "./listFamilies.ts"
import { isFolder, readableLocationOf } from "./location.ts"

/** Lists the top of each repository of a search path, once. A folder that does not exist is an empty repository. */
export const openRepositories = (
  site: Site,
  paths: ReadonlyArray<string>
): Effect.Effect<Array<Repository>, InvalidFile, Services> =>
  Effect.gen(function* () {
    const written = yield* Effect.forEach(paths, (path) => readableLocationOf(site, path))
    const locations = [...new Set(written)]
    const folders = locations.filter(isFolder)
    const listings = yield* (yield* Fs).listFolders(folders)
    const failure = listings.find((listing) => listing instanceof FsError)
    if (failure) return yield* unreadable(failure)
    const urls = locations.filter(isRemote).map((location) => paths[written.indexOf(location)] as string)
    const remotes =
      urls.length > 0 ? yield* Effect.forEach(urls, (url) => openRemote(site, url), { concurrency: urls.length }) : []
    return locations.map((location): Repository => {
      const remote = remotes.find(({ address }) => address.location === location)
      if (remote) return { location, entries: new Set(remote.index.keys()), remote }
      const held = isInMemory(location) ? (site.memory?.[location] ?? {}) : undefined
      if (held) return { location, entries: new Set(Object.keys(held)), held }
      const listing = listings[folders.indexOf(location)] as ReadonlyArray<string> | undefined
      return { location, entries: new Set(listing), isAbsent: !listing }
    })
  })
