import { statSync } from "node:fs"
import * as Effect from "effect/Effect"
import { isOwnToProcess } from "../../../domain/engine/served.ts"
import type { Fs } from "../../../services/Fs.ts"
import { liveFs } from "../Fs.ts"
import { ifPossible } from "../lockFiles.ts"

/** These would wait for the other end of a named pipe, and every other caller with them. */
const OPENING = ["readBytes", "writeText", "appendText"]
const WITH_TWO_PATHS = ["rename", "copyFile", "copyTree"]

const isStream = (path: string): boolean => {
  const stats = ifPossible(() => statSync(path, { throwIfNoEntry: false }))
  return stats !== undefined && !stats.isFile() && !stats.isDirectory() && path !== "/dev/null"
}

/** The disk as a caller in `folder` sees it. A path that only the caller's own process can use leads to `decline`. */
export const callersFs = (folder: string, decline: Effect.Effect<never>): Fs["Type"] => {
  const isRelative = (path: unknown): path is string => typeof path === "string" && path[0] !== "/" && path !== ""
  const whole = (path: unknown) => (isRelative(path) ? `${folder}/${path}` : path)
  const methods = Object.entries(liveFs as unknown as Record<string, (...args: Array<unknown>) => unknown>)
  const wrapped = methods.map(([name, method]) => {
    const call = (first: unknown, ...rest: Array<unknown>) => {
      const given: ReadonlyArray<unknown> = Array.isArray(first) ? first : [first]
      const paths = given.some(isRelative) ? given.map(whole) : given
      const isOwn = (path: unknown) =>
        typeof path === "string" && (isOwnToProcess(path) || (OPENING.includes(name) && isStream(path)))
      if (WITH_TWO_PATHS.includes(name)) rest[0] = whole(rest[0])
      return Effect.suspend(() =>
        paths.some(isOwn)
          ? decline
          : (method(Array.isArray(first) ? paths : paths[0], ...rest) as Effect.Effect<unknown>)
      )
    }
    return [name, call]
  })
  // The process's umask is that of whichever caller is running.
  return Object.fromEntries(wrapped.filter(([name]) => name !== "holdUmask"))
}
