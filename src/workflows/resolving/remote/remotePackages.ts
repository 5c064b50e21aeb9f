// From the lines of a remote repository's shards to packages.
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type { Settings } from "../../../domain/config/table.ts"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import { type Definition, unreadDefinition } from "../../../domain/package/definition.ts"
import { combinedPackages, type LayoutRules } from "../../../domain/package/layout.ts"
import { type Package, packageAt } from "../../../domain/package/package.ts"
import type { RemoteAddress } from "../../../domain/remote/address.ts"
import { bytesOf, type Published, publishedIn, type ShardLine } from "../../../domain/remote/shard.ts"
import { qualifiedName } from "../../../domain/requirement/requirement.ts"
import { type Version, versionOf } from "../../../domain/version/version.ts"
import type { QueryScope } from "../../site/python/answerQuery.ts"
import { definitionInBytes, plainDefinition } from "../../site/python/readDefinitions.ts"
import type { Services } from "../../site/site.ts"
import { ITEM_BYTES, openShelf } from "../memory/Memory.ts"
import { payloadsFolder } from "./payloadsFolder.ts"
import type { Shard } from "./Remote.ts"

export interface RemotePlace {
  readonly name: string
  readonly version: Version
  readonly address: RemoteAddress
  readonly line: ShardLine
}

interface Read {
  readonly published: Published
  readonly definition: Definition
}

export const placesInShard = (
  address: RemoteAddress,
  name: string,
  shard: Shard,
  rules: LayoutRules
): ReadonlyArray<RemotePlace> | InvalidFile =>
  shard instanceof InvalidFile
    ? shard
    : shard
        .filter(({ version, ignored }) => (rules.withIgnored || !ignored) && (rules.allowUnversioned || version !== ""))
        .map((line) => ({ name, version: versionOf(line.version), address, line }))

const damaged = ({ address, name, version }: RemotePlace, problem: string): InvalidFile =>
  new InvalidFile({
    file: address.location,
    problem: `its entry for ${qualifiedName(name, version)} is damaged: ${problem}`,
    hint: "publish it again with reeve remote publish"
  })

const urlOf = ({ address, name, version }: RemotePlace, { file, combined }: Published): string =>
  [address.location, ...(combined ? [] : [name, version.text]), file].filter((part) => part !== "").join("/")

const packageOf = (place: RemotePlace, { published, definition }: Read, payloads: string, rules: LayoutRules) => {
  const { name, version, address, line } = place
  const folder = `${payloads}/${name}/${line.id}`
  const remote = { ...published, address, folder }
  if (!published.combined) {
    const base = `${folder}/${version.text || name}`
    return { ...packageAt({ name, version, location: address.location }, base, definition), remote }
  }
  const all = Either.merge(combinedPackages(name, address.location, definition, rules))
  if (all instanceof InvalidFile) return all
  const found = all.find((pkg) => pkg.version.key === version.key)
  return found ? { ...found, remote } : damaged(place, "its combined file does not list that version")
}

/** With `runsPython` off, a definition that the native reader does not take comes as an empty outline. */
export const readRemotePackages = (
  settings: Settings,
  scope: QueryScope,
  places: ReadonlyArray<RemotePlace>,
  rules: LayoutRules,
  runsPython: boolean
): Effect.Effect<Array<Package | InvalidFile>, never, Services> =>
  Effect.gen(function* () {
    const payloads = yield* payloadsFolder(settings)
    const shelf = yield* openShelf<Read>(settings, "remote-definition")
    const packages: Array<Package | InvalidFile> = []
    for (const place of places) {
      const key = `${place.address.location} ${place.name} ${place.line.id}`
      let read: Read | InvalidFile | undefined = shelf?.get(key)
      const published = read?.published ?? Either.merge(publishedIn(place.line))
      if (typeof published === "string") read = damaged(place, published)
      else if (!read) {
        const file = urlOf(place, published)
        const { definition: content } = published
        const definition =
          (typeof content === "string" ? plainDefinition(file, content) : undefined) ??
          (runsPython || published.combined
            ? yield* Effect.merge(definitionInBytes(scope, file, bytesOf(content)))
            : unreadDefinition(file))
        read = definition instanceof InvalidFile ? definition : { published, definition }
        if (!(read instanceof InvalidFile) && !read.definition.nature)
          shelf?.set(key, read, ITEM_BYTES + 3 * place.line.json.length)
      }
      packages.push(read instanceof InvalidFile ? read : packageOf(place, read, payloads, rules))
    }
    return packages
  })
