import * as Context from "effect/Context"
import * as Data from "effect/Data"
import type * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"

export class MemcacheError extends Data.TaggedError("MemcacheError")<{
  readonly server: string
  readonly problem: string
}> {
  readonly code = "server-failed"
  override get message(): string {
    return `memcached at ${this.server} ${this.problem}`
  }
  get hint(): string {
    return "check the server, and the setting memcached_uri"
  }
}

export interface Item {
  readonly key: string
  /** Of any length. */
  readonly value: string
  readonly compress: boolean
}

/** One server. Nothing here has a time limit, and everything can be interrupted. Batches are pipelined. */
export interface Connection {
  readonly get: (keys: ReadonlyArray<string>) => Effect.Effect<ReadonlyArray<string | undefined>, MemcacheError>
  readonly set: (items: ReadonlyArray<Item>) => Effect.Effect<void, MemcacheError>
  /** By memcached's own names. */
  readonly stats: Effect.Effect<Readonly<Record<string, string>>, MemcacheError>
  readonly resetStats: Effect.Effect<void, MemcacheError>
  readonly flush: Effect.Effect<void, MemcacheError>
}

export class Memcache extends Context.Tag("reeve/Memcache")<
  Memcache,
  {
    /** The server is not contacted until the connection is used. */
    readonly connect: (server: string) => Effect.Effect<Connection, never, Scope.Scope>
  }
>() {}
