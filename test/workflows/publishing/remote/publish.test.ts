import { describe, expect, it } from "vitest"
import { DESTINATIONS, publisher } from "../../../support/publisher.ts"
import { packages } from "../../../support/world.ts"

const OAK = { "/site/oak/1/package.py": "", "/site/oak/1/data": "acorn" }
const partsOf = ({ parts }) => Object.fromEntries(parts.map(({ subpath, names }) => [subpath, names]))

describe.each(DESTINATIONS)("publishing to %s", (destination) => {
  it("sends only what is new, and leaves the root alone when nothing is", async () => {
    const site = publisher(OAK, destination)
    expect(await site.publish()).toMatch(/^added: oak-1\nPublished 1 change to \S+, and sent 1 archive of /)
    const before = site.keys().map((key) => site.store.node(`${site.top}/${key}`))
    expect(await site.publish()).toBe(`${destination} is up to date with 1 version.\n`)
    expect(site.keys().filter((key, i) => site.store.node(`${site.top}/${key}`) !== before[i])).toEqual([])
    site.disk.put("/site/oak/1/package.py", 'description = "a tree"')
    site.disk.put("/site/pine/2/package.py", "")
    expect(await site.publish()).toBe(
      `changed: oak-1\nadded: pine-2\nPublished 2 changes to ${destination}, and sent no archive.\n`
    )
    expect(site.keys().filter((key) => /^(?:history|payloads)/.test(key))).toHaveLength(2)
  })

  it("merges into what is there, and removes only with --delete, within the patterns", async () => {
    const site = publisher(packages({ "oak-1": "", "oak-2": "", "pine-1": "", "yew-1": "" }), destination)
    await site.publish("oak-1 pine")
    expect(site.versions()).toEqual(["oak-1", "pine-1"])
    for (const path of ["/site/oak/1", "/site/pine"]) site.disk.delete(path)
    expect(await site.publish()).toContain("The source lacks 2 published versions")
    expect(site.versions()).toEqual(["oak-1", "oak-2", "pine-1", "yew-1"])
    expect(await site.publish("--delete p*")).toContain("removed: pine-1\n")
    expect(site.versions()).toEqual(["oak-1", "oak-2", "yew-1"])
  })

  it("sends an archive or a shard again that has gone", async () => {
    const site = publisher(OAK, destination)
    await site.publish()
    const whole = site.published()
    for (const key of site.keys().filter((each) => /^(?:shards|payloads)/.test(each))) {
      site.store.delete(`${site.top}/${key}`)
      await site.publish()
      expect(site.published()).toEqual(whole)
    }
  })

  it("loses nothing when several run at once", async () => {
    const names = ["oak-1", "oak-2", "oak-3", "pine-1"]
    const site = publisher(packages(Object.fromEntries(names.map((name) => [name, ""]))), destination)
    for (const name of names) site.disk.put(`/site/${name.replace("-", "/")}/data`, name)
    await Promise.all(names.map((name) => site.publish(name)))
    expect(site.versions()).toEqual(names)
  })

  it("builds on another key's root only if that key is trusted", async () => {
    const environment = { REZ_CONFIG_FILE: "/config.yaml" }
    const site = publisher({ ...OAK, "/config.yaml": "{}" }, destination, environment)
    const other = (await site.ok("remote keygen /shot/other")).trim()
    await site.ok(`remote publish --key /shot/other ${destination}`)
    expect(await site.refused(site.publishing())).toContain(`it is signed with the key ${other}`)
    site.disk.put("/config.yaml", `remote_trusted_keys: ["${other}"]`)
    expect(await site.publish()).toContain("Its root is now signed with this key")
    expect(site.versions()).toEqual(["oak-1"])
  })

  it.each([
    ["root.json", "it is damaged"],
    ["indexes/", "the index is damaged"],
    ["shards/", "the shard of oak is damaged"]
  ])("does not take a damaged %s for an empty one", async (start, problem) => {
    const site = publisher(OAK, destination)
    await site.publish()
    site.store.put(`${site.top}/${site.keys().find((key) => key.startsWith(start))}`, "damage")
    site.disk.put("/site/oak/2/package.py", "")
    expect(await site.refused(site.publishing())).toContain(problem)
  })
})

it("publishes every form of package", async () => {
  const site = publisher({
    "/site/oak/1/package.yaml": "variants: [[moss-1], [moss-2]]",
    "/site/oak/1/moss-1/data": "1",
    "/site/oak/1/moss-2/data": { link: "../moss-1/data" },
    "/site/oak/1/README": "for all",
    "/site/moss.py": 'versions = ["1", "2"]',
    "/site/fern/package.py": "",
    "/site/fern/frond": { folder: true },
    "/site/fern/.rez/include/green.py": "SHADE = 1",
    "/site/README": "no package",
    "/site/settings.yaml": "{}"
  })
  await site.publish()
  const published = site.published()
  expect(Object.keys(published)).toEqual(["fern", "moss-1", "moss-2", "oak-1"])
  expect(partsOf(published["oak-1"])).toEqual({ "": ["README"], "moss-1": ["data"], "moss-2": ["data"] })
  expect(published["oak-1"].parts.map(({ needs }) => needs)).toEqual([undefined, undefined, ["moss-1"]])
  expect(published["moss-2"]).toMatchObject({ file: "moss.py", combined: true, parts: [] })
  expect([published.fern.includes, partsOf(published.fern)]).toEqual([{ "green.py": "SHADE = 1" }, { "": ["frond/"] }])
})

it("takes a version from the first path where it is visible, and follows its marker", async () => {
  const site = publisher({
    ...packages({ "oak-1": "# mine", "oak-2": "# mine" }, "/mine"),
    ...packages({ "oak-1": "# site", "oak-2": "# site", "oak-3": "# site" }),
    "/mine/oak/.ignore2": "",
    "/site/oak/.ignore3": ""
  })
  const states = () => Object.values(site.published()).map(({ definition, state }) => `${definition} ${state}`)
  await site.publish("--paths /mine:/site")
  expect(states()).toEqual(["# mine visible", "# site visible", "# site ignored"])
  site.disk.delete("/site/oak/.ignore3")
  for (const top of ["/mine", "/site"]) site.disk.put(`${top}/oak/.ignore1`, "")
  expect(await site.publish("--paths /mine:/site")).toContain("hidden: oak-1\nshown: oak-3\n")
  expect(states()).toEqual(["# mine ignored", "# site visible", "# site visible"])
})

it("reads only the files of a variant that has changed, and sees a change that keeps size and date", async () => {
  const site = publisher({
    "/site/oak/1/package.py": 'variants = [["moss-1"], ["moss-2"]]',
    "/site/oak/1/moss-1/data": "one",
    "/site/oak/1/moss-2/data": "two"
  })
  const readBy = async (rest) => {
    site.disk.accessed.length = 0
    await site.publish(rest)
    return site.disk.accessed.filter((path) => path.endsWith("/data"))
  }
  await site.publish()
  const [first, second] = site.published()["oak-1"].parts
  expect(await readBy()).toEqual([])
  site.disk.put("/site/oak/1/moss-2/data", "TWO")
  expect(new Set(await readBy())).toEqual(new Set(["/site/oak/1/moss-2/data"]))
  expect(site.published()["oak-1"].parts.map(({ hash }) => [first.hash, second.hash].includes(hash))).toEqual([
    true,
    false
  ])
  site.disk.delete("/www")
  await site.publish()
  expect(site.versions()).toEqual(["oak-1"])
})

it("finds the same changes without its cache", async () => {
  const site = publisher({ ...OAK, ...packages({ "elm-1": "", "elm-2": "", "elm-3": "", "elm-4": "" }) })
  await site.publish()
  for (const path of ["/home/artist", "/site/oak/1/data"]) site.disk.delete(path)
  site.disk.put("/site/elm/2/package.py", "# new")
  site.disk.put("/site/elm/3/data", "")
  site.disk.put("/site/elm/.ignore4", "")
  expect(await site.publish()).toContain("changed: elm-2 elm-3 oak-1\nhidden: elm-4\n")
  expect(await site.publish()).toContain("up to date")
})

it("warns of what may not work for a reader, once", async () => {
  const site = publisher({
    "/site/oak/1/package.py": "relocatable = False",
    "/site/oak/1/lib": { link: "/opt/oak/lib" },
    "/site/oak/.building1": "",
    "/site/oak/2/data": "",
    "/site/oak/.building2": ""
  })
  expect((await site.publish()).match(/^warning.*/gm).sort()).toEqual([
    'warning: oak-1 has a link that leaves the package: "lib" -> "/opt/oak/lib"',
    "warning: oak-1 is not relocatable, and may not work from a reader's cache",
    "warning: oak-2 is left out, since an install of it has not ended"
  ])
  expect(await site.publish()).not.toContain("oak-1")
})

it.each([
  ["/site/oak/2/package.yaml", "requires: ["],
  ["/site/pine.yaml", "versions: 7"]
])("publishes nothing while %s cannot be read", async (path, text) => {
  const site = publisher({ ...OAK, [path]: text })
  expect(await site.refused(site.publishing())).toMatch(new RegExp(`${path}.*nothing is published until`, "s"))
  expect(site.published()).toBeUndefined()
  site.disk.put("/site/oak/.ignore2", "")
  await site.publish("oak")
  expect(site.versions()).toContain("oak-1")
})

it.each(["/site/oak", "/site/oak/1", "/site/oak/1/package.py", "/site/oak/1/data"])(
  "does not take %s for absent when it may not be read",
  async (path) => {
    const site = publisher({ ...OAK, "/site/pine/1/package.py": "" })
    await site.publish()
    site.disk.delete("/home/artist")
    site.disk.faults.set(path, "EACCES")
    expect(await site.refused(site.publishing("--delete"))).toContain(`${path}: permission denied`)
    expect(site.versions()).toEqual(["oak-1", "pine-1"])
  }
)

it.each([
  ["/www", "give --key"],
  ["--key /site/oak/1/data /www", "it is not a private Ed25519 key"],
  ["--key /key /www elm", 'no package of /site matches "elm"'],
  ["--key /key --paths /absent /www", "the repository /absent does not exist"],
  ["--key /key --paths https://example.test/a /www", "only folders can be published"],
  ["--key /key --paths /shot --delete /www", "--delete would remove every published version"],
  ["--key /key /site/www", "is inside the repository /site"],
  ["--key /key /", "the private key /key is inside the destination"],
  ["--key /key /key", "/key is not a folder"],
  ["--key /key https://example.test/a", "cannot write to an address that starts with https://"]
])("refuses remote publish %s", async (line, problem) => {
  const site = publisher(OAK)
  await site.publish()
  const before = site.keys()
  expect(await site.refused(`remote publish ${line}`)).toContain(problem)
  expect(site.keys()).toEqual(before)
})

it("writes a key that only its owner can read, and never over anything", async () => {
  const site = publisher({ "/shot/link": { link: "/shot/nowhere" } })
  expect(await site.ok("remote keygen new")).toMatch(/^ed25519:[\w-]{43}\n$/)
  const key = site.disk.node("/shot/new")
  expect([key.kind, key.mode]).toEqual(["file", 0o600])
  for (const name of ["new", "link"]) expect(await site.refused(`remote keygen ${name}`)).toContain("never overwritten")
  expect(site.disk.node("/shot/new")).toBe(key)
  expect(site.disk.below("/shot").map(([name]) => name)).toEqual(["link", "new"])
})
