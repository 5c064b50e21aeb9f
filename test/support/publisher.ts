import { nodeCodec } from "../../src/layers/live/codec.ts"
import { homeWorld } from "./home.ts"
import { readPublished } from "./published.ts"

const KEY = nodeCodec.newKey()

export const DESTINATIONS = ["/www", "s3://studio/packages"]

/** A world that has the key `/key`, and publishes `/site` to `destination`. No request is tried twice. */
export const publisher = (files, destination = "/www", environment = {}) => {
  const machine = homeWorld(
    { "/key": KEY, ...files },
    { environment: { REZ_REMOTE_TIMEOUT_SECONDS: "0", ...environment } }
  )
  machine.disk.putNode("/key", { ...machine.disk.node("/key"), mode: 0o600 })
  const [store, top] = destination.startsWith("s3:")
    ? [machine.remotes.buckets, destination.slice("s3:/".length)]
    : [machine.disk, destination]
  const publishing = (rest = "") => `remote publish --key /key ${destination} ${rest}`.trim()
  const published = () => readPublished((key) => store.node(`${top}/${key}`)?.bytes)
  const keys = () => store.below(top).flatMap(([key, { kind }]) => (kind === "file" ? key : []))
  return {
    ...machine,
    store,
    top,
    keys,
    publishing,
    published,
    publish: (rest) => machine.ok(publishing(rest)),
    prune: (rest = "") => machine.ok(`remote prune ${destination} ${rest}`.trim()),
    versions: () => Object.keys(published() ?? {}),
    /** Makes all that is at the destination older. */
    age: (days) => {
      for (const key of keys()) {
        const node = store.node(`${top}/${key}`)
        store.putNode(`${top}/${key}`, { ...node, modified: node.modified - days * 86_400_000 })
      }
    }
  }
}
