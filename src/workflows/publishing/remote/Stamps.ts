// What earlier runs worked out from files, under stamps of those files. It says nothing of any destination, and any
// trouble with it is a miss.
import * as Effect from "effect/Effect"
import { seal, unseal } from "../../../domain/cache/envelope.ts"
import { quickHash } from "../../../domain/text/hash.ts"
import { joinPath, parentFolder } from "../../../domain/text/path.ts"
import { Fs } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import { readTextIfAny } from "../../support/files/files.ts"
import { putFile } from "../../support/files/replace.ts"

/** One package's: by a stamp, its line's JSON or the hash and size of one of its parts. */
export type Known = ReadonlyMap<string, string>

const NOTHING: Known = new Map()

export class Stamps {
  private readonly packages = new Map<string, Known>()
  private readonly asked = new Set<string>()
  private hasChanged = false

  private constructor(
    private readonly key: string,
    private readonly file: string
  ) {}

  /** `key` has all that the answers depend on besides the files. */
  static open(key: string): Effect.Effect<Stamps, never, Fs | Host> {
    return Effect.gen(function* () {
      const stamps = new Stamps(key, joinPath((yield* Host).cacheFolder, `stamps-v1/${quickHash(key)}`))
      for (const line of unseal(key, yield* readTextIfAny(stamps.file))?.split("\n") ?? []) {
        const [name = "", ...pairs] = line.split("\t")
        const known = new Map<string, string>()
        for (let at = 0; at + 1 < pairs.length; at += 2) known.set(pairs[at] as string, pairs[at + 1] as string)
        stamps.packages.set(name, known)
      }
      return stamps
    })
  }

  of(name: string): Known {
    this.asked.add(name)
    return this.packages.get(name) ?? NOTHING
  }

  set(name: string, known: Known): void {
    const before = this.of(name)
    this.hasChanged ||= before.size !== known.size || [...known].some(([stamp, value]) => before.get(stamp) !== value)
    this.packages.set(name, known)
  }

  /** For when every package has been looked at. */
  forgetUnasked(): void {
    for (const name of this.packages.keys()) if (!this.asked.has(name)) this.hasChanged = this.packages.delete(name)
  }

  get save(): Effect.Effect<void, never, Fs> {
    return Effect.gen(this, function* () {
      if (!this.hasChanged) return
      const lines = [...this.packages].map(([name, known]) => [name, ...[...known].flat()].join("\t"))
      yield* (yield* Fs).makeFolder(parentFolder(this.file))
      yield* putFile(this.file, seal(this.key, lines.join("\n")), 0o600)
    }).pipe(Effect.ignore)
  }
}
