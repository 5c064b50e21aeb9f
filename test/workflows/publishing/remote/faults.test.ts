// Fails each call in turn, once or for good, as if the process had been killed there.
import { describe, expect, it } from "vitest"
import { publisher } from "../../../support/publisher.ts"
import { SWEEP_STRIDE } from "../../../support/quick.ts"

const BEFORE = {
  "/site/oak/1/package.py": 'variants = [["moss"]]',
  "/site/oak/1/moss/data": "old",
  "/site/moss.py": 'versions = ["1"]',
  "/site/elm/1/package.py": ""
}

const changed = async (destination) => {
  const site = publisher(BEFORE, destination)
  await site.publish()
  site.disk.put("/site/oak/1/moss/data", "new")
  site.disk.put("/site/pine/1/package.py", "")
  site.disk.delete("/site/elm")
  return site
}

const SWEEPS = [
  ["/www", "faults"],
  ["s3://studio/packages", "faults"],
  ["s3://studio/packages", "remotes"]
].flatMap((sweep) => [false, true].map((forGood) => [...sweep, forGood]))

describe.each(SWEEPS)("at %s, with %s that fail (for good: %s)", (destination, failing, forGood) => {
  const sweep = async (prepare, line, check) => {
    let call = 1
    for (let fired = 1; fired > 0; call += SWEEP_STRIDE) {
      const site = await prepare()
      site[failing].failAt(call, forGood)
      const { status, stderr } = await site.reeve(...line(site).split(" "))
      fired = site[failing].fired
      site[failing].failAt(Infinity)
      // The claim of a killed run has to lapse.
      site.age(1)
      if (status !== 0) expect(stderr, `call ${call}`).toMatch(/^hint: /m)
      await check(site, status, `call ${call}: ${stderr}`)
    }
    expect(call).toBeGreaterThan(2)
  }

  it("a publish changes all or nothing, and the next one completes it", async () => {
    const model = await changed(destination)
    const before = model.published()
    await model.publish("--delete")
    const after = model.published()
    await sweep(
      () => changed(destination),
      (site) => site.publishing("--delete"),
      async (site, status, where) => {
        expect(site.published(), where).toEqual(status === 0 ? after : before)
        await site.publish("--delete")
        expect(site.published(), where).toEqual(after)
      }
    )
  })

  it("a prune leaves the repository whole, and the next one completes it", async () => {
    const prepare = async () => {
      const site = await changed(destination)
      await site.publish("--delete")
      site.age(30)
      return site
    }
    const model = await prepare()
    await model.prune()
    await sweep(
      prepare,
      () => `remote prune ${destination}`,
      async (site, _, where) => {
        expect(site.published(), where).toEqual(model.published())
        await site.prune()
        expect(site.keys(), where).toEqual(model.keys())
      }
    )
  })
})

it("leaves a whole key or none, whichever call of keygen fails", async () => {
  for (let call = 1, fired = 1; fired > 0; call++) {
    const site = publisher({})
    site.faults.failAt(call)
    const { status } = await site.reeve("remote", "keygen", "/shot/key")
    fired = site.faults.fired
    expect(site.disk.text("/shot/key")?.includes("PRIVATE KEY"), `call ${call}`).toBe(status === 0 || undefined)
  }
})
