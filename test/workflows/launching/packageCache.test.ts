import { expect, it } from "vitest"
import { packages, world } from "../../support/world.ts"

const DAY = 86_400_000
const URI = "/site/ink/1/package.py[]"

const cached = (environment = {}, definition = "") => {
  const settings = {
    REZ_CACHE_PACKAGES_PATH: "/cache",
    REZ_DEFAULT_CACHABLE: "1",
    REZ_PACKAGE_CACHE_ASYNC: "0",
    ...environment
  }
  const started = []
  const programs = { "/opt/reeve/bin/reeve": (args) => started.push(args) }
  const made = world(
    { ...packages({ "ink-1": definition }), "/site/ink/1/data": "payload", "/cache": { folder: true } },
    { environment: settings, programs }
  )
  const root = async (...args) => {
    expect((await made.reeve("env", "ink", ...args, "--", "true")).status).toBe(0)
    return /REZ_INK_ROOT=(.*)/.exec(made.contextScript())[1].replace(/\/[\da-f]{4}\//, "/HASH/")
  }
  const slot = () =>
    `/cache/${made.disk
      .below("/cache")
      .find(([path]) => path.endsWith("/a.json"))[0]
      .slice(0, -5)}`
  return { ...made, started, root, slot }
}

it("a variant goes where rez would put it, with rez's record", async () => {
  const { reeve, disk } = cached({ REZ_TMPDIR: "/scratch" })
  disk.put("/site/quill/1.2/package.py", 'variants = [["ink"]]')
  disk.put("/site/quill/1.2/ink/a", "")
  await reeve("pkg-cache", "-a", "/site/quill/1.2/package.py[0]")
  const variables = {
    index: 0,
    location: "/site",
    name: "quill",
    repository_type: "filesystem",
    version: "1.2"
  }
  expect(JSON.parse(disk.text("/cache/quill/1.2/5d79/a.json"))).toMatchObject({
    handle: { key: "filesystem.variant", variables },
    data: ["ink"]
  })
})

it.each([
  [{}, true],
  [{ REZ_DEFAULT_CACHABLE_PER_PACKAGE: "ink:1", REZ_DEFAULT_CACHABLE_PER_REPOSITORY_JSON: '{"/site/": false}' }, false],
  [
    {
      REZ_DEFAULT_CACHABLE: undefined,
      REZ_DEFAULT_CACHABLE_JSON: "null",
      REZ_DEFAULT_RELOCATABLE_PER_PACKAGE: "ink:0"
    },
    false
  ],
  [{ REZ_WRITE_PACKAGE_CACHE: "0" }, false],
  [{ REZ_READ_PACKAGE_CACHE: "0" }, false],
  [{ REZ_CACHE_PACKAGES_PATH: "/absent" }, false],
  [{ REZ_CACHE_PACKAGES_PATH: "/site/ink" }, false],
  [{ REZ_PACKAGE_CACHE_SPACE_BUFFER: `${2 ** 39 - 3}` }, true],
  [{ REZ_PACKAGE_CACHE_SPACE_BUFFER: `${2 ** 39 - 3}`, REZ_PACKAGE_CACHE_USED_THRESHOLD: "40" }, false]
])("with %j the root is in the cache: %s", async (environment, isCached) =>
  expect(await cached(environment).root()).toBe(isCached ? "/cache/ink/1/HASH/a" : "/site/ink/1")
)

it("the rules hold on reading too, and for builds", async () => {
  const { reeve, root } = cached({}, "cachable = False")
  expect((await reeve("pkg-cache", "-a", URI)).stderr).toContain("since it is not cachable")
  expect([(await reeve("pkg-cache", "-f", "-a", URI)).status, await root(), await cached().root("-b")]).toEqual([
    0,
    "/site/ink/1",
    "/site/ink/1"
  ])
})

it("a package that is released again is copied again, beside the copy that may be in use", async () => {
  const { root, disk } = cached()
  await root()
  disk.put("/site/ink/1/package.py", "timestamp = 2")
  expect(await root()).toBe("/cache/ink/1/HASH/b")
})

it("by default another process copies, and the launch does not wait", async () => {
  const { root, started } = cached({ REZ_PACKAGE_CACHE_ASYNC: undefined })
  expect([await root(), started]).toEqual([
    "/site/ink/1",
    [["pkg-cache", "/cache", "--pkg-cache-mode=sync", "--add-variants", URI]]
  ])
})

it("a copy that fails stalls with its reason, until a clean", async () => {
  const { root, reeve, disk } = cached()
  disk.faults.set("/site/ink/1", "ENOSPC")
  await root()
  disk.faults.clear()
  const { stdout, stderr } = await reeve("pkg-cache", "-c", "status", "orig_path")
  expect([await root(), stdout, stderr]).toEqual([
    "/site/ink/1",
    "stalled  /site/ink/1\n",
    expect.stringContaining("the disk is full")
  ])
  await reeve("pkg-cache", "--clean")
  expect(await root()).toBe("/cache/ink/1/HASH/a")
})

it.each([
  ["killed half way", (disk, slot) => disk.put(slot.replace(/a$/, ".copying-a"), "")],
  ["closed to this user", (disk, slot) => disk.faults.set(slot, "EACCES")]
])("an entry that was %s is not used", async (_, spoil) => {
  const { root, disk, slot } = cached({ REZ_PACKAGE_CACHE_CLEAN_LIMIT: "-1" })
  await root()
  spoil(disk, slot())
  expect(await root("--pkg-cache-mode", "async")).toBe("/site/ink/1")
})

it("cleaning goes by the last use, and drops old logs", async () => {
  const { root, reeve, disk, slot } = cached()
  await root()
  const age = (days) =>
    disk.putNode(`${slot()}.json`, { ...disk.node(`${slot()}.json`), modified: Date.now() - days * DAY })
  const left = async () =>
    [await reeve("pkg-cache", "--clean"), disk.below("/cache").filter(([path]) => /data$|2001/.test(path)).length][1]
  disk.put("/cache/.sys/log/2001-01-01.log", "")
  age(40)
  await root()
  expect(await left()).toBe(1)
  age(40)
  expect(await left()).toBe(0)
})
