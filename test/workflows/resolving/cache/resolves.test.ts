import { describe, expect, it } from "vitest"
import { seal } from "../../../../src/domain/cache/envelope.ts"
import { serverFor } from "../../../../src/domain/memcached/servers.ts"
import { MemoryServer } from "../../../../src/layers/memory/Memcache.ts"
import { packages, world } from "../../../support/world.ts"

const CACHE = "/home/artist/.cache/reeve/entries-v1"
const FILES = packages({
  "pen-1": "",
  "pen-2": 'requires = ["ink-1"]\ndef commands():\n    env.SECRET = "code"',
  "ink-1": "",
  "ink-2": ""
})

const caching = (environment = {}, options = {}, files = {}) => {
  const made = world({ ...FILES, ...files }, { environment: { REZ_IMPLICIT_PACKAGES: "", ...environment }, ...options })
  const fromCache = async (...request) => JSON.parse((await made.reeve("env", ...request, "-o", "-")).stdout).from_cache
  /** The repository's files and folders that a command reads. */
  const readBy = async (...args) => {
    made.disk.accessed.length = 0
    await made.reeve("resolve", ...args)
    return made.disk.accessed.filter((path) => path.startsWith("/site/"))
  }
  return { ...made, fromCache, readBy, entries: () => made.disk.below(CACHE).map(([name]) => `${CACHE}/${name}`) }
}

it("a kept resolve reads only its own definitions, and a new request only those and what is new", async () => {
  const { readBy } = caching()
  await readBy("pen", "ink-2")
  expect(await readBy("pen", "ink-2")).toEqual(["/site/pen/1/package.py", "/site/ink/2/package.py"])
  expect(await readBy("ink-2", "pen")).toEqual(["/site/ink/2/package.py", "/site/pen/1/package.py"])
})

it("a failure is kept with its reason and hint, until a name that it could suggest appears", async () => {
  const { reeve, fromCache, disk } = caching()
  const first = await reeve("resolve", "--json", "pen-2", "ink-2")
  expect([await fromCache("pen-2", "ink-2"), await reeve("resolve", "--json", "pen-2", "ink-2")]).toEqual([true, first])
  await fromCache("brsh")
  disk.put("/site/brush/1/package.py", "")
  expect((await reeve("resolve", "brsh")).stderr).toContain("brush")
})

it("what Python computes is asked again, and the resolve kept while that is the same", async () => {
  let shade = "1"
  const python = function* ({ op }) {
    yield* []
    const late = { $type: "code", late: true, line: 1, body: null }
    return { result: op === "definition" ? { requires: late } : [`ink-${shade}`] }
  }
  const { fromCache, resolved } = caching({}, { python }, packages({ "nib-1": "import os" }))
  expect([await fromCache("nib"), await fromCache("nib")]).toEqual([false, true])
  shade = "2"
  expect(await resolved("nib")).toBe("ink-2 nib-1")
})

it("checking only folders misses an edit of a version that was passed over, and nothing else", async () => {
  const { fromCache, disk } = caching({ REZ_RESOLVE_CACHE_CHECK: "folders" })
  const afterEditing = async (path) =>
    [disk.put(`/site/${path}/package.py`, "requires = []"), await fromCache("pen", "ink-2")][1]
  await fromCache("pen", "ink-2")
  expect([await afterEditing("pen/2"), await afterEditing("pen/1"), await afterEditing("pen/3")]).toEqual([
    true,
    false,
    false
  ])
})

describe("the local cache", () => {
  it.each([
    ["cut", (text) => text.slice(0, -9)],
    ["altered", (text) => text.replace("0/pen/2", "0/pen/1")],
    ["emptied", () => ""]
  ])("misses when an entry is %s", async (_, damage) => {
    const { fromCache, disk, entries } = caching()
    await fromCache("pen")
    for (const path of entries()) disk.put(path, damage(disk.text(path)))
    expect([await fromCache("pen"), await fromCache("pen")]).toEqual([false, true])
  })

  it("stays within its size, is shown, and can be emptied", async () => {
    const { reeve, disk, entries } = caching({ REZ_LOCAL_CACHE_MAX_BYTES: "3000" })
    for (let i = 1; i < 20; i++) await reeve("resolve", "pen", `~ink<${i + 1}`)
    expect(entries().reduce((sum, path) => sum + disk.text(path).length, 0)).toSatisfy(
      (size) => size > 1500 && size <= 3000
    )
    expect((await reeve("cache", "info")).stdout).toMatch(/^resolves +\d+ entr.*^in all .* of 2.9 Kb$/ms)
    await reeve("cache", "clean")
    expect(entries()).toEqual([])
  })

  it("on a full disk costs nothing but time", async () => {
    const { reeve, disk } = caching()
    disk.faults.set(CACHE, "ENOSPC")
    expect(await reeve("resolve", "ink")).toEqual({ status: 0, stdout: "ink-2  /site/ink/2\n", stderr: "" })
  })
})

describe("memcached", () => {
  const farm = (environment = {}, servers = { one: new MemoryServer() }) => ({
    ...caching(
      { REZ_MEMCACHED_URI: Object.keys(servers).join(","), REZ_LOCAL_CACHE_MAX_BYTES: "0", ...environment },
      { servers }
    ),
    values: servers.one.values
  })
  const forge = (values, change) => {
    const [key, text] = [...values].find(([name]) => name.includes("-resolve-"))
    values.set(key, seal(key, change(text.slice(text.indexOf("\n") + 1))))
  }

  it("holds no code, and cannot point a resolve at a file outside the search path", async () => {
    const { fromCache, values, disk } = farm()
    disk.put("/tmp/pen/2/package.py", "")
    await fromCache("pen")
    expect([...values.values()].join()).not.toContain("SECRET")
    forge(values, (body) => body.replace(" 2 0/pen/2", " 2 0/../tmp/pen/2"))
    disk.accessed.length = 0
    expect([await fromCache("pen"), disk.accessed.filter((path) => path.includes("tmp/pen"))]).toEqual([false, []])
  })

  it("with a signing key, passes over what is not signed with it", async () => {
    const { fromCache, values } = farm({ REZ_MEMCACHED_SIGNING_KEY: "secret" })
    expect([await fromCache("pen"), await fromCache("pen")]).toEqual([false, true])
    forge(values, (body) => body)
    expect(await fromCache("pen")).toBe(false)
  })

  it("leaves a frozen server alone after one warning, and uses the other", async () => {
    const frozen = Object.assign(new MemoryServer(), { isFrozen: true })
    const { reeve, fromCache } = farm({ REZ_MEMCACHED_TIME_BUDGET: "0.2" }, { one: new MemoryServer(), frozen })
    expect((await reeve("resolve", "pen")).stderr).toBe(
      "warning: memcached at frozen is too slow; going on without it\n"
    )
    expect(await fromCache("pen")).toBe(true)
    expect(await reeve("memcache", "--flush")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("flushed one\nerror: memcached at frozen does not answer")
    })
  })

  it("can be warmed, and says what it does when asked", async () => {
    const { reeve, readBy } = farm({ REZ_DEBUG_MEMCACHE: "1", REZ_DEBUG_RESOLVE_MEMCACHE: "1" })
    await reeve("memcache", "--warm")
    expect(await readBy("pen-1")).toEqual(["/site/pen/1/package.py"])
    expect((await reeve("resolve", "pen-1")).stderr).toMatch(
      /debug: memcached one: get reeve-v1-resolve-\w+: hit\ndebug: reeve-v1-resolve-\w+ in memcached: used\n/
    )
  })

  it("spreads keys evenly, and moves only those of a server that goes", () => {
    const keys = Array.from({ length: 3000 }, (_, i) => `key${i}`)
    const before = keys.map((key) => serverFor(key, ["a", "b", "c"]))
    expect(before.filter((server) => server === "a").length).toSatisfy((count) => count > 900 && count < 1100)
    expect(keys.filter((key, i) => before[i] !== "c" && serverFor(key, ["b", "a"]) !== before[i])).toEqual([])
  })
})
