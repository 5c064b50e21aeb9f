import { randomBytes } from "node:crypto"
import { once } from "node:events"
import { mkdtempSync, rmSync } from "node:fs"
import { createServer } from "node:net"
import { tmpdir } from "node:os"
import { Effect } from "effect"
import { beforeEach, describe, expect, it, onTestFinished, vi } from "vitest"
import { MemcacheLive } from "../../src/layers/live/Memcache.ts"
import { rememberProtocol, speaksOnlyText } from "../../src/layers/live/textServers.ts"
import { MemcacheMemory, MemoryServer } from "../../src/layers/memory/Memcache.ts"
import { Memcache } from "../../src/services/Memcache.ts"
import { freePort, startMemcached, startProxy } from "../support/memcached.ts"
import { describeWith } from "../support/programs.ts"

const LAYERS = {
  live: async () => [MemcacheLive, (await startMemcached()).uri],
  "live, text-only": async () => [MemcacheLive, (await startMemcached("-B", "ascii")).uri],
  memory: async () => [MemcacheMemory(new Map([["cache01", new MemoryServer()]])), "cache01"]
}

beforeEach(() => {
  const folder = mkdtempSync(`${tmpdir()}/reeve-cache-`)
  vi.stubEnv("XDG_CACHE_HOME", folder)
  return () => {
    vi.unstubAllEnvs()
    rmSync(folder, { recursive: true })
  }
})

const using = ([layer, uri], body) =>
  Effect.flatMap(Memcache, ({ connect }) =>
    Effect.flatMap(connect(uri), (connection) => Effect.gen(() => body(connection)))
  ).pipe(Effect.scoped, Effect.provide(layer), Effect.runPromise)

describeWith(["memcached"], "Memcache", () => {
  describe.each(Object.keys(LAYERS))("in the %s layer", (name) => {
    it.each([true, false])("gives back values of any size, compressed: %s", async (compress) =>
      using(await LAYERS[name](), function* ({ get, set }) {
        const values = ["", "rosé", randomBytes(1_600_000).toString("base64")]
        yield* set(values.map((value, i) => ({ key: `k${i}`, value, compress })))
        expect((yield* get(["k0", "k1", "k2", "absent"])).map((value, i) => value === values[i])).toEqual([
          true,
          true,
          true,
          true
        ])
      })
    )

    it("counts, resets and flushes", async () =>
      using(await LAYERS[name](), function* ({ get, set, stats, resetStats, flush }) {
        yield* Effect.andThen(set([{ key: "a", value: "1", compress: false }]), get(["a", "b", "c"]))
        expect(yield* stats).toMatchObject({ get_hits: "1", get_misses: "2" })
        yield* Effect.andThen(flush, resetStats)
        expect([yield* get(["a"]), yield* stats]).toMatchObject([[undefined], { get_hits: "0" }])
      }))

    it("names a server that refuses", async () => {
      const uri = `127.0.0.1:${await freePort()}`
      await using([(await LAYERS[name]())[0], uri], function* ({ get }) {
        expect((yield* Effect.flip(get(["a"]))).message).toBe(`memcached at ${uri} failed: it refused the connection`)
      })
    })
  })
})

it.each([
  ["hangs up", ""],
  ["talks nonsense", "HTTP/1.1 400 Bad Request\r\n\r\n"]
])("the live Memcache fails at once when a server %s", async (_, answer) => {
  const server = createServer((socket) => socket.once("data", () => socket.end(answer)))
  await once(server.listen(0, "127.0.0.1"), "listening")
  onTestFinished(() => void server.close())
  await using([MemcacheLive, `127.0.0.1:${server.address().port}`], function* ({ get }) {
    expect((yield* Effect.flip(get(["a"])))._tag).toBe("MemcacheError")
  })
})

it("the live Memcache refuses an address that it cannot read", () =>
  using([MemcacheLive, "//127.0.0.1:1"], function* ({ get }) {
    expect((yield* Effect.flip(get(["a"]))).message).toContain("is not HOST, HOST:PORT or unix:PATH")
  }))

describeWith(["memcached", "nutcracker"], "the choice of protocol", () => {
  it("keeps values through twemproxy, and says what it does not offer", async () => {
    const { uri } = await startProxy()
    await using([MemcacheLive, uri], function* ({ get, set, stats, flush }) {
      const value = `\r\nEND\r\n${randomBytes(1_000_000).toString("base64")}`
      yield* set([{ key: "a", value, compress: false }])
      expect((yield* Effect.flip(stats)).message).toContain('does not offer "stats"')
      expect((yield* Effect.flip(flush)).message).toContain('does not offer "flush_all"')
      expect((yield* get(["absent", "a"])).map((found) => found && found === value)).toEqual([undefined, true])
    })
    expect(speaksOnlyText(uri)).toBe(true)
  })

  it("goes back to binary when text is no longer understood", async () => {
    const { uri } = await startMemcached("-B", "binary")
    rememberProtocol(uri, "text")
    await using([MemcacheLive, uri], function* ({ get }) {
      yield* Effect.flip(get(["a-key-that-fills-a-binary-header"]))
    })
    await using([MemcacheLive, uri], function* ({ get }) {
      expect(yield* get(["a"])).toEqual([undefined])
    })
    expect(speaksOnlyText(uri)).toBe(false)
  })
})
