import { Effect } from "effect"
import { expect, it } from "vitest"
import { MemoryServer } from "../../../../src/layers/memory/Memcache.ts"
import { resolve } from "../../../../src/workflows/resolving/resolve/resolve.ts"
import { loadSite } from "../../../../src/workflows/site/settings/loadSite.ts"
import { answerOf, change, REQUESTS } from "../../../support/changes.ts"
import { samples } from "../../../support/properties.ts"
import { IS_QUICK } from "../../../support/quick.ts"
import { world } from "../../../support/world.ts"

const CHANGES = IS_QUICK ? 100 : 3000

it("after each of thousands of random changes, a cached resolve equals an uncached one", {
  timeout: 480_000
}, async () => {
  const { disk, provide } = world(
    {},
    { servers: { one: new MemoryServer(), two: new MemoryServer() }, environment: { REZ_PACKAGES_PATH: undefined } }
  )
  const settings = { memcached_uri: ["one", "two"], packages_path: ["/mine", "/site"], implicit_packages: [] }
  const seen = { hits: 0, solved: 0 }
  let site = null
  for (const [step, { put, text, remove, key, value }] of samples(change, CHANGES).entries()) {
    // Nothing in memory waits, and the runner must be heard from.
    if (step % 100 === 0) await new Promise(setImmediate)
    if (put) disk.put(put, text)
    if (remove) disk.delete(remove)
    if (key || !site)
      disk.put("/home/artist/.rezconfig", JSON.stringify(Object.assign(settings, key && { [key]: value })))
    // The same site lives on between changes of settings, as in a long-lived process.
    if (key || !site) site = await provide(loadSite)
    for (const options of [REQUESTS[step % 2], REQUESTS[(step >> 2) % 4]]) {
      const [cached, fresh] = await provide(
        Effect.all([false, true].map((noCache) => Effect.merge(resolve(site, { ...options, noCache }))))
      )
      expect(answerOf(cached), `step ${step}`).toBe(answerOf(fresh))
      seen.hits += cached.context?.fromCache ? 1 : 0
      seen.solved += cached.context?.status === "solved" ? 1 : 0
    }
  }
  expect(Math.min(seen.hits, seen.solved)).toBeGreaterThan(CHANGES / 4)
})
