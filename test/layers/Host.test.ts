import { Effect } from "effect"
import { expect, it } from "vitest"
import { HostLive } from "../../src/layers/live/Host.ts"
import { HostMemory } from "../../src/layers/memory/Host.ts"
import { Host } from "../../src/services/Host.ts"

it.each([
  ["live", HostLive("/opt/reeve")],
  ["memory", HostMemory()]
])("the %s Host has absolute folders, and no home for a name that is nobody's", (_, layer) => {
  const host = Effect.runSync(Effect.provide(Host, layer))
  for (const folder of [host.workingFolder, host.cacheFolder, host.installation, host.homeOf("")])
    expect(folder).toMatch(/^\//)
  expect([host.homeOf("nobody-has-this-name"), host.homeOf("; echo /x")]).toEqual([undefined, undefined])
})
