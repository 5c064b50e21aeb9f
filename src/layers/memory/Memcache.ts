import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { Memcache, MemcacheError } from "../../services/Memcache.ts"

export class MemoryServer {
  readonly values = new Map<string, string>()
  hits = 0
  misses = 0
  /** A frozen server never answers. */
  isFrozen = false
}

/** `servers` are by URI. Any other refuses the connection. */
export const MemcacheMemory = (servers: ReadonlyMap<string, MemoryServer>): Layer.Layer<Memcache> =>
  Layer.succeed(Memcache, {
    connect: (uri) => {
      const using = <A>(use: (server: MemoryServer) => A) =>
        Effect.suspend((): Effect.Effect<A, MemcacheError> => {
          const server = servers.get(uri)
          if (!server) return new MemcacheError({ server: uri, problem: "failed: it refused the connection" })
          return server.isFrozen ? Effect.never : Effect.succeed(use(server))
        })
      return Effect.succeed({
        get: (keys) =>
          using((server) =>
            keys.map((key) => {
              server[server.values.has(key) ? "hits" : "misses"]++
              return server.values.get(key)
            })
          ),
        set: (items) => using(({ values }) => void items.map(({ key, value }) => values.set(key, value))),
        stats: using(({ hits, misses, values }) => ({
          get_hits: `${hits}`,
          get_misses: `${misses}`,
          curr_items: `${values.size}`
        })),
        resetStats: using((server) => void Object.assign(server, { hits: 0, misses: 0 })),
        flush: using(({ values }) => values.clear())
      })
    }
  })
