// What others do while a publish runs.
import { Effect } from "effect"
import { expect, it } from "vitest"
import { COMMANDS } from "../../../../src/cli/commandTable.ts"
import { run } from "../../../../src/cli/run.ts"
import { journalNameFor } from "../../../../src/domain/package/ownership.ts"
import { Packer } from "../../../../src/services/Packer.ts"
import { Python } from "../../../../src/services/Python.ts"
import { Store } from "../../../../src/services/Store.ts"
import { publisher } from "../../../support/publisher.ts"

const OAK = { "/site/oak/1/package.py": "", "/site/oak/1/data": "acorn" }
const BUCKET = "s3://studio/packages"

const publishWith = (site, tag, change) =>
  site.provide(
    Effect.updateService(
      run(COMMANDS, site.publishing().split(" "), () => Python),
      tag,
      change
    )
  )

const afterPacking = (site, act) =>
  publishWith(site, Packer, (packer) => ({ ...packer, pack: (...args) => Effect.tap(packer.pack(...args), act) }))

it("reads a package again that changed while it was read", async () => {
  const site = publisher(OAK)
  await afterPacking(site, () => void (site.disk.node("/site/oak/1/late") ?? site.disk.put("/site/oak/1/late", "")))
  expect(site.published()["oak-1"].parts[0].names).toEqual(["data", "late"])
})

it("gives up on a package that keeps changing", async () => {
  const site = publisher(OAK)
  expect(await afterPacking(site, () => site.disk.put("/site/oak/1/data", "again"))).toBe(1)
  expect([site.written.stderr, site.published()]).toEqual([expect.stringContaining("keep changing"), undefined])
})

it("leaves out a package whose install began while it was read", async () => {
  const site = publisher(OAK)
  await afterPacking(site, () => site.disk.put(`/site/oak/${journalNameFor("1", "")}`, { folder: true }))
  expect([site.written.stderr, site.versions()]).toEqual([expect.stringContaining("oak-1 is left out"), []])
})

it("merges again if the root was replaced by one who made no claim", async () => {
  const site = publisher({ ...OAK, "/site/elm/1/package.py": "", "/site/yew/1/package.py": "" }, BUCKET)
  const root = `${site.top}/root.json`
  const roots = []
  for (const name of ["elm", "yew"]) roots.push(await site.publish(name).then(() => site.store.node(root)))
  site.store.putNode(root, roots[0])
  site.disk.delete("/site/yew")
  const overtaken = (bucket) => ({
    ...bucket,
    replace: (key, ...rest) => {
      if (key === "root.json") site.store.putNode(root, roots[1])
      return bucket.replace(key, ...rest)
    }
  })
  await publishWith(site, Store, (store) => ({ open: (...args) => overtaken(store.open(...args)) }))
  expect(site.versions()).toEqual(["elm-1", "oak-1", "yew-1"])
})

it("waits for a claim in a bucket, until it has lapsed", async () => {
  const site = publisher(OAK, BUCKET)
  site.store.put(`${site.top}/claims/${"0".repeat(16)}`, "artist@farm/7 (publish)", Date.now())
  const publishing = site.publish()
  await expect.poll(() => site.written.stderr, { timeout: 20_000 }).toContain("waiting for artist@farm/7 (publish)")
  expect(site.published()).toBeUndefined()
  site.store.put(`${site.top}/claims/${"0".repeat(16)}`, "artist@farm/7 (publish)", Date.now() - 60_000)
  await publishing
  expect([site.versions(), site.keys().filter((key) => key.startsWith("claims"))]).toEqual([["oak-1"], []])
})
