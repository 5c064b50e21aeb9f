// What has been read of one remote repository, in the user's cache folder. All of it was checked before it was stored.
// Any trouble with a file is a miss.
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { seal, unseal } from "../../../domain/cache/envelope.ts"
import { readRoot, type SignedRoot, writeRoot } from "../../../domain/remote/root.ts"
import { quickHash } from "../../../domain/text/hash.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { Fs } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import { namesInAny } from "../../support/files/files.ts"
import { putFile } from "../../support/files/replace.ts"

export interface CachedRoot {
  readonly root: SignedRoot
  /** The text of its index. */
  readonly index: string
}

export interface CachedShard {
  readonly hash: string
  /** The key that signed the root that named it. */
  readonly key: string
  readonly text: string
}

const ROOT_NAME = /^root-(\d+)$/

const firstLineOf = (text: string): readonly [line: string, rest: string] => {
  const end = text.indexOf("\n") + 1
  return [text.slice(0, end), text.slice(end)]
}

export class RemoteCache {
  private constructor(
    private readonly location: string,
    private readonly folder: string
  ) {}

  static open(location: string): Effect.Effect<RemoteCache, never, Host> {
    return Effect.map(
      Host,
      ({ cacheFolder }) => new RemoteCache(location, joinPath(cacheFolder, `remotes-v1/${quickHash(location)}`))
    )
  }

  /** The newest root that one of `keys` signed. Each has a file of its own, so no race can put an older one back. */
  newestRoot(keys: ReadonlyArray<string>, tries = 3): Effect.Effect<CachedRoot | undefined, never, Fs> {
    return Effect.gen(this, function* () {
      const bodies = yield* this.read((yield* this.serials).map((serial) => `root-${serial}`))
      for (const body of bodies) {
        // Another launch may just have replaced it with a newer one.
        if (body === undefined && tries > 1) return yield* this.newestRoot(keys, tries - 1)
        const [line, index] = firstLineOf(body ?? "")
        const root = Either.getOrUndefined(readRoot(line))
        if (root && keys.includes(root.key)) return { root, index }
      }
      return undefined
    })
  }

  storeRoot({ root, index }: CachedRoot): Effect.Effect<void, never, Fs> {
    return Effect.gen(this, function* () {
      yield* this.write(`root-${root.serial}`, writeRoot(root) + index)
      for (const serial of yield* this.serials)
        if (serial < root.serial) yield* (yield* Fs).remove(joinPath(this.folder, `root-${serial}`))
    }).pipe(Effect.ignore)
  }

  /** For each family, the shard that was last fetched, which the present root may no longer name. */
  shards(names: ReadonlyArray<string>): Effect.Effect<Array<CachedShard | undefined>, never, Fs> {
    return Effect.map(this.read(names.map((name) => `shards/${name}`)), (bodies) =>
      bodies.map((body) => {
        if (body === undefined) return undefined
        const [line, text] = firstLineOf(body)
        const [hash = "", key = ""] = line.trimEnd().split(" ")
        return { hash, key, text }
      })
    )
  }

  storeShard(name: string, { hash, key, text }: CachedShard): Effect.Effect<void, never, Fs> {
    return Effect.ignore(this.write(`shards/${name}`, `${hash} ${key}\n${text}`))
  }

  /** Highest first. */
  private get serials(): Effect.Effect<Array<number>, never, Fs> {
    return Effect.map(namesInAny([this.folder]), ([names = []]) =>
      names.flatMap((name) => (ROOT_NAME.test(name) ? Number(name.replace(ROOT_NAME, "$1")) : [])).sort((a, b) => b - a)
    )
  }

  private read(names: ReadonlyArray<string>): Effect.Effect<Array<string | undefined>, never, Fs> {
    return Effect.flatMap(Fs, (fs) => fs.readTexts(names.map((name) => joinPath(this.folder, name)))).pipe(
      Effect.map((texts) =>
        texts.map((text, i) => (typeof text === "string" ? unseal(`${this.location} ${names[i]}`, text) : undefined))
      )
    )
  }

  private write(name: string, body: string) {
    return Effect.gen(this, function* () {
      yield* (yield* Fs).makeFolder(joinPath(this.folder, "shards"))
      yield* putFile(joinPath(this.folder, name), seal(`${this.location} ${name}`, body))
    })
  }
}
