import { Effect } from "effect"
import { describe, expect, it } from "vitest"
import { COMMANDS } from "../../../../src/cli/commandTable.ts"
import { run } from "../../../../src/cli/run.ts"
import { Packer } from "../../../../src/services/Packer.ts"
import { Python } from "../../../../src/services/Python.ts"
import { DESTINATIONS, publisher } from "../../../support/publisher.ts"

const foldersOf = (site) => site.keys().map((key) => key.split("/")[0])
const ONE_VERSION = ["indexes", "payloads", "root.json", "shards"]

describe.each(DESTINATIONS)("pruning %s", (destination) => {
  const publishedTwice = async () => {
    const site = publisher({ "/site/oak/1/package.py": "" }, destination)
    for (const text of ["old", "new"]) {
      site.age(30)
      site.disk.put("/site/oak/1/data", text)
      await site.publish()
    }
    return site
  }

  it("keeps what a root named for some days after it was replaced", async () => {
    const site = await publishedTwice()
    const published = site.published()
    site.age(6)
    expect(await site.prune()).toContain("nothing to remove")
    site.age(2)
    expect(await site.prune("--days 9")).toContain("nothing to remove")
    expect(await site.prune("--dry-run")).toContain("Would remove 4 files")
    expect(await site.prune()).toContain("Removed 4 files")
    expect([foldersOf(site), site.published()]).toEqual([ONE_VERSION, published])
  })

  it("removes only its own files, and none that a running publish may have sent", async () => {
    const site = await publishedTwice()
    const others = ["index.html", "payloads/notes.txt", "history/README", `mirror/${"a".repeat(64)}`]
    const [stale, fresh] = ["b", "c"].map((digit) => `payloads/${digit.repeat(64)}`)
    for (const key of [...others, stale]) site.store.put(`${site.top}/${key}`, "bytes")
    site.store.put(`${site.top}/${fresh}`, "bytes", Date.now())
    expect(await site.prune("--days 0")).toMatch(/Removed 5 files.*Left 1 file/s)
    expect([...others, stale, fresh].filter((key) => !site.keys().includes(key))).toEqual([stale])
    expect(site.versions()).toEqual(["oak-1"])
  })

  it("removes nothing where a shard cannot be read, or there is no root", async () => {
    const site = await publishedTwice()
    site.age(30)
    for (const key of site.keys().filter((each) => each.startsWith("shards/")))
      site.store.put(`${site.top}/${key}`, "?")
    const before = site.keys()
    expect(await site.refused(`remote prune ${destination}`)).toContain("the shard of oak is damaged")
    expect(await site.refused(`remote prune ${destination}/payloads`)).toContain("is not a remote repository")
    expect(site.keys()).toEqual(before)
  })

  it("may take an old archive that a publish counts on, which is then sent again", async () => {
    const site = await publishedTwice()
    site.age(30)
    site.disk.put("/site/oak/1/data", "old")
    site.disk.put("/site/yew/1/package.py", "")
    site.disk.put("/site/yew/1/data", "berry")
    let pruning: Promise<string> | undefined
    // By the time that an archive has to be written, that of oak has been found there.
    const pruningMidway = Effect.updateService(Packer, (packer) => ({
      ...packer,
      pack: (folder, entries, to) =>
        Effect.andThen(
          Effect.promise(async () => {
            if (to) pruning ??= new Promise(setImmediate).then(() => site.prune())
            await (to && pruning)
          }),
          packer.pack(folder, entries, to)
        )
    }))
    expect(await site.provide(pruningMidway(run(COMMANDS, site.publishing().split(" "), () => Python)))).toBe(0)
    expect(await pruning).toContain("Removed 4 files")
    expect(site.written.stdout).toContain("sent 2 archives")
    expect(site.versions()).toEqual(["oak-1", "yew-1"])
  })
})
