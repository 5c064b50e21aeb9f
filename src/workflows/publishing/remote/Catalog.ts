// Reads what a destination has published. Nothing is taken from a reader's cache, and damage is never taken for absence.
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import { type FamilyIndex, readIndex } from "../../../domain/remote/familyIndex.ts"
import {
  keyOf,
  LARGEST_ROOT,
  mostStoredBytes,
  type ObjectKind,
  type ObjectRef,
  ROOT_KEY
} from "../../../domain/remote/layout.ts"
import { readRoot, type SignedRoot, UPGRADE, whyUntrusted } from "../../../domain/remote/root.ts"
import { readShard, type ShardLine } from "../../../domain/remote/shard.ts"
import type { Codec } from "../../../services/Packer.ts"
import type { Stored } from "../../../services/Store.ts"
import { textOfObject } from "../../resolving/remote/objects.ts"
import type { Destination, Work } from "./Destination.ts"

export interface StoredRoot extends SignedRoot {
  readonly stored: Stored
}

/** A destination at one moment. With no root, nothing has been published there. */
export interface Snapshot {
  readonly root: StoredRoot | undefined
  readonly index: FamilyIndex
}

export class Catalog {
  private readonly shards = new Map<string, ReadonlyArray<ShardLine>>()

  /** With no `signers`, any key will do whose signature is right. */
  constructor(
    readonly destination: Destination,
    readonly codec: Codec,
    private readonly signers: ReadonlyArray<string> | undefined
  ) {}

  get snapshot(): Work<Snapshot> {
    return Effect.gen(this, function* () {
      const root = yield* this.rootAt(ROOT_KEY, this.signers)
      return { root, index: root ? yield* this.indexOf(root) : new Map() }
    })
  }

  rootAt(key: string, signers?: ReadonlyArray<string>): Work<StoredRoot | undefined> {
    return Effect.gen(this, function* () {
      const stored = yield* this.destination.read(key, LARGEST_ROOT)
      if (!stored) return undefined
      const file = `${this.destination.location}/${key}`
      const hint =
        key === ROOT_KEY ? "put back the newest file of the history folder, or remove it to start anew" : "remove it"
      const root = yield* Either.mapLeft(readRoot(new TextDecoder().decode(stored.bytes)), (fault) =>
        fault.hint === UPGRADE
          ? new InvalidFile({ file, problem: fault.problem, hint: fault.hint })
          : new InvalidFile({ file, problem: "it is damaged, or is not the root of a remote repository", hint })
      )
      if (whyUntrusted(root, [root.key], this.codec.verify))
        return yield* new InvalidFile({ file, problem: "it has been changed since it was signed", hint })
      if (!signers || signers.includes(root.key)) return { ...root, stored }
      return yield* new InvalidFile({
        file,
        problem: `it is signed with the key ${root.key}, which is neither the one given nor in remote_trusted_keys`,
        hint: "check the destination and --key; to vouch for what that key has published, add it to remote_trusted_keys"
      })
    })
  }

  indexOf(root: SignedRoot): Work<FamilyIndex> {
    return this.object("indexes", root.index, "the index", readIndex)
  }

  /** Empty for a family that the index does not have. */
  linesOf(name: string, shard: ObjectRef | undefined): Work<ReadonlyArray<ShardLine>> {
    if (!shard) return Effect.succeed([])
    const known = this.shards.get(shard.hash)
    if (known) return Effect.succeed(known)
    return Effect.tap(this.object("shards", shard, `the shard of ${name}`, readShard), (lines) => {
      this.shards.set(shard.hash, lines)
    })
  }

  refOf(text: string): ObjectRef {
    const bytes = new TextEncoder().encode(text)
    return { hash: this.codec.digest(bytes), size: bytes.length }
  }

  put(kind: ObjectKind, text: string): Work<ObjectRef> {
    const ref = this.refOf(text)
    return Effect.as(this.destination.write(keyOf(kind, ref), this.codec.compress(text)), ref)
  }

  private object<A>(kind: ObjectKind, ref: ObjectRef, what: string, read: (text: string) => A | undefined): Work<A> {
    const key = keyOf(kind, ref)
    return Effect.flatMap(this.destination.read(key, mostStoredBytes(ref)), (stored) => {
      const text = stored && textOfObject(this.codec, stored.bytes, ref)
      const value = text === undefined ? undefined : read(text)
      if (value !== undefined) return Effect.succeed(value)
      return new InvalidFile({
        file: `${this.destination.location}/${key}`,
        problem: `${what} is ${stored ? "damaged" : "missing"}`,
        hint: `put it back from a copy, or remove ${ROOT_KEY} and the history folder, and publish everything again`
      })
    })
  }
}
