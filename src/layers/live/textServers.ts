// Which memcached servers speak only text, so that a proxy is not sent at each launch what it must refuse.
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs"
import { quickHash } from "../../domain/text/hash.ts"
import { cacheFolder } from "./cacheFolder.ts"

const markerOf = (uri: string): string => `${cacheFolder()}/memcached-text-1-${quickHash(uri)}`

export const speaksOnlyText = (uri: string): boolean => existsSync(markerOf(uri))

export const rememberProtocol = (uri: string, protocol: "text" | "unknown"): void => {
  try {
    if (protocol === "unknown") {
      rmSync(markerOf(uri), { force: true })
      return
    }
    mkdirSync(cacheFolder(), { recursive: true, mode: 0o700 })
    writeFileSync(markerOf(uri), "")
  } catch {
    // With no cache folder, each run finds out again.
  }
}
