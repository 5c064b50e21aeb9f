import { Clock, Effect } from "effect"
import { expect, it } from "vitest"
import { COMMANDS } from "../../../../src/cli/commandTable.ts"
import { run } from "../../../../src/cli/run.ts"
import { Recent } from "../../../../src/domain/collections/Recent.ts"
import { MemoryServer } from "../../../../src/layers/memory/Memcache.ts"
import { Python } from "../../../../src/services/Python.ts"
import { makeMemory, withMemory } from "../../../../src/workflows/resolving/memory/Memory.ts"
import { resolve } from "../../../../src/workflows/resolving/resolve/resolve.ts"
import { loadSite } from "../../../../src/workflows/site/settings/loadSite.ts"
import { answerOf, change, REQUESTS } from "../../../support/changes.ts"
import { samples } from "../../../support/properties.ts"
import { IS_QUICK } from "../../../support/quick.ts"
import { packages, world } from "../../../support/world.ts"

const CHANGES = IS_QUICK ? 100 : 500
const CACHE = "/home/artist/.cache"
const FILES = packages({ "pen-1": "", "pen-2": 'requires = ["ink-1"]', "ink-1": "", "ink-2": "" })

const remembering = (environment = {}, options = {}, files = {}) => {
  const made = world({ ...FILES, ...files }, { environment: { REZ_IMPLICIT_PACKAGES: "", ...environment }, ...options })
  const memory = makeMemory()
  const reeve = async (args, around = (effect) => effect) => {
    made.disk.accessed.length = 0
    Object.assign(made.written, { stdout: "", stderr: "" })
    await made.provide(around(withMemory(memory)(run(COMMANDS, args, () => Python))))
    return { ...made.written, read: made.disk.accessed.filter((path) => path.startsWith("/site/")) }
  }
  return { ...made, memory, reeve }
}

it("after each of many random changes, requests that share a memory get what they get without one", {
  timeout: 240_000
}, async () => {
  const worlds = [0, 1].map(() =>
    world({}, { servers: { one: new MemoryServer() }, environment: { REZ_PACKAGES_PATH: undefined } })
  )
  const [plain, resident] = worlds
  const memory = makeMemory()
  const settings = { memcached_uri: ["one"], packages_path: ["/mine", "/site"], implicit_packages: [] }
  const seen = { searched: 0, recalled: 0 }
  const shown = (outcome) => [answerOf(outcome), outcome.context?.fromCache, outcome.context?.loadedPackages]
  for (const [step, { put, text, remove, key, value }] of samples(change, CHANGES).entries()) {
    if (step % 100 === 0) await new Promise(setImmediate)
    if (key) settings[key] = value
    for (const { disk } of worlds) {
      if (put) disk.put(put, text)
      if (remove) disk.delete(remove)
      disk.put("/home/artist/.rezconfig", JSON.stringify(settings))
    }
    // An ephemeral makes a request new.
    const requests = [REQUESTS[step % 4], { request: [...REQUESTS[(step >> 2) % 4].request, `.step${step}`] }]
    const resolving = (options) => Effect.flatMap(loadSite, (site) => Effect.merge(resolve(site, options)))
    const expected = await plain.provide(Effect.forEach(requests, resolving))
    const actual = await resident.provide(withMemory(memory)(Effect.forEach(requests, resolving, { concurrency: 2 })))
    expect(actual.map(shown), `step ${step}`).toEqual(expected.map(shown))
    for (const { context } of actual)
      if (context?.status === "solved") seen[context.fromCache ? "recalled" : "searched"]++
  }
  expect(seen.searched).toBeGreaterThan(CHANGES / 5)
  expect(seen.recalled).toBeGreaterThan(0)
})

it("a repeated request and a new one read no file that has been read before", async () => {
  const { reeve } = remembering()
  for (const _ of [1, 2]) await reeve(["resolve", "pen", "ink-2"])
  expect((await reeve(["resolve", "pen", "ink-2"])).read).toEqual([])
  expect((await reeve(["resolve", "ink-2", "pen"])).read).toEqual([])
})

it.each([
  ["--no-cache", {}, ["--no-cache"]],
  ["cache_package_files", { REZ_CACHE_PACKAGE_FILES: "0" }, []],
  ["resource_caching_maxsize", { REZ_RESOURCE_CACHING_MAXSIZE: "0" }, []],
  ["debug_file_loads", { REZ_DEBUG_FILE_LOADS: "1" }, []]
])("%s has definitions read again", async (_, environment, flags) => {
  const { reeve } = remembering(environment)
  for (const _ of [1, 2]) await reeve(["env", ...flags, "ink", "-o", "-"])
  expect((await reeve(["env", ...flags, "ink", "-o", "-"])).read).toContain("/site/ink/2/package.py")
})

it("a file that has only just changed is not remembered", async () => {
  const { reeve } = remembering()
  const early = Effect.withClock(Object.assign(Object.create(Clock.make()), { currentTimeMillis: Effect.succeed(0) }))
  for (const _ of [1, 2]) await reeve(["resolve", "ink"], early)
  expect((await reeve(["resolve", "ink"], early)).read).toContain("/site/ink/2/package.py")
})

it("a cache folder that has been emptied is filled again", async () => {
  const { reeve, disk } = remembering()
  const entries = () => disk.below(`${CACHE}/reeve/entries-v1`).map(([name]) => name)
  await reeve(["resolve", "pen"])
  const before = entries()
  disk.delete(CACHE)
  expect(JSON.parse((await reeve(["env", "pen", "-o", "-"])).stdout).from_cache).toBe(false)
  expect(entries()).toEqual(before)
})

it("what Python computes is asked for once in each request, and a new value is used", async () => {
  let shade = "1"
  const asked = []
  const python = function* ({ op }) {
    yield* []
    asked.push(op)
    return {
      result: op === "definition" ? { requires: { $type: "code", late: true, line: 1, body: null } } : [`ink-${shade}`]
    }
  }
  const { reeve } = remembering({ REZ_RESOLVE_CACHING: "0" }, { python }, packages({ "nib-1": "import os" }))
  expect((await reeve(["resolve", "nib"])).stdout).toContain("ink-1")
  shade = "2"
  expect((await reeve(["resolve", "nib"])).stdout).toContain("ink-2")
  expect(asked).toEqual(["definition", "late", "definition", "late"])
})

it("a table of recent values stays within its weight, and drops those used longest ago", () => {
  const recent = new Recent(10)
  for (const key of "abc") recent.set(key, key, 3)
  recent.get("a")
  recent.set("d", "d", 3)
  recent.set("huge", "huge", 11)
  expect([..."abcd", "huge"].map((key) => recent.get(key))).toEqual(["a", undefined, "c", "d", undefined])
  expect(recent.weight).toBe(9)
})
